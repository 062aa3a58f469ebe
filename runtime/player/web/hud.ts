// What a scene's own page shows over the picture: messages and figures.

import type { World } from "./farfield.d.ts";

export function element<Tag extends keyof HTMLElementTagNameMap>(parent: Element, tag: Tag, fields?: Partial<HTMLElement>): HTMLElementTagNameMap[Tag] {
  return parent.appendChild(Object.assign(document.createElement(tag), fields));
}

export function showMessages(world: World): void {
  const box = document.querySelector("[role=alert]")!;
  world.addEventListener("message", ({ detail }) => {
    if (detail && detail !== box.textContent) console.error(detail);
    box.textContent = detail;
  });
}

/** Returns what shows and hides them. */
export function showFigures(world: World): () => void {
  const panel = element(document.body, "pre", { hidden: true });
  const refresh = () => {
    if (panel.hidden) return;
    const stats = world.stats();
    panel.textContent = `${(1000 / stats.frameMs).toFixed(0)} fps, ${stats.frameMs.toFixed(1)} ms (streaming ${stats.streamingMs.toFixed(1)})
${stats.triangles.toLocaleString()} triangles in ${stats.drawCalls} draws
${(stats.bytes / 1e3).toFixed(1)} kB fetched, ${(stats.terrainBytes / 1e6).toFixed(0)} MB in memory
tiles: ${stats.tilesLoading} loading, ${stats.tilesPreparing} preparing, ${stats.tilesPaused} paused, ${stats.tilesReady} ready`;
    setTimeout(refresh, 250);
  };
  return () => {
    panel.hidden = !panel.hidden;
    refresh();
  };
}
