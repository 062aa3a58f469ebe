// Keeps a scene playing in an element: through new versions, lost contexts and lost servers.

import { instantiate } from "./generated/engine.js";
import { type Surface, openCanvas } from "./canvas.ts";
import type { Events } from "./farfield.d.ts";
import { Input } from "./input.ts";
import { type Early, Network, sleep } from "./network.ts";
import { Session } from "./session.ts";
import { type Version, follower, watchMs } from "./versions.ts";
import { Workers } from "./workers.ts";

/** Between two tries at a new context: a browser may refuse one for a while after it has taken the last. */
const RECOVERY_MS = 600;

/** A picture with no more than this has only the sky, and its suns and moons. */
const SKY_TRIANGLES = 32;

export interface Audience {
  tell(type: keyof Events, message?: string): void;
  /** Sets up the camera and the sky of `stage.session`, which takes over from `last`. */
  greet(last?: Session): void;
  /** A version has come from another release. */
  outdate(script: string): void;
}

export class Stage {
  session?: Session;
  /** Of the sessions before this one. */
  earlierFrames = 0;
  frameMs = 16;
  readonly ready: Promise<void>;
  #element: HTMLElement;
  #audience: Audience;
  #end = new AbortController();
  #input: Input;
  #isScheduled = false;
  #lastFrameMs?: number;
  #wasLoaded = false;

  constructor(element: HTMLElement, page: URL, pointer: string, early: Early, audience: Audience) {
    const { signal } = this.#end;
    this.#element = element;
    this.#audience = audience;
    this.#input = new Input(element, this.wake, signal);
    const resizing = new ResizeObserver(this.wake);
    resizing.observe(element);
    signal.onabort = () => resizing.disconnect();
    // A window that moves to another screen changes its pixel ratio, and not its size.
    for (const type of ["resize", "visibilitychange"]) addEventListener(type, this.wake, { signal });
    this.ready = this.#start(new Network(page, early, this.#report), pointer);
    this.ready.catch(this.#giveUp);
  }

  #report = (message: string) => this.#audience.tell("message", message);
  #giveUp = (why: unknown, what = "shown") => this.#end.signal.aborted || this.#report(`This world cannot be ${what}: ${why}`);

  async #start(network: Network, pointer: string): Promise<void> {
    const { signal } = this.#end;
    const workers = new Workers(import.meta.url, signal);
    const look = follower(network, pointer, signal, this.#audience.outdate);
    let shown: Version;
    const open = async (version?: Version, surface?: Surface) => {
      if (!version) return;
      const [, module] = version;
      const engine = await instantiate(module);
      signal.throwIfAborted();
      const session = new Session(engine, surface ?? openCanvas(), version, network, workers, this.#takeResult, this.#report);
      workers.begin(module);
      shown = version;
      this.#takeOver(session);
    };
    // The first context is made while the module is on its way, once the manifest has been asked for.
    await open(...(await Promise.all([look(), sleep(20).then(() => openCanvas())])));
    this.#repeat(RECOVERY_MS, async () => this.session!.surface.gl.isContextLost() && open(shown));
    if (watchMs(pointer)) this.#repeat(watchMs(pointer), () => look().then(open));
  }

  async #repeat(pauseMs: number, work: () => Promise<unknown>): Promise<void> {
    for (await sleep(pauseMs); !this.#end.signal.aborted; await sleep(pauseMs)) {
      if (!document.hidden) await work().catch((why: unknown) => this.#giveUp(why, "updated"));
    }
  }

  #takeOver(session: Session): void {
    const last = this.session;
    this.session = session;
    this.earlierFrames += last?.player.stats()[0] ?? 0;
    this.#audience.greet(last);
    last?.close();
    this.#element.append(session.surface.canvas);
    this.#report("");
    this.#frame(performance.now());
    this.#audience.tell("ready");
  }

  /** Asks for a frame. A still picture is not drawn again, and a hidden tab gets no frames. */
  wake = (): void => {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    requestAnimationFrame((nowMs) => {
      this.#isScheduled = false;
      this.#frame(nowMs);
    });
  };

  /**
   * A fetch or a job has ended. A software renderer holds back animation frames while it compiles the sky's shaders, so
   * until there is ground in the picture, frames do not wait for those.
   */
  #takeResult = (): void => {
    if (this.session?.surface.software && !document.hidden) {
      const [, , triangles = 0] = this.session.player.stats();
      if (triangles <= SKY_TRIANGLES) this.#frame(performance.now());
    }
    this.wake();
  };

  #frame(nowMs: number): void {
    const { session } = this;
    if (!session || session.surface.gl.isContextLost()) return;
    const { player, surface } = session;
    const elapsedMs = nowMs - (this.#lastFrameMs ?? nowMs - 16);
    this.frameMs += (elapsedMs - this.frameMs) * Math.min(elapsedMs / 300, 1);
    this.#lastFrameMs = undefined;
    try {
      const hasMoved = this.#input.apply(player, elapsedMs / 1000);
      session.frame(nowMs);
      if (player.restless()) {
        this.#lastFrameMs = nowMs;
        this.wake();
      }
      if (hasMoved) this.#audience.tell("camera");
      const [, pending] = player.stats();
      const hasJustLoaded = !pending && !this.#wasLoaded;
      this.#wasLoaded = !pending;
      if (hasJustLoaded) this.#audience.tell("loaded");
    } catch (why) {
      if (!surface.gl.isContextLost()) this.#giveUp(why);
    }
  }

  close(): void {
    this.#end.abort();
    this.session?.close();
    this.session = undefined;
  }
}
