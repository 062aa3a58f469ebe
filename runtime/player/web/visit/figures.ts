// The frame rate and the counts that H shows.

import { element } from "../dom.ts";
import type { Context } from "./context.d.ts";

/** Returns what shows and hides them. */
export function showFigures({ world, overlay }: Context): () => void {
  const panel = element(overlay, "pre", { hidden: true });
  const refresh = () => {
    if (panel.hidden || !panel.isConnected) return;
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
