// Fetches the part of a player that its first picture does without, and links it in.

import type { Network } from "./network.ts";
import { type Session, shadersOf } from "./session.ts";
import { sleep } from "./timing.ts";
import type * as Script from "./visit/main.ts";
import { type Workers, linkDeferred } from "./workers.ts";

/** How long the first try at the script has. Each further one has as much more. */
const PATIENCE_MS = 8000;

export type DeferredScript = typeof Script;

export const STILL_TRYING = "Parts of this world have not arrived. Trying again…";

export async function loadDeferred({ engine, player, version: [manifest, first, [module, script]], signal }: Session, network: Network, workers: Workers): Promise<DeferredScript> {
  const attempt = (tries: number) => {
    // A browser remembers that an import has failed, by its address.
    const imported: Promise<DeferredScript> = import(script + (tries ? `?${tries}` : ""));
    const timeout = sleep(PATIENCE_MS * (tries + 1)).then(() => Promise.reject(`${script}: it does not answer`));
    return Promise.all([network.download(module!, tries, signal), Promise.race([imported, timeout])]);
  };
  const [bytes, loaded] = await network.retry(signal, attempt, () => STILL_TRYING);
  const deferred = await WebAssembly.compile(await loaded.joinStreams(bytes));
  await linkDeferred(deferred, engine);
  // The workers may have gone on to another version.
  signal.throwIfAborted();
  workers.begin(first, deferred);
  if (!player.readDeferred(manifest, shadersOf(deferred))) throw "it is damaged";
  return loaded;
}
