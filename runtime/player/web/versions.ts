// Follows a scene's pointer, and fetches what each new version starts from.

import type { Network } from "./network.ts";

/** Between two looks at the pointer. A site on HTTPS is taken to be public, where every look is paid for. */
const [LOCAL_WATCH_MS, PUBLIC_WATCH_MS] = [600, 30_000];

/** The least module that needs SIMD: one function type, which takes a `v128`. */
const SIMD_PROBE = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0]);
const NO_SIMD = "this browser is too old, since it has no WebAssembly SIMD. Safari 16.4 (iOS 16.4), Chrome 91, Firefox 89 and all later ones have that";

export type Version = [manifest: Uint8Array<ArrayBuffer>, module: WebAssembly.Module];

interface Compiling {
  file: string;
  module: Promise<WebAssembly.Module>;
}

/** Compiles a module while it arrives, which also lets the browser keep its machine code for the next visit. */
async function fetchModule(network: Network, file: string, signal: AbortSignal): Promise<WebAssembly.Module> {
  if (!globalThis.WebAssembly) throw "this browser has no WebAssembly, or it is turned off";
  if (!WebAssembly.validate(SIMD_PROBE)) throw NO_SIMD;
  let streamed: Promise<WebAssembly.Module | undefined> | undefined;
  const bytes = await network.download(file, signal, (response) => (streamed = WebAssembly.compileStreaming(response).catch(() => undefined)));
  // Streaming needs the host to send the right content type.
  return (await streamed) ?? WebAssembly.compile(bytes);
}

/** Zero for a numbered version, which never changes. */
export const watchMs = (pointer: string) => (/\d\.txt$/.test(pointer) ? 0 : pointer.startsWith("https") ? PUBLIC_WATCH_MS : LOCAL_WATCH_MS);

/**
 * Gives a function that looks at the pointer, and returns its version unless that was the last one too.
 * `outdate` hears of a version that another release has published, with that release's script.
 */
export function follower(network: Network, pointer: string, signal: AbortSignal, outdate: (script: string) => void): () => Promise<Version | undefined> {
  const compile = (file: string): Compiling => {
    const module = fetchModule(network, file, signal);
    // A module that has failed is fetched again when it is next wanted.
    module.catch(() => {
      if (latest?.module === module) latest = undefined;
    });
    return { file, module };
  };
  // On a repeat visit the module is in the cache, and compiles while the pointer is on its way.
  const early = network.earlyModule();
  let latest = early ? compile(early) : undefined;
  let [shownManifest, shownFile]: [string?, string?] = [];
  return async () => {
    const [manifest, script, file] = await network.paths(pointer, signal);
    if (script !== import.meta.url) {
      outdate(script);
      // That script takes over, or this version stays.
      return new Promise(() => {});
    }
    if (manifest === shownManifest && file === shownFile) return;
    if (latest?.file !== file) latest = compile(file);
    // An upload may bring the pointer before its files, so they count as seen only once they have come.
    const version = await Promise.all([network.download(manifest, signal), latest.module]);
    [shownManifest, shownFile] = [manifest, file];
    return version;
  };
}
