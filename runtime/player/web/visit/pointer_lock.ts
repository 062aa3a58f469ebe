// Looking about with the mouse alone, on foot and in flight. Escape ends it.

import type { Context } from "./context.d.ts";

/** The pixels of the mouse's way that turn as far as a drag across the height of the view. */
const PIXELS_PER_VIEW = 700;

/** Returns what locks the pointer. A double click on the world does so too. */
export function allowPointerLock({ world, stage, overlay, on }: Context): () => void {
  const isLocked = () => document.pointerLockElement === stage.element;
  const lock = () => {
    if (isLocked()) return document.exitPointerLock();
    // A browser refuses for a moment after Escape, and in a sandboxed frame. Dragging still works then.
    if (world.camera.mode !== "orbit") Promise.resolve(stage.element.requestPointerLock?.()).catch(() => {});
  };
  on(stage.element, "dblclick", ({ target }) => !isLocked() && (target === stage.element || target instanceof HTMLCanvasElement) && lock());
  on(document, "pointerlockchange", () => overlay.classList.toggle("ff-aims", isLocked()));
  on(document, "mousemove", ({ movementX, movementY }) => {
    if (!isLocked()) return;
    stage.input.turn[0] += movementX / PIXELS_PER_VIEW;
    stage.input.turn[1] += movementY / PIXELS_PER_VIEW;
    stage.wake();
  });
  return lock;
}
