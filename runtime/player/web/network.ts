// Fetches a scene's files: patiently, and trusting nothing that does not match its name.

import { Hasher } from "./hash.ts";

/** Downloads that a page began before this script had come, by their address. */
export type Early = Record<string, Promise<Response> | undefined>;

type Paths = [manifest: string, script: string, module: string];

/** A file is given up once its faults weigh this much. A server that does not answer at all is waited for. */
const PATIENCE = 8;
const [BUSY, CUT_SHORT, WRONG] = [1, 3, 4];

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

interface Body {
  bytes: Uint8Array<ArrayBuffer>;
  /** The hash of those bytes. */
  name: string;
}

async function readAndHash(response: Response): Promise<Body> {
  const [reader, hasher] = [response.body!.getReader(), new Hasher()];
  const pieces: Uint8Array[] = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    hasher.update(next.value);
    pieces.push(next.value);
  }
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return { bytes, name: hasher.name() };
}

export class Network {
  #page: URL;
  #early: Early;
  #report: (message: string) => void;
  #isCutOff = false;

  constructor(page: URL, early: Early, report: (message: string) => void) {
    this.#page = page;
    this.#early = early;
    this.#report = report;
  }

  /** `share` is given each try's response before its body has come. The last that it is given is the sound one. */
  async download(path: string, signal: AbortSignal, share?: (response: Response) => void): Promise<Uint8Array<ArrayBuffer>> {
    const url = new URL(path, this.#page).href;
    const name = /\/([\da-f]{24})[.\w]*$/.exec(url)?.[1];
    for (let tries = 0, faults = 0; ; tries++) {
      // What was wrong may have come from a cache.
      const request = this.#early[url] ?? fetch(url, { signal, cache: faults ? "reload" : name ? "default" : "no-cache" });
      delete this.#early[url];
      const response = await request.catch(() => undefined);
      const own = share ? response?.clone() : response;
      if (response) share?.(response);
      const body = own && (await readAndHash(own).catch(() => undefined));
      signal.throwIfAborted();
      const wasCutOff = this.#isCutOff;
      this.#isCutOff = !response;
      if (this.#isCutOff !== wasCutOff) this.#report(this.#isCutOff ? "The server does not answer. Trying again…" : "");
      if (response) {
        const { ok, status } = response;
        if (ok && body && (!name || body.name === name)) return body.bytes;
        faults += status > 428 ? BUSY : body ? WRONG : CUT_SHORT;
        if (faults >= PATIENCE) throw ok ? `${url} is damaged` : `the server answered ${status} for ${url}`;
      }
      // By chance, so that a crowd does not come back all at once.
      await sleep(Math.min(150 * 2 ** tries, 2000) * (1 + Math.random()));
    }
  }

  /** The module that the page has begun to fetch. The pointer most likely names it. */
  earlyModule(): string | undefined {
    return Object.keys(this.#early).find((url) => url.endsWith(".wasm"));
  }

  /** The addresses that a pointer holds. */
  async paths(pointer: string, signal: AbortSignal): Promise<Paths> {
    const paths = new TextDecoder().decode(await this.download(pointer, signal)).split(/\s+/, 3);
    if (!paths[2]?.endsWith(".wasm")) throw `${pointer} is damaged, or from a newer version of Farfield`;
    return paths.map((path) => new URL(path, this.#page).href) as Paths;
  }
}

/** Decodes a picture's file, and leaves its values as they are. */
export const decodeImage = (file: Uint8Array<ArrayBuffer>) => createImageBitmap(new Blob([file]), { colorSpaceConversion: "none", premultiplyAlpha: "none" });
