// The buttons and keys of a scene's own page.

import { element } from "./hud.ts";
import { MODES, QUALITIES, type World } from "./world.ts";

const HINTS = {
  orbit: "Drag to orbit, right-drag to pan, scroll to zoom",
  fly: "W A S D to fly, Q E down and up, drag to look, scroll for speed",
  walk: "W A S D to walk, Shift to run, drag to look",
};

/** How long the toolbar stays after the pointer last moved. */
const LINGER_MS = 3000;

export function showToolbar(world: World, toggleFigures: () => void): void {
  const bar = element(document.body, "nav");
  const [hint, row] = [element(bar, "p"), element(bar, "div")];
  const keys: Record<string, () => void> = {};
  let refreshers: (() => void)[];
  let [view, timer] = ["", 0];

  const refresh = () => refreshers.forEach((one) => one());
  const show = (note?: string) => {
    refresh();
    const { mode } = world.camera;
    const touch = `Drag to turn, two fingers to ${mode === "orbit" ? "pan and zoom" : mode}`;
    hint.textContent = note ?? (matchMedia("(hover:none)").matches ? touch : HINTS[mode]);
    bar.className = "shown";
    clearTimeout(timer);
    timer = setTimeout(() => (bar.className = ""), LINGER_MS);
  };
  const button = (label: string, key: string, act: () => unknown, isOn?: () => boolean) => {
    const onclick = (keys[key] = () => {
      act();
      refresh();
    });
    const made = element(row, "button", { textContent: label, title: `${label} (${key})`, onclick });
    if (isOn) refreshers.push(() => (made.ariaPressed = `${isOn()}`));
  };
  const list = <Name extends string>(label: string, key: string, names: readonly Name[], chosen: () => Name, choose: (name: Name) => unknown) => {
    if (names.length < 2) return;
    const made = element(row, "select", { title: `${label} (${key})` });
    made.append(...names.map((name) => new Option(name, name)));
    const take = (index: number) => {
      choose(names[index % names.length]!);
      // Else the keys that move the camera would search the list.
      made.blur();
      refresh();
    };
    made.onchange = () => (take(made.selectedIndex), show());
    keys[key] = () => take(names.indexOf(chosen()) + 1);
    refreshers.push(() => (made.value = chosen()));
  };
  const goTo = (name: string) => world.goToView((view = name));

  // A new version may have other views and skies.
  const build = () => {
    const { views, skies } = world;
    row.replaceChildren();
    refreshers = [];
    view = views.find((name) => name === (view || new URLSearchParams(location.search).get("view"))) ?? views[0] ?? "";
    for (let digit = 1; digit < 10; digit++) keys[digit] = () => digit > views.length || goTo(views[digit - 1]!);
    list("View", "V", views, () => view, goTo);
    if (views.length > 1) button("Tour", "R", () => (world.tours = !world.tours), () => world.tours);
    list("Sky", "K", skies, () => world.sky, (name) => (world.sky = name));
    if (world.hasDay) button("Day", "T", () => (world.playsDay = !world.playsDay), () => world.playsDay);
    list("Camera", "C", MODES, () => world.camera.mode, (mode) => (world.camera = { mode }));
    list("Quality", "G", QUALITIES, () => world.quality, (quality) => (world.quality = quality));
    button("Link", "L", async () => {
      history.replaceState(null, "", world.link);
      show("The address now leads to this view");
      // A page on plain HTTP has no clipboard.
      navigator.clipboard?.writeText(world.link).then(() => show("Copied the link to this view"), () => {});
    });
    if (document.fullscreenEnabled) button("Full screen", "F", () => (document.fullscreenElement ? document.exitFullscreen() : document.body.requestFullscreen()));
    keys["H"] = toggleFigures;
    refresh();
  };
  build();
  world.addEventListener("ready", build);
  onkeydown = ({ ctrlKey, metaKey, altKey, repeat, key }) => {
    if (!(ctrlKey || metaKey || altKey || repeat)) keys[key.toUpperCase()]?.();
  };
  onpointermove = onpointerdown = () => show();
}
