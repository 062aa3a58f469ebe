// Follows a scene's pointer, and fetches what each new version starts from.

import type { Network } from "./network.ts";

/** Between two looks at the pointer. A site on HTTPS is taken to be public, where every look is paid for. */
const [LOCAL_WATCH_MS, PUBLIC_WATCH_MS] = [600, 30_000];

export type Version = [manifest: Uint8Array<ArrayBuffer>, module: WebAssembly.Module];

/** Compiles a module while it arrives, which also lets the browser keep its machine code for the next visit. */
async function fetchModule(network: Network, file: string, signal: AbortSignal): Promise<WebAssembly.Module> {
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
  let [manifestPath, modulePath, module]: [string?, string?, WebAssembly.Module?] = [];
  return async () => {
    const [manifest, script, file] = await network.paths(pointer, signal);
    if (script !== import.meta.url) {
      outdate(script);
      // That script takes over, or this version stays.
      return new Promise(() => {});
    }
    if (manifest === manifestPath && file === modulePath) return;
    // An upload may bring the pointer before its files, so they count as seen only once they have come.
    const version = await Promise.all([network.download(manifest, signal), file === modulePath ? module! : fetchModule(network, file, signal)]);
    [manifestPath, modulePath, module] = [manifest, file, version[1]];
    return version;
  };
}
