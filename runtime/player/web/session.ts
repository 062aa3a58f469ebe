// One version of a scene on one GL context. It has an instance of the module to itself, so closing it frees everything.

import type { Engine, Player } from "./engine.d.ts";
import type { Surface } from "./canvas.ts";
import { type Network, pixelsOf } from "./network.ts";
import type { Version } from "./versions.ts";
import type { Workers } from "./workers.ts";

/** Few enough that an urgent blob does not share a thin line with many others. */
const MAX_FETCHES = 3;

/** More pixels than this for each CSS pixel cost much and show little. */
const MAX_PIXEL_RATIO = 2;

export class Session {
  readonly views: string[] = [];
  readonly skies: string[] = [];
  readonly player: Player;
  readonly surface: Surface;
  #fetches = new Map<number, AbortController>();
  #workers: Workers;
  #isClosed = false;

  constructor(engine: Engine, surface: Surface, [manifest, module]: Version, network: Network, workers: Workers, wake: () => void, report: (message: string) => void) {
    const settle = async (ticket: number, work: Promise<[Uint8Array, number]>) => {
      await work.then(
        (result) => this.player.deliver(ticket, ...result),
        (why: unknown) => this.player.fail(ticket, `${why}`),
      );
      this.#fetches.delete(ticket);
      this.#feed();
      wake();
    };
    this.#workers = workers;
    this.surface = surface;
    const shaders = new Uint8Array(WebAssembly.Module.customSections(module, "shaders")[0]!);
    this.player = new engine.Player(surface.gl, manifest, shaders, {
      addView: (name) => this.views.push(name),
      addSky: (name) => this.skies.push(name),
      fetch: (ticket, path, isImage) => {
        const controller = new AbortController();
        this.#fetches.set(ticket, controller);
        settle(ticket, network.download(path, controller.signal).then((bytes) => (isImage ? pixelsOf(bytes) : [bytes, 0])));
      },
      run: (ticket, job) => settle(ticket, workers.run(job.slice())),
      cancel: (ticket) => this.#fetches.get(ticket)?.abort(),
      report,
    });
  }

  /** Work is handed out as each piece ends, not once a frame, so slow frames do not starve it. */
  #feed(): void {
    if (this.#isClosed || document.hidden) return;
    while (this.#workers.hasRoom() && this.player.startNext(true));
    while (this.#fetches.size < MAX_FETCHES && this.player.startNext(false));
  }

  frame(nowMs: number): void {
    const { canvas, software } = this.surface;
    const pixels = (css: number) => Math.max(Math.round(css * Math.min(devicePixelRatio, MAX_PIXEL_RATIO)), 1);
    this.player.stream(pixels(canvas.clientWidth), pixels(canvas.clientHeight), nowMs / 1000, software);
    // The workers start now, and run while shaders compile.
    this.#feed();
    const [width, height] = this.player.prepare();
    this.#feed();
    if (!width || !height) return;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.player.draw(width, height);
  }

  close(): void {
    this.#isClosed = true;
    this.#fetches.forEach((controller) => controller.abort());
    this.surface.canvas.remove();
    this.surface.gl.getExtension("WEBGL_lose_context")?.loseContext();
  }
}
