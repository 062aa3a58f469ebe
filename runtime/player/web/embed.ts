// A site's `farfield.js`. Its address never changes, so all it does is find the player that a scene was published with.

import type * as Api from "./farfield.d.ts";

/** How long the first try at the pointer or at the script has. Each further one has as much more. */
const PATIENCE_MS = 8000;
const LONGEST_PAUSE_MS = 4000;

/** A fault that no further try would mend. */
class Refusal extends Error {}

const sleep = (ms: number) => new Promise<undefined>((resolve) => setTimeout(resolve, ms));

interface Found {
  player: typeof import("./player.ts");
  pointer: Response;
}

async function findPlayer(page: URL, address: string, tries: number): Promise<Found> {
  const pointer = await fetch(address, { cache: tries ? "reload" : "no-cache" }).catch(async (why: unknown) => {
    // To a page, a refusal looks like a host that is down, until it asks without wanting to read the answer.
    if (page.origin === origin || !tries) throw why;
    await fetch(address, { mode: "no-cors", cache: "reload" });
    return fetch(address, { cache: "reload" }).catch(() => {
      throw new Refusal(`${page.origin} does not let this page read it: it must send Access-Control-Allow-Origin`);
    });
  });
  if (pointer.status === 408 || pointer.status >= 429) throw pointer.status;
  const script = (await pointer.clone().text()).split(/\s+/)[1];
  if (!pointer.ok || !script?.endsWith(".js")) throw new Refusal(`no scene is published at ${page}`);
  // A browser remembers that an import has failed, by its address.
  return { player: await import(new URL(script + (tries ? `?${tries}` : ""), page).href), pointer };
}

/** It gives way when files fail to arrive, since the page cannot hear of that until it has the world. */
function untilInteractive(world: Api.World): Promise<void> {
  const end = new AbortController();
  return new Promise<void>((resolve) => {
    // The player of an earlier release has no deferred part, and no such promise.
    Promise.resolve(world.interactive).then(resolve);
    const giveWay = ({ detail, details }: Api.Events["message"]) => {
      if (!detail.includes("not arrived")) return;
      resolve();
      setTimeout(() => world.dispatchEvent(Object.assign(new CustomEvent("message", { detail }), { details })));
    };
    world.addEventListener("message", giveWay, { signal: end.signal });
  }).finally(() => end.abort());
}

export const load: typeof Api.load = async (element, link) => {
  const page = new URL(link, location.href);
  page.pathname = page.pathname.replace(/(\/index\.html|\/)?$/, "/");
  const version = Number(page.searchParams.get("version"));
  const address = new URL(version ? `versions/${version}.txt` : "current.txt", page).href;
  let found: Found | undefined;
  for (let tries = 0; !found; tries++) {
    found = await Promise.race([findPlayer(page, address, tries), sleep(PATIENCE_MS * Math.min(tries + 1, 5))]).catch((why: unknown) => {
      if (why instanceof Refusal) throw why;
      return sleep(Math.min(125 * 2 ** tries, LONGEST_PAUSE_MS) * (1 + Math.random()));
    });
  }

  const world = found.player.embed(element, page, address, { [address]: Promise.resolve(found.pointer) });
  await world.ready.then(() => untilInteractive(world)).catch((why: unknown) => {
    world.destroy();
    throw new Error(`${why}`);
  });
  return world;
};
