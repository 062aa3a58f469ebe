// Says how to move, and how to take the wheel and the finger from the page and give them back.

import { element } from "../dom.ts";
import type * as Api from "../farfield.d.ts";
import type { Context } from "./context.d.ts";
import { lingering } from "./widgets.ts";

const WITH_MOUSE: Record<Api.Mode, string> = {
  orbit: "Drag to orbit, right-drag to pan, scroll to zoom",
  fly: "W A S D to fly, Q E down and up, drag to look, scroll for speed",
  walk: "W A S D to walk, Shift to run, drag to look",
};

const WITH_TOUCH: Record<Api.Mode, string> = {
  orbit: "Drag to turn, two fingers to pan and zoom",
  fly: "Push the stick to fly, drag to look",
  walk: "Push the stick to walk, drag to look",
};

const HINT_MS = 4000;

/** With no words, it says how to move. */
export type Hint = (words?: string, ms?: number) => void;

export const isTouch = () => matchMedia("(pointer:coarse)").matches;

export function howToMove({ world, settings }: Context): string {
  const { mode } = world.camera;
  return isTouch() ? WITH_TOUCH[mode] : WITH_MOUSE[mode] + (mode === "walk" && settings.jumps ? ", Space to jump" : "");
}

export function showHints(context: Context): Hint {
  const { world, stage, dock, overlay, memory, on, eachFrame } = context;
  const { input } = stage;
  const pill = element(dock, "p", { className: "ff-hint" });
  pill.setAttribute("role", "status");
  const linger = lingering(pill);
  const hint: Hint = (words, ms = HINT_MS) => {
    words ??= input.isChosen ? howToMove(context) : `${isTouch() ? "Tap" : "Click"} to explore`;
    if (pill.textContent !== words) pill.textContent = words;
    linger(ms);
  };

  // A world that fills a phone's screen would otherwise keep the finger for good.
  const done = element(overlay, "button", { type: "button", className: "ff-done", textContent: "Done", hidden: true });
  on(done, "click", (event) => {
    event.stopPropagation();
    input.choose(false);
    stage.wake();
  });
  for (const type of ["wheel", "pointercancel"] as const) on(stage.element, type, () => input.isChosen || memory.followsPage || hint());
  let [mode, wasChosen] = [world.camera.mode, input.isChosen];
  eachFrame(() => {
    if (memory.followsPage) return void (input.isChosen && input.choose(false));
    // The tour changes the mode at every stop.
    const now = world.tours ? mode : world.camera.mode;
    if (now !== mode || (input.isChosen && !wasChosen)) hint();
    [mode, wasChosen] = [now, input.isChosen];
    done.hidden = input.isGreedy || !input.isChosen || !isTouch();
  });
  return hint;
}
