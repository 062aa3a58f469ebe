// Tells a click on the world from a drag, and runs the actions of the object that it hits.

import { asObjectHit } from "./api.ts";
import type { Context } from "./context.d.ts";

/** A pointer that moves further between its press and its release has dragged. */
const SLOP_PX = 8;

/** Returns what clicks the middle of the picture, for a locked pointer or a gamepad. */
export function hearClicks(context: Context): () => void {
  const { world, calls, stage, session, settings, on } = context;
  const { canvas } = session.surface;
  const inPicture = ({ clientX, clientY }: MouseEvent): [x: number, y: number] => {
    const { left, top, width } = canvas.getBoundingClientRect();
    // The page may have scaled the element.
    const scale = canvas.clientWidth / width;
    return [(clientX - left) * scale, (clientY - top) * scale];
  };
  const click = (x: number, y: number) => {
    const picked = calls.pickObject(x, y);
    if (context.tell("click", { x, y, object: asObjectHit(context, picked), ground: world.pick(x, y) }) && picked) calls.click(picked.id);
  };
  const clickMiddle = () => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const label = document.elementFromPoint(left + width / 2, top + height / 2)?.closest<HTMLElement>("button.ff-label");
    if (label) label.click();
    else click(canvas.clientWidth / 2, canvas.clientHeight / 2);
  };

  let press: PointerEvent | undefined;
  on(stage.element, "pointerdown", (event) => (press = event.isPrimary && event.target === canvas && !event.button ? event : undefined));
  on(stage.element, "pointermove", (event) => {
    if (press && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > SLOP_PX) press = undefined;
    if (settings.hasClicks && !event.buttons && event.target === canvas) canvas.style.cursor = calls.pickObject(...inPicture(event))?.isClickable ? "pointer" : "grab";
  });
  on(stage.element, "click", (event) => {
    if (document.pointerLockElement === event.target) clickMiddle();
    else if (press) click(...inPicture(event));
    press = undefined;
  });
  return clickMiddle;
}
