// The browser's shell around the engine. A page imports this file, and so does each worker.
// The pages and the `farfield.js` of later releases call `play` and `embed`, so those keep their arguments.

import type { bench } from "./bench.ts";
import type * as Api from "./farfield.d.ts";
import { showMessages, showProgress } from "./hud.ts";
import type { Early } from "./network.ts";
import { serveJobs } from "./workers.ts";
import { World } from "./world.ts";

/** From this script. Only a benchmark fetches it. */
const BENCH = "../farfield-bench.js";

/** The deferred script gives a world the rest of its methods. */
const asApi = (world: World): Api.World & Pick<World, "probe"> => world as World & Api.World;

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
  const endProgress = showProgress(asApi(world));
  window.farfield = asApi(world);
  showMessages(asApi(world));
  world.ready.then(
    async () => {
      const asked = new URLSearchParams(location.search);
      if (asked.has("bench")) ((await import(new URL(BENCH, ownScript ?? import.meta.url).href)) as { bench: typeof bench }).bench(asApi(world), asked);
    },
    () => {},
  );
  onhashchange = () => world.follow(location);
}

export function embed(element: HTMLElement, page: URL, pointer: string, early: Early): Api.World {
  const world = asApi(new World(element, page, { pointer }, early, () => {}));
  // A fault in the link is told of before the page can listen.
  world.addEventListener("message", ({ details }) => details && console.warn(details));
  return world;
}

if (!globalThis.document) serveJobs();
