// The dialog of a hotspot or an action. It is not modal, so a visitor can look about while reading.

import { element } from "../dom.ts";
import type { Annotations, Card } from "./annotations.d.ts";
import { EventKind } from "./calls.ts";
import type { Context } from "./context.d.ts";
import { ICONS, iconButton, writeRichText } from "./widgets.ts";

/** Returns what shows a card, or with none closes the one that is open. */
export function makeCards({ overlay, stage, on, hear, tell, download }: Context, { cards, labels }: Annotations): (card?: Card) => void {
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
  on(stage.element, "keydown", ({ key }) => {
    if (key !== "Escape") return;
    if (dialog.hasAttribute("open")) show();
    else stage.input.choose(false);
  });
  hear(([kind, index]) => {
    if (kind === EventKind.Card) show(cards[index]);
    const label = kind === EventKind.HotspotOpened && labels[index];
    if (label && tell("hotspot", { name: label.name }) && label.card !== null) show(cards[label.card]);
  });
  return show;
}
