// The browser's shell around the engine. A page imports this file, and so does each worker.
// The pages and the `farfield.js` of later releases call `play` and `embed`, so those keep their arguments.

import type { bench } from "./bench.ts";
import type * as Api from "./farfield.d.ts";
import { showFigures, showMessages, showProgress } from "./hud.ts";
import type { Early } from "./network.ts";
import { showToolbar } from "./toolbar.ts";
import { serveJobs } from "./workers.ts";
import { World } from "./world.ts";

/** From this script. Only a benchmark fetches it. */
const BENCH = "../farfield-bench.js";

declare global {
  interface Window {
    farfield: Api.World;
  }
}

/**
 * Plays the scene that this page belongs to. The page begins the `early` downloads itself, while this
 * script is still on its way: that saves a round trip. `ownScript` is the address that the page knows this script by.
 */
export function play(element: HTMLElement, pointer: string, early: Early, ownScript?: string): void {
  const world: World = new World(element, new URL(location.href), { pointer, ownScript }, early, async (script) => {
    if (world.stats().frames) {
      history.replaceState(null, "", world.link);
      return location.reload();
    }
    // The page names the player of the last publish, and this version has another. An older one knows of no poster.
    world.destroy();
    endProgress();
    ((await import(script)) as { play: typeof play }).play(element, pointer, early);
  });
  const endProgress = showProgress(world);
  window.farfield = world;
  showMessages(world);
  world.ready.then(
    async () => {
      showToolbar(world, showFigures(world));
      const asked = new URLSearchParams(location.search);
      if (asked.has("bench")) ((await import(new URL(BENCH, ownScript ?? import.meta.url).href)) as { bench: typeof bench }).bench(world, asked);
    },
    () => {},
  );
  onhashchange = () => world.follow(location);
}

export function embed(element: HTMLElement, page: URL, pointer: string, early: Early): Api.World {
  return new World(element, page, { pointer }, early, () => {});
}

if (!globalThis.document) serveJobs();
