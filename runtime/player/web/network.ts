// Fetches a scene's files: patiently, and trusting nothing that does not match its name.

import type { Report } from "./faults.ts";
import { Hasher } from "./hash.ts";
import { Watchdog, backOff } from "./timing.ts";

/** Downloads that a page began before this script had come, by their address. */
export type Early = Record<string, Promise<Response> | undefined>;

export type Bytes = Uint8Array<ArrayBuffer>;

/** A visitor is not told of a fault that is over sooner. */
const UNNOTICED_MS = 1000;

/** Reads a whole body. `name` is the hash that it must have, if any. */
async function read(response: Response, name: string | undefined, watchdog: Watchdog): Promise<Bytes> {
  const [reader, hasher] = [response.body!.getReader(), new Hasher()];
  const pieces: Uint8Array[] = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    watchdog.reset();
    hasher.update(next.value);
    pieces.push(next.value);
  }
  if (name && hasher.name() !== name) throw "it is damaged";
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

export class Network {
  #page: URL;
  #early: Early;
  #report: Report;

  constructor(page: URL, early: Early, report: Report) {
    this.#page = page;
    this.#early = early;
    this.#report = report;
  }

  locate(path: string): string {
    return new URL(path, this.#page).href;
  }

  /** One try at a file, after `tries` that have failed. `share` is given the response before its body has come. */
  download(path: string, tries: number, signal: AbortSignal, share?: (response: Response) => void): Promise<Bytes> {
    const [url, controller] = [this.locate(path), new AbortController()];
    const name = /\/([\da-f]{24})[.\w]*$/.exec(url)?.[1];
    // What was wrong may have come from a cache.
    const request = this.#early[url] ?? fetch(url, { signal: controller.signal, cache: tries ? "reload" : name ? "default" : "no-cache" });
    delete this.#early[url];
    return new Promise((resolve, reject) => {
      const end = () => {
        watchdog.stop();
        signal.removeEventListener("abort", fail);
      };
      const fail = (why: unknown) => {
        end();
        controller.abort();
        reject(`${url}: ${why}`);
      };
      const watchdog = new Watchdog(tries, fail);
      signal.addEventListener("abort", fail);
      request
        .then(async (response) => {
          if (!response.ok) throw `the server answered ${response.status}`;
          const own = share ? response.clone() : response;
          share?.(response);
          resolve(await read(own, name, watchdog));
          end();
        })
        .catch(fail);
    });
  }

  /** Tries until `attempt` succeeds or `signal` ends it. After each failure, `describe` says what the visitor is told. */
  async retry<Result>(signal: AbortSignal, attempt: (tries: number) => Promise<Result>, describe: (why: unknown) => string): Promise<Result> {
    const beganMs = performance.now();
    try {
      for (let tries = 0; ; await backOff(tries++)) {
        signal.throwIfAborted();
        try {
          return await attempt(tries);
        } catch (why) {
          signal.throwIfAborted();
          const summary = describe(why);
          if (performance.now() - beganMs > UNNOTICED_MS) this.#report(attempt, summary, why);
        }
      }
    } finally {
      this.#report(attempt);
    }
  }

  /** The module that the page has begun to fetch. The pointer most likely names it. */
  earlyModule(): string | undefined {
    return Object.keys(this.#early).find((url) => url.endsWith(".wasm"));
  }
}

/** Decodes a picture's file, and leaves its values as they are. */
export const decodeImage = (file: Bytes) => createImageBitmap(new Blob([file]), { colorSpaceConversion: "none", premultiplyAlpha: "none" });
