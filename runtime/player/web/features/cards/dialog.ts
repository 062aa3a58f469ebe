// The dialog of a hotspot or an action. It is not modal, so a visitor can look about while context.

import { element } from "../../dom.ts";
import type { Card } from "../../visit/annotations.d.ts";
import { EventKind } from "../../visit/calls.ts";
import type { Context } from "../../visit/context.d.ts";
import { ICONS, iconButton } from "../../visit/widgets.ts";
import { writeRichText } from "./rich_text.ts";

/** Returns what shows a card, or with none closes the one that is open. */
export function makeCards({ annotations: { cards }, overlay, stage, hear, download }: Context): (card?: Card) => void {
  const dialog = element(overlay, "dialog", { className: "ff-card", tabIndex: -1 });
  let opener: Element | null = null;

  const show = (card?: Card) => {
    const hadFocus = dialog.contains(document.activeElement);
    dialog.toggleAttribute("open", !!card);
    dialog.replaceChildren();
    if (!card) {
      if (hadFocus) (opener instanceof HTMLElement && opener.isConnected ? opener : stage.element).focus({ preventScroll: true });
      return;
    }
    dialog.setAttribute("aria-label", card.title);
    iconButton(dialog, "Close", ICONS.close, () => show());
    const body = element(dialog, "div");
    if (card.picture) {
      const [width, height] = card.picture.size_px;
      const image = element(body, "img", { width, height, alt: "", onload: () => URL.revokeObjectURL(image.src) });
      download(card.picture.blob).then((bytes) => (image.src = URL.createObjectURL(new Blob([bytes]))), () => {});
    }
    if (card.title) element(body, "h2", { textContent: card.title });
    writeRichText(body, card.text);
    if (document.pointerLockElement) document.exitPointerLock();
    // A card must not pull the focus away from the page that the world is in.
    if (stage.input.isChosen) {
      if (!hadFocus) opener = document.activeElement;
      dialog.focus({ preventScroll: true });
    }
  };
  hear(([kind, index]) => kind === EventKind.Card && show(cards[index]));
  return show;
}
