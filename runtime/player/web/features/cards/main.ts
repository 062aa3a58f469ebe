// All that shows a world's formatted text: its cards, its captions and its About card.

import { element } from "../../dom.ts";
import style from "../../generated/cards.txt";
import { EventKind } from "../../visit/calls.ts";
import type { Extension } from "../../visit/context.d.ts";
import { makeCards } from "./dialog.ts";
import { openLinks } from "./links.ts";
import { plainText, writeRichText } from "./rich_text.ts";

const extend: Extension = (context) => {
  const { annotations: { captions, credits, description }, caption, overlay, toolbar, hear } = context;
  element(overlay, "style", { textContent: style });
  const showCard = (context.showCard = makeCards(context));
  openLinks(context);
  if (description || credits.length) toolbar?.add("About", "I", () => showCard({ title: document.title, text: [...plainText(description), ...credits] }));
  hear(([kind, view]) => {
    if (kind !== EventKind.ViewShown && kind !== EventKind.ViewLeft) return;
    caption.replaceChildren();
    if (kind === EventKind.ViewShown) writeRichText(caption, captions[view] ?? []);
  });
};

extensions.push(extend);
