// Follows a scene's pointer, and fetches what each new version starts from.

import type { Bytes, Network } from "./network.ts";

/** Between two looks at the pointer. A site on HTTPS is taken to be public, where every look is paid for. */
const [LOCAL_WATCH_MS, PUBLIC_WATCH_MS] = [600, 30_000];

/** The least module that needs SIMD: one function type, which takes a `v128`. */
const SIMD_PROBE = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0]);
const NO_SIMD = "this browser is too old, since it has no WebAssembly SIMD. Safari 16.4 (iOS 16.4), Chrome 91, Firefox 89 and all later ones have that";

/** Where a scene's pointer is, and the address that this script was asked for by. */
export interface Addresses {
  pointer: string;
  ownScript?: string;
}

/** `deferred` has the addresses of the files that are fetched after the first ground. */
export type Version = [manifest: Bytes, module: WebAssembly.Module, deferred: string[]];

/** A module's file that has come whole, and what became of compiling it on the way. */
type ModuleFile = [bytes: Bytes, streamed?: Promise<WebAssembly.Module | void>];

/** Compiles a module while it arrives, which also lets the browser keep its machine code for the next visit. */
async function fetchModule(network: Network, url: string, tries: number, signal: AbortSignal): Promise<ModuleFile> {
  let streamed: ModuleFile[1];
  const bytes = await network.download(url, tries, signal, (response) => (streamed = WebAssembly.compileStreaming(response).catch(() => {})));
  return [bytes, streamed];
}

/** Zero for a numbered version, which never changes. */
export const watchMs = (pointer: string) => (/\d\.txt$/.test(pointer) ? 0 : pointer.startsWith("https") ? PUBLIC_WATCH_MS : LOCAL_WATCH_MS);

/**
 * Gives a function that looks at the pointer, and returns its version unless that was the last one too. A version that
 * names another script than `ownScript` is from another release, and `outdate` hears of that script. Without
 * `ownScript`, it is the first that the pointer names: `import.meta.url` would differ from that after a redirect.
 */
export function follower(network: Network, { pointer, ownScript }: Addresses, signal: AbortSignal, outdate: (script: string) => void): () => Promise<Version | undefined> {
  if (!globalThis.WebAssembly) throw "this browser has no WebAssembly, or it is turned off";
  if (!WebAssembly.validate(SIMD_PROBE)) throw NO_SIMD;
  let latest: [url: string, file: Promise<ModuleFile>] | undefined;
  const moduleAt = (url: string, tries: number) => {
    if (latest?.[0] !== url) {
      latest = [url, fetchModule(network, url, tries, signal)];
      // A module that has failed is fetched again when it is next wanted.
      latest[1].catch(() => (latest = undefined));
    }
    return latest[1];
  };
  // On a repeat visit the module is in the cache, and compiles while the pointer is on its way.
  const early = network.earlyModule();
  if (early) moduleAt(early, 0);

  let seen: string | undefined;
  // Each try begins at the pointer, which may have moved on from files that never come.
  const attempt = async (tries: number) => {
    const text = new TextDecoder().decode(await network.download(pointer, tries, signal));
    if (text === seen) return;
    const [manifest, script, module, ...deferred] = text.trim().split(/\s+/).map((path) => network.locate(path));
    if (!module?.endsWith(".wasm")) throw `${pointer}: it is damaged, or from a newer version of Farfield`;
    if (script !== (ownScript ??= script)) {
      // This player gives way only to one that is there.
      await network.download(script!, tries, signal);
      return script;
    }
    const files = await Promise.all([network.download(manifest!, tries, signal), moduleAt(module, tries), deferred]);
    seen = text;
    return files;
  };
  // While a version plays, the visitor loses nothing by a look that fails.
  const describe = (why: unknown) => (seen ? "" : `This world ${/ 40[34]$/.test(`${why}`) ? "was not found" : "cannot be reached"}. Trying again…`);
  return async () => {
    const files = await network.retry(signal, attempt, describe);
    if (!files) return;
    if (typeof files === "string") {
      outdate(files);
      // That script takes over, or this version stays.
      return new Promise(() => {});
    }
    const [manifest, [bytes, streamed], deferred] = files;
    // Streaming needs the host to send the right content type.
    return [manifest, (await streamed) ?? (await WebAssembly.compile(bytes)), deferred];
  };
}
