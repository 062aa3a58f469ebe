// The figures behind `farfield.stats()`, the panel that shows them, and messages.

import type { Player } from "./generated/engine.js";

/** In the order of `Player::stats`. */
const STAT_NAMES = [
  "frames",
  "pending",
  "triangles",
  "drawCalls",
  "plants",
  "tilesLoading",
  "tilesPreparing",
  "tilesPaused",
  "tilesReady",
  "terrainBytes",
  "streamingMs",
] as const;

export type Stats = Record<(typeof STAT_NAMES)[number] | "bytes" | "frameMs", number>;

export function element<Tag extends keyof HTMLElementTagNameMap>(parent: Element, tag: Tag, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

export class Hud {
  #player?: Player;
  #bytes = 0;
  #frameMs = 16;
  #panel = element(document.body, "pre", "hud");
  #message = element(document.body, "p", "message");

  constructor() {
    this.#panel.hidden = this.#message.hidden = true;
    this.#message.role = "alert";
    for (const type of ["navigation", "resource"]) {
      // The page's own entry is reported twice if it is still loading.
      const counted = new WeakSet<PerformanceEntry>();
      const count = (entry: PerformanceEntry) => {
        if (!counted.has(entry)) this.#bytes += (entry as PerformanceResourceTiming).transferSize;
        counted.add(entry);
      };
      new PerformanceObserver((list) => list.getEntries().forEach(count)).observe({ type, buffered: true });
    }
  }

  watch(player: Player): void {
    this.#player = player;
  }

  stats(): Stats {
    // Until the engine runs, it is itself what is pending.
    const values = this.#player?.stats() ?? [0, 1];
    const named = Object.fromEntries(STAT_NAMES.map((name, index) => [name, values[index] ?? 0]));
    return { ...(named as Omit<Stats, "bytes" | "frameMs">), bytes: this.#bytes, frameMs: this.#frameMs };
  }

  toggle(): void {
    this.#panel.hidden = !this.#panel.hidden;
  }

  frameTook(elapsedMs: number): void {
    this.#frameMs += (elapsedMs - this.#frameMs) * Math.min(elapsedMs / 300, 1);
    if (this.#panel.hidden) return;
    const stats = this.stats();
    this.#panel.textContent = [
      `${(1000 / stats.frameMs).toFixed(0)} fps, ${stats.frameMs.toFixed(1)} ms (streaming ${stats.streamingMs.toFixed(1)})`,
      `${stats.triangles.toLocaleString()} triangles in ${stats.drawCalls} draws`,
      `${(stats.bytes / 1e3).toFixed(1)} kB fetched, ${(stats.terrainBytes / 1e6).toFixed(0)} MB of terrain`,
      `tiles: ${stats.tilesLoading} loading, ${stats.tilesPreparing} preparing, ${stats.tilesPaused} paused, ${stats.tilesReady} ready`,
    ].join("\n");
  }

  report(message: string): void {
    console.error(message);
    this.#message.textContent = message;
    this.#message.hidden = false;
  }
}
