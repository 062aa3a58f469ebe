// The panel with the buttons of the tour, and with room for the caption of a view.

import { element } from "../dom.ts";
import type { Context } from "./context.d.ts";
import { ICONS, iconButton, setIcon } from "./widgets.ts";

export function showStory({ world, calls, dock, caption, annotations, settings, isOwnPage, eachFrame }: Context): void {
  const panel = element(dock, "section", { className: "ff-story", hidden: true });
  panel.setAttribute("aria-label", "Tour");
  panel.append(caption);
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
