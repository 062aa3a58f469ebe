// The buttons and keys of a scene's own page.

import { element } from "../dom.ts";
import { isTyping } from "../input.ts";
import { QUALITIES } from "../link.ts";
import type { Context } from "./context.d.ts";
import { showFigures } from "./figures.ts";
import { type Hint, isTouch } from "./hints.ts";
import { ICONS, iconButton, lingering } from "./widgets.ts";

/** How long the toolbar stays after the mouse last moved. */
const LINGER_MS = 3000;

export interface Toolbar {
  /** Adds a button, and its key. `isOn` makes it a switch. */
  add(label: string, key: string, act: () => unknown, isOn?: () => boolean): HTMLButtonElement;
}

interface List<Name> {
  label: string;
  key: string;
  names: readonly Name[];
  /** One of the names, or else other words for what shows. */
  chosen(): string;
  choose(name: Name): unknown;
}

const capitalised = (word: string) => word[0]!.toUpperCase() + word.slice(1);

const clockTime = (hour: number) => `${Math.floor(hour)}:${`${Math.floor((hour % 1) * 60)}`.padStart(2, "0")}`;

export function showToolbar(context: Context, hint: Hint, lockPointer: () => void): Toolbar {
  const { world, calls, settings, session, dock, on, eachFrame } = context;
  const { views, skies } = world;
  const bar = element(dock, "nav", { className: "ff-toolbar" });
  bar.setAttribute("aria-label", "Controls");
  const keys = new Map<string, () => unknown>([["H", showFigures(context)]]);

  const add: Toolbar["add"] = (label, key, act, isOn) => {
    keys.set(key, act);
    const button = element(bar, "button", { textContent: label, title: `${label} (${key})`, onclick: act });
    if (isOn) eachFrame(() => button.setAttribute("aria-pressed", `${isOn()}`));
    return button;
  };
  const list = <Name extends string>({ label, key, names, chosen, choose }: List<Name>, spell = (name: string) => name) => {
    if (names.length < 2) return;
    const field = element(bar, "label");
    element(field, "span", { textContent: label });
    const select = element(field, "select", { title: `${label} (${key})`, onchange: () => choose(select.value as Name) });
    const other = Object.assign(new Option("", ""), { hidden: true, disabled: true });
    select.append(...names.map((name) => new Option(spell(name), name)), other);
    keys.set(key, () => choose(names[(names.indexOf(chosen() as Name) + 1) % names.length]!));
    let shown: string | undefined;
    eachFrame(() => {
      if (shown === chosen()) return;
      shown = chosen();
      other.text = shown;
      select.selectedIndex = names.includes(shown as Name) ? names.indexOf(shown as Name) : names.length;
    });
  };

  views.slice(0, 9).forEach((name, index) => keys.set(`${index + 1}`, () => world.goToView(name)));
  if (views.length) keys.set("HOME", add("Start view", "0", () => world.goToView(views[0]!)).onclick as () => void);
  list({ label: "View", key: "V", names: views, chosen: () => views[calls.state().view] ?? "Elsewhere", choose: (name) => world.goToView(name) });
  if (settings.stops > 1) add("Tour", "R", () => (world.tours ? calls.pauseTour() : (world.tours = true)), () => world.tours);
  keys.set(",", () => calls.stepTour(false)).set(".", () => calls.stepTour(true));
  list({ label: "Sky", key: "K", names: skies, chosen: () => world.sky || clockTime(session.player.hour()), choose: (name) => (world.sky = name) });
  if (world.hasDay) add("Play day", "T", () => (world.playsDay = !world.playsDay), () => world.playsDay);
  list({ label: "Camera", key: "C", names: settings.modes, chosen: () => world.camera.mode, choose: (mode) => (world.camera = { mode }) }, capitalised);
  if (!isTouch()) {
    const button = add("Mouse look", "M", lockPointer);
    eachFrame(() => (button.hidden = world.camera.mode === "orbit" || world.tours));
  }
  list({ label: "Quality", key: "G", names: QUALITIES, chosen: () => world.quality, choose: (quality) => (world.quality = quality) }, capitalised);
  add("Link", "L", () => {
    history.replaceState(null, "", world.link);
    hint("The address now leads to this view");
    // A page on plain HTTP has no clipboard.
    navigator.clipboard?.writeText(world.link).then(() => hint("Copied the link to this view"), () => {});
  });
  if (document.fullscreenEnabled) add("Full screen", "F", () => (document.fullscreenElement ? document.exitFullscreen() : document.body.requestFullscreen()));

  on(window, "keydown", (event) => {
    const { ctrlKey, metaKey, altKey, repeat, key } = event;
    if (!(ctrlKey || metaKey || altKey || repeat || isTyping(event))) keys.get(key.toUpperCase())?.();
  });
  revealOnDemand(context, bar);
  return { add };
}

/** A mouse shows the toolbar by moving. For a finger, and in a low window, a button opens it. */
function revealOnDemand({ overlay, stage, on }: Context, bar: HTMLElement): void {
  const linger = lingering(bar);
  const open = (isOpen: boolean) => {
    bar.classList.toggle("ff-open", isOpen);
    menu.setAttribute("aria-expanded", `${isOpen}`);
  };
  const menu = iconButton(overlay, "Menu", ICONS.menu, () => open(!bar.matches(".ff-open")));
  menu.classList.add("ff-menu");
  open(false);
  on(stage.element, "pointermove", ({ pointerType, buttons }) => pointerType === "mouse" && !buttons && !document.pointerLockElement && linger(LINGER_MS));
  let usesKeys = false;
  on(window, "keydown", () => (usesKeys = true));
  on(window, "pointerdown", ({ target }) => {
    usesKeys = false;
    if (target instanceof HTMLCanvasElement) open(false);
  });
  // After a choice with the pointer, the picture and the keys are the camera's again. Someone who steps through with keys keeps their place.
  const release = ({ target }: Event) => {
    if (usesKeys) return;
    (target as HTMLElement).blur();
    open(false);
  };
  on(bar, "change", release);
  on(bar, "click", (event) => event.target instanceof HTMLButtonElement && release(event));
}
