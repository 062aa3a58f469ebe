// The deferred script of every player: its controls, and the rest of the JavaScript API.

import { element } from "../dom.ts";
import style from "../generated/visit.txt";
import type { World } from "../world.ts";
import type { Annotations, BlobId } from "./annotations.d.ts";
import { addApi } from "./api.ts";
import { Calls, type VisitEvent } from "./calls.ts";
import { hearClicks } from "./clicks.ts";
import type { Context, Memory, Shell } from "./context.d.ts";
import { hearGamepads } from "./gamepad.ts";
import { greet } from "./greeting.ts";
import { showHints } from "./hints.ts";
import { showJoystick } from "./joystick.ts";
import { allowPointerLock } from "./pointer_lock.ts";
import { showStory } from "./story.ts";
import { showToolbar } from "./toolbar.ts";

export { joinStreams } from "./split_streams.ts";

const NO_ANNOTATIONS: Annotations = { description: "", credits: [], captions: [], labels: [], cards: [], links: [], recordings: [], zones: [], objects: [] };

const memories = new WeakMap<World, Memory>();

/** Settles once the world's API is whole. All that it starts ends with the session. */
export async function start(shell: Shell): Promise<void> {
  shell.session.signal.throwIfAborted();
  const context = contextOf(shell);
  const { calls, memory, page, settings, world } = context;
  world.modes = settings.modes;
  honourReducedMotion(context);
  const hint = showHints(context);
  const lockPointer = allowPointerLock(context);
  if (context.isOwnPage) context.toolbar = showToolbar(context, hint, lockPointer);
  showJoystick(context);
  hearEscape(context);

  const json = settings.annotations.length ? new TextDecoder().decode(await context.download(settings.annotations)) : "{}";
  context.annotations = { ...NO_ANNOTATIONS, ...JSON.parse(json) };
  hearGamepads(context, hearClicks(context));
  showStory(context);
  greet(context, hint);
  const earlier = [...memory.shown];
  const setShown = addApi(context);
  extensions.forEach((extend) => extend(context));
  calls.start(memory.hasStarted, /[?#&](view|camera)=/.test(page.href));
  memory.hasStarted = true;
  for (const [name, isShown] of earlier) setShown(name, isShown);
}

function contextOf(shell: Shell): Context {
  const { world, stage, session } = shell;
  const { signal } = session;
  const calls = new Calls(session.player, session.surface.canvas, stage.wake);
  const memory = memories.get(world) ?? { hasStarted: false, shown: new Map(), isMuted: false, hasActed: false, followsPage: false };
  memories.set(world, memory);

  const isOwnPage = stage.element === document.body;
  if (!isOwnPage && getComputedStyle(stage.element).position === "static") stage.element.style.position = "relative";
  const overlay = element(stage.element, "div", { className: "ff" });
  element(overlay, "style", { textContent: style });
  signal.addEventListener("abort", () => overlay.remove());

  const listeners: ((event: VisitEvent) => void)[] = [];
  const frameTasks: (() => void)[] = [];
  session.onFrame = () => {
    for (const event of calls.takeEvents()) listeners.forEach((listener) => listener(event));
    frameTasks.forEach((task) => task());
  };
  const download = (blob: BlobId) => {
    const path = `blobs/${blob.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
    return stage.network.retry(signal, (tries) => stage.network.download(path, tries, signal), () => "Parts of this world have not arrived. Trying again…");
  };
  return {
    ...shell,
    calls,
    settings: calls.settings(),
    annotations: NO_ANNOTATIONS,
    memory,
    overlay,
    dock: element(overlay, "div", { className: "ff-dock" }),
    caption: document.createElement("div"),
    isOwnPage,
    on: (target, type, act) => target.addEventListener(type, act as EventListener, { signal }),
    eachFrame: (task) => frameTasks.push(task),
    hear: (listener) => listeners.push(listener),
    tell: (type, detail) => world.dispatchEvent(new CustomEvent(type, { detail, cancelable: true })),
    download,
    showCard: () => {},
  };
}

/** It closes the card, and with none open gives the wheel and the finger back to the page. */
function hearEscape(context: Context): void {
  const { overlay, stage, on } = context;
  on(stage.element, "keydown", ({ key }) => {
    if (key !== "Escape") return;
    if (overlay.querySelector("dialog[open]")) context.showCard();
    else stage.input.choose(false);
  });
}

function honourReducedMotion({ calls, on }: Context): void {
  const wish = matchMedia("(prefers-reduced-motion:reduce)");
  if (wish.matches) calls.reduceMotion(true);
  on(wish, "change", () => calls.reduceMotion(wish.matches));
}
