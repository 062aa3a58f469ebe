// The caption of a view, and the buttons of the tour.

import { element } from "../dom.ts";
import { EventKind } from "./calls.ts";
import type { Reading } from "./context.d.ts";
import { ICONS, iconButton, setIcon, writeRichText } from "./widgets.ts";

export function showCaptions({ world, calls, dock, annotations, settings, isOwnPage, hear, eachFrame }: Reading): void {
  const panel = element(dock, "section", { className: "ff-story", hidden: true });
  panel.setAttribute("aria-label", "Tour");
  const caption = element(panel, "div");
  caption.setAttribute("aria-live", "polite");
  const buttons = element(panel, "footer");
  iconButton(buttons, "Previous stop", ICONS.previous, () => calls.stepTour(false));
  const play = iconButton(buttons, "", "", () => (world.tours ? calls.pauseTour() : (world.tours = true)));
  iconButton(buttons, "Next stop", ICONS.next, () => calls.stepTour(true));
  const count = element(buttons, "span");
  iconButton(panel, "Close", ICONS.close, () => {
    caption.replaceChildren();
    world.tours = false;
  });

  hear(([kind, view]) => {
    if (kind !== EventKind.ViewShown && kind !== EventKind.ViewLeft) return;
    caption.replaceChildren();
    if (kind === EventKind.ViewShown) writeRichText(caption, annotations.captions[view] ?? []);
  });
  // A page that plays a tour with no words in an element of its own has its own buttons for that, if it wants any.
  const hasButtons = isOwnPage || annotations.captions.length > 0;
  eachFrame(() => {
    const { stop } = calls.state();
    buttons.hidden = stop < 0 || !hasButtons;
    panel.hidden = buttons.hidden && !caption.firstChild;
    if (buttons.hidden) return;
    setIcon(play, world.tours ? "Pause the tour" : "Play the tour", world.tours ? ICONS.pause : ICONS.play);
    const place = `${stop + 1} of ${settings.stops}`;
    if (count.textContent !== place) count.textContent = place;
  });
}
