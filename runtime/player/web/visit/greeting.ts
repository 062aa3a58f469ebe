// Says what the world is: on screen at the start, to a screen reader, and on the About card.

import { element } from "../dom.ts";
import type { Reading } from "./context.d.ts";
import { type Hint, howToMove } from "./hints.ts";
import type { Toolbar } from "./toolbar.ts";
import { lingering, plainText, writeRichText } from "./widgets.ts";

/** How long the title stays, and how much longer after the visitor has first done something. */
const [GREETING_MS, PARTING_MS] = [9000, 2000];

export function greet(reading: Reading, hint: Hint, toolbar?: Toolbar): void {
  const { annotations, overlay, session, stage, memory, isOwnPage, on, showCard } = reading;
  const { description, credits } = annotations;
  const title = isOwnPage ? document.title : "A 3D world";
  session.surface.canvas.setAttribute("role", "img");
  session.surface.canvas.setAttribute("aria-label", `${description || `${title}.`} ${howToMove(reading)}.`);
  if (description || credits.length) toolbar?.add("About", "I", () => showCard({ title, text: [...plainText(description), ...credits] }));
  if (memory.hasStarted || !isOwnPage) return;

  // The page has the same words for a screen reader.
  const header = element(overlay, "header", { className: "ff-title", inert: true });
  element(header, "b", { textContent: title });
  writeRichText(header, plainText(description));
  writeRichText(element(header, "div"), credits.slice(0, 1));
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
