// The labels of hotspots. The wasm says which show and where, and this script moves their buttons there.

import { element } from "../../dom.ts";
import style from "../../generated/hotspots.txt";
import { EventKind } from "../../visit/calls.ts";
import type { Extension } from "../../visit/context.d.ts";

/** These match `.ff-label` in `style.css`: its font, what it adds to the width of its words, and its greatest width. */
const FONT = "600 14px system-ui,sans-serif";
const [BUTTON_PADDING_PX, NAME_PADDING_PX, WIDEST_PX] = [44, 16, 260];

const extend: Extension = (context) => {
  const { annotations: { cards, labels }, calls, overlay, stage, eachFrame, hear, tell } = context;
  element(overlay, "style", { textContent: style });
  hear(([kind, index]) => {
    const label = kind === EventKind.HotspotOpened && labels[index];
    if (label && tell("hotspot", { name: label.name }) && label.card !== null) context.showCard(cards[label.card]);
  });

  const layer = element(overlay, "div", { className: "ff-labels" });
  overlay.prepend(layer);
  const ruler = Object.assign(document.createElement("canvas").getContext("2d")!, { font: FONT });
  const widths = labels.map(({ name, opens }) => Math.min(ruler.measureText(name).width + (opens ? BUTTON_PADDING_PX : NAME_PADDING_PX), WIDEST_PX));

  /** Each is made when it first shows. They stay in the scene's order, which is then the order of the Tab key. */
  const made: HTMLElement[] = [];
  const make = (index: number) => {
    const { name, card, opens } = labels[index]!;
    const label: HTMLElement = opens ? element(layer, "button", { type: "button", onclick: () => calls.openHotspot(index) }) : element(layer, "div");
    label.className = "ff-label";
    element(label, "span", { textContent: name });
    if (card !== null) label.setAttribute("aria-haspopup", "dialog");
    layer.insertBefore(label, made.find((other, at) => other && at > index) ?? null);
    return (made[index] = label);
  };

  let shown = new Set<HTMLElement>();
  eachFrame(() => {
    const gone = shown;
    shown = new Set();
    for (const [index, x, y] of calls.layOutLabels(widths)) {
      const label = made[index] ?? make(index);
      label.style.transform = `translate(${Math.round(x)}px,${Math.round(y)}px) translate(-50%,-100%)`;
      label.hidden = false;
      shown.add(label);
      gone.delete(label);
    }
    for (const label of gone) {
      // The keys stay with the world when the label that had the focus goes.
      if (label === document.activeElement) stage.element.focus({ preventScroll: true });
      label.hidden = true;
    }
  });
};

extensions.push(extend);
