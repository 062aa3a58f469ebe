// Turns formatted text into elements. Words only ever become text nodes.

import { element } from "../../dom.ts";
import type { RichText } from "../../visit/annotations.d.ts";

/** The bake has refused other links. This holds for a blob from anywhere. */
export const isAllowedLink = (address: string) => /^(https?:\/\/|mailto:)/i.test(address);

export function writeRichText(parent: HTMLElement, text: RichText): void {
  for (const { kind, spans } of text) {
    let block: HTMLElement;
    if (kind === "paragraph" || kind === "heading") {
      block = element(parent, kind === "heading" ? "h3" : "p");
    } else {
      const [tag, last] = [kind === "bullet" ? "ul" : "ol", parent.lastElementChild] as const;
      block = element(last?.localName === tag ? last : element(parent, tag), "li", kind === "bullet" ? {} : { value: kind.numbered });
    }
    for (const { text, bold, italic, link } of spans) {
      let inner = block;
      if (link && isAllowedLink(link)) inner = element(inner, "a", { href: link, target: "_blank", rel: "noopener" });
      if (bold) inner = element(inner, "strong");
      if (italic) inner = element(inner, "em");
      inner.append(text);
    }
  }
}

export const plainText = (text: string): RichText => (text ? [{ kind: "paragraph", spans: [{ text }] }] : []);
