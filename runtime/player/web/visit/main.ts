// The deferred script of every player: its controls, captions and cards, and the rest of the JavaScript API.

import { element } from "../dom.ts";
import style from "../generated/style.txt";
import type { World } from "../world.ts";
import type { Annotations, BlobId } from "./annotations.d.ts";
import { addApi } from "./api.ts";
import { Calls, type VisitEvent } from "./calls.ts";
import { showCaptions } from "./captions.ts";
import { makeCards } from "./cards.ts";
import { hearClicks } from "./clicks.ts";
import type { Context, Extension, Memory, Reading, Shell } from "./context.d.ts";
import { hearGamepads } from "./gamepad.ts";
import { greet } from "./greeting.ts";
import { showHints } from "./hints.ts";
import { showJoystick } from "./joystick.ts";
import { openLinks } from "./links.ts";
import { allowPointerLock } from "./pointer_lock.ts";
import { showToolbar } from "./toolbar.ts";

const NO_ANNOTATIONS: Annotations = { description: "", credits: [], captions: [], labels: [], cards: [], links: [], recordings: [], zones: [], objects: [] };

const memories = new WeakMap<World, Memory>();

/** Settles once the world's API is whole. All that it starts ends with the session. */
export async function start(shell: Shell, features: Extension[]): Promise<void> {
  shell.session.signal.throwIfAborted();
  const context = contextOf(shell);
  const { calls, memory, page, settings, world } = context;
  world.modes = settings.modes;
  honourReducedMotion(context);
  const hint = showHints(context);
  const lockPointer = allowPointerLock(context);
  const toolbar = context.isOwnPage ? showToolbar(context, hint, lockPointer) : undefined;
  showJoystick(context);

  const json = settings.annotations.length ? new TextDecoder().decode(await context.download(settings.annotations)) : "{}";
  const annotations: Annotations = { ...NO_ANNOTATIONS, ...JSON.parse(json) };
  const reading: Reading = { ...context, annotations, showCard: makeCards(context, annotations) };
  hearGamepads(reading, hearClicks(reading));
  showCaptions(reading);
  openLinks(reading);
  greet(reading, hint, toolbar);
  const earlier = [...memory.shown];
  const setShown = addApi(reading);
  features.forEach((feature) => feature.extend(reading));
  calls.start(memory.hasStarted, /[?#&](view|camera)=/.test(page.href));
  memory.hasStarted = true;
  for (const [name, isShown] of earlier) setShown(name, isShown);
}

function contextOf(shell: Shell): Context {
  const { world, stage, session } = shell;
  const { signal } = session;
  const calls = new Calls(session.player, session.surface.canvas, stage.wake);
  const memory = memories.get(world) ?? { hasStarted: false, shown: new Map(), isMuted: false, hasActed: false };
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
    memory,
    overlay,
    dock: element(overlay, "div", { className: "ff-dock" }),
    isOwnPage,
    on: (target, type, act) => target.addEventListener(type, act as EventListener, { signal }),
    eachFrame: (task) => frameTasks.push(task),
    hear: (listener) => listeners.push(listener),
    tell: (type, detail) => world.dispatchEvent(new CustomEvent(type, { detail, cancelable: true })),
    download,
  };
}

function honourReducedMotion({ calls, on }: Context): void {
  const wish = matchMedia("(prefers-reduced-motion:reduce)");
  if (wish.matches) calls.reduceMotion(true);
  on(wish, "change", () => calls.reduceMotion(wish.matches));
}
