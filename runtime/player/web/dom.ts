// Makes elements. A text only ever goes into `textContent` or an attribute, so it cannot become markup.

export function element<Tag extends keyof HTMLElementTagNameMap>(parent: Element, tag: Tag, fields?: Partial<HTMLElementTagNameMap[Tag]>): HTMLElementTagNameMap[Tag] {
  return parent.appendChild(Object.assign(document.createElement(tag), fields));
}
