// Says what the world is: on screen at the start, and to a screen reader.

import { element } from "../dom.ts";
import type { Context } from "./context.d.ts";
import { type Hint, howToMove } from "./hints.ts";
import { lingering } from "./widgets.ts";

/** How long the title stays, and how much longer after the visitor has first done something. */
const [GREETING_MS, PARTING_MS] = [9000, 2000];

export function greet(context: Context, hint: Hint): void {
  const { annotations, overlay, session, stage, memory, isOwnPage, on } = context;
  const { description, credits } = annotations;
  const title = isOwnPage ? document.title : "A 3D world";
  session.surface.canvas.setAttribute("role", "img");
  session.surface.canvas.setAttribute("aria-label", `${description || `${title}.`} ${howToMove(context)}.`);
  if (memory.hasStarted || !isOwnPage) return;

  // The page has the same words for a screen reader.
  const header = element(overlay, "header", { className: "ff-title", inert: true });
  element(header, "b", { textContent: title });
  element(header, "p", { textContent: description });
  element(header, "p", { className: "ff-credits", textContent: credits[0]?.spans.map(({ text }) => text).join("") ?? "" });
  const linger = lingering(header);
  linger(GREETING_MS);
  hint(undefined, GREETING_MS);
  let hasActed = false;
  for (const type of ["pointerdown", "keydown", "wheel"] as const) {
    on(stage.element, type, () => {
      if (!hasActed && header.matches(".ff-shown")) linger(PARTING_MS);
      hasActed = true;
    });
  }
}
