// One version of a scene on one GL context. It has an instance of the module to itself, so closing it frees everything.

import type { Engine, Host, Player } from "./engine.d.ts";
import { type Surface, isPhone } from "./canvas.ts";
import { STILL_TRYING } from "./deferred.ts";
import type { Report } from "./faults.ts";
import { type Network, decodeImage } from "./network.ts";
import type { Version } from "./versions.ts";
import type { Workers } from "./workers.ts";

/** Few enough that an urgent blob does not share a thin line with many others. */
const MAX_FETCHES = 3;

/** So many fetches that have failed wait for their next try without holding up the others. */
const MAX_FAILING = 30;

/** With fetches failing and no result for this long, loading has stalled. Uploads and transitions have ended by then. */
const STALL_MS = 2000;

/** More pixels than this for each CSS pixel cost much and show little. */
const MAX_PIXEL_RATIO = 2;

/** What a session needs of the stage that it plays on. It outlasts the session. */
export interface Services {
  network: Network;
  workers: Workers;
  /** How often the browser has taken a context away. */
  lostContexts: number;
  /** A fetch or a job has ended. */
  wake(): void;
  report: Report;
}

/** The GLSL that travels in a module. */
export const shadersOf = (module: WebAssembly.Module) => new Uint8Array(WebAssembly.Module.customSections(module, "shaders")[0]!);

export class Session {
  readonly views: string[] = [];
  readonly skies: string[] = [];
  readonly player: Player;
  readonly surface: Surface;
  readonly engine: Engine;
  readonly version: Version;
  /** Aborts when the session is closed. */
  readonly signal: AbortSignal;
  /** Whether its deferred part has been started. */
  isInteractive = false;
  /** The deferred script sets this. */
  onFrame?: () => void;
  /** A benchmark sets this. It hears each span of a frame begin, and then an empty name when the frame has been drawn. */
  onSpan?: (name: string) => void;
  onProgram?: (name: string, compileMs: number) => void;
  #fetches = new Map<number, AbortController>();
  /** The tickets of those among them that have failed at least once. */
  #failing = new Set<number>();
  #settledMs = 0;
  #workers: Workers;
  #end = new AbortController();
  /** The size of a picture that has been prepared and not yet drawn. */
  #owedSize?: Float64Array;

  constructor(engine: Engine, surface: Surface, version: Version, { network, workers, lostContexts, wake, report }: Services) {
    const settle = async (ticket: number, work: Promise<Uint8Array | ImageBitmap>) => {
      await work.then(
        (result) => (result instanceof Uint8Array ? this.player.deliver(ticket, result) : this.player.deliverImage(ticket, result)),
        (why: unknown) => this.player.fail(ticket, `${why}`),
      );
      this.#fetches.delete(ticket);
      this.#failing.delete(ticket);
      this.#settledMs = performance.now();
      this.#feed();
      wake();
    };
    this.#workers = workers;
    this.surface = surface;
    this.engine = engine;
    this.version = version;
    this.signal = this.#end.signal;
    const [manifest, module] = version;
    const shaders = shadersOf(module);
    const host: Host = {
      addView: (name) => this.views.push(name),
      addSky: (name) => this.skies.push(name),
      fetch: (ticket, path, isImage) => {
        const controller = new AbortController();
        this.#fetches.set(ticket, controller);
        const fail = () => {
          this.#failing.add(ticket);
          this.#feed();
          return STILL_TRYING;
        };
        const file = network.retry(controller.signal, (tries) => network.download(path, tries, controller.signal), fail);
        settle(ticket, file.then<Uint8Array | ImageBitmap>((bytes) => (isImage ? decodeImage(bytes) : bytes)));
      },
      run: (ticket, job) => settle(ticket, workers.run(job.slice())),
      cancel: (ticket) => this.#fetches.get(ticket)?.abort(),
      report: (why) => report(this, "A part of this world cannot be shown.", why),
      beginSpan: (name) => this.onSpan?.(name),
      addProgram: (name, compileMs) => this.onProgram?.(name, compileMs),
    };
    this.player = new engine.Player(surface.gl, manifest, shaders, host, isPhone(), lostContexts);
  }

  /** Work is handed out as each piece ends, not once a frame, so slow frames do not starve it. */
  #feed(): void {
    if (this.signal.aborted || document.hidden) return;
    while (this.#workers.hasRoom(this.surface.software) && this.player.startNext(true));
    while (this.#fetches.size < MAX_FETCHES + Math.min(this.#failing.size, MAX_FAILING) && this.player.startNext(false));
  }

  /** A world that is out of view loads, and is drawn when it comes back. */
  frame(isInView: boolean): void {
    this.onSpan?.("streaming");
    const { canvas, software } = this.surface;
    const pixels = (css: number) => Math.max(Math.round(css * Math.min(devicePixelRatio, MAX_PIXEL_RATIO)), 1);
    const isStalled = this.#failing.size > 0 && performance.now() > this.#settledMs + STALL_MS;
    this.player.stream(pixels(canvas.clientWidth), pixels(canvas.clientHeight), software && !this.onSpan, isStalled);
    // The workers start now, and run while shaders compile.
    this.#feed();
    const size = this.player.prepare();
    this.#feed();
    if (size.length) this.#owedSize = size;
    const [width, height] = this.#owedSize ?? [];
    if (!width || !height || !isInView) return;
    this.#owedSize = undefined;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.player.draw(width, height);
    canvas.style.opacity = "";
    this.onSpan?.("");
  }

  close(): void {
    this.#end.abort();
    this.#fetches.forEach((controller) => controller.abort());
    this.surface.canvas.remove();
    this.surface.gl.getExtension("WEBGL_lose_context")?.loseContext();
  }
}
