// Opens the links and the scenes that actions name.

import { EventKind } from "../../visit/calls.ts";
import type { Context } from "../../visit/context.d.ts";
import { isAllowedLink } from "./rich_text.ts";

export function openLinks({ annotations, page, isOwnPage, hear, tell, showCard }: Context): void {
  hear(([kind, index]) => {
    const link = kind === EventKind.Link && annotations.links[index];
    if (!link) return;
    const url = "scene" in link ? new URL(`../${encodeURIComponent(link.scene)}/`, page).href : link.address;
    if (!isAllowedLink(url) || !tell("open", { url })) return;
    if ("scene" in link && isOwnPage) return location.assign(url);
    // A browser opens a tab only right after a click or a key. A zone or the start has none, and offers the link.
    const tab = navigator.userActivation?.isActive !== false && open(url);
    if (tab) tab.opener = null;
    else showCard({ title: "Open this link?", text: [{ kind: "paragraph", spans: [{ text: url, link: url }] }] });
  });
}
