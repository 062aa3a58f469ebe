// Keeps a scene playing in an element: through new versions, lost contexts and lost servers.

import { instantiate } from "./generated/engine.js";
import { type Surface, isPhone, openCanvas } from "./canvas.ts";
import { type DeferredScript, loadDeferred } from "./deferred.ts";
import type { Events } from "./farfield.d.ts";
import { gatherFaults } from "./faults.ts";
import { Input } from "./input.ts";
import { type Early, Network } from "./network.ts";
import { type Services, Session } from "./session.ts";
import { sleep } from "./timing.ts";
import { type Addresses, type Version, follower, watchMs } from "./versions.ts";
import { Workers } from "./workers.ts";

/** Between two tries at a new context: a browser may refuse one for a while after it has taken the last. */
const RECOVERY_MS = 600;

/** A picture with no more than this has only the sky, and its suns and moons. */
export const SKY_TRIANGLES = 32;

/** Frames in which only time moves come no sooner than this: 30 a second, less what a screen's clock may jitter by. */
const IDLE_FRAME_MS = 33;

/** Between two tries at the first picture, which waits for the sky's shader. */
const FIRST_PICTURE_MS = 4;

/** As `NextFrame` in `playback.rs`. */
const enum NextFrame {
  Never,
  AtIdleRate,
  AtOnce,
}

export interface Audience {
  tell(type: keyof Events, message?: string, details?: string): void;
  /** Sets up the camera and the sky of `stage.session`, which takes over from `last`. */
  greet(last?: Session): void;
  /** Starts the deferred script of a session. */
  extend(session: Session, script: DeferredScript): Promise<void>;
  /** A version has come from another release. */
  outdate(script: string): void;
}

export class Stage {
  session?: Session;
  /** Of the sessions before this one. */
  earlierFrames = 0;
  frameMs = 16;
  readonly ready: Promise<void>;
  readonly element: HTMLElement;
  readonly input: Input;
  readonly network: Network;
  /** Whether a script waits for the deferred part, which is then fetched without waiting for the ground. */
  isAwaited = false;
  #extended?: Session;
  #workers!: Workers;
  #audience: Audience;
  #end = new AbortController();
  #isScheduled = false;
  #isInView = true;
  #lastFrameMs?: number;
  /** The next frame comes no sooner, unless the visitor does something. */
  #earliestMs = 0;
  /** Goes on in a new context, which is multisampled. It is `undefined` while a context is being opened. */
  #multisample?: () => void;
  #wasLoaded = false;

  constructor(element: HTMLElement, page: URL, addresses: Addresses, early: Early, audience: Audience) {
    const { signal } = this.#end;
    this.element = element;
    this.#audience = audience;
    this.network = new Network(page, early, this.report);
    this.input = new Input(element, page, this.wake, signal);
    const resizing = new ResizeObserver(this.wake);
    const scrolling = new IntersectionObserver((changes) => {
      this.#isInView = changes.pop()!.isIntersecting;
      this.wake();
    });
    for (const observer of [resizing, scrolling]) {
      observer.observe(element);
      signal.addEventListener("abort", () => observer.disconnect());
    }
    // A window that moves to another screen changes its pixel ratio, and not its size.
    for (const type of ["resize", "visibilitychange"]) addEventListener(type, this.wake, { signal });
    this.ready = this.#start(this.network, addresses, !isPhone() && !/quality=(low|medium)/.test(page.href));
    this.ready.catch(this.#giveUp);
  }

  report = gatherFaults((summary, details) => this.#end.signal.aborted || this.#audience.tell("message", summary, details));

  /** What the player throws itself is a sentence, and a driver's log may follow its colon. */
  #giveUp = (why: unknown, what = "shown") => {
    const cause = typeof why === "string" ? why.split(":")[0] : "the player has stopped";
    this.report(this, `This world cannot be ${what}: ${cause}.`, why);
  };

  async #start(network: Network, addresses: Addresses, antialias: boolean): Promise<void> {
    const { signal } = this.#end;
    const look = follower(network, addresses, signal, this.#audience.outdate);
    const workers = (this.#workers = new Workers(import.meta.url, signal, this.report, this.#takeResult));
    const services: Services = { network, workers, lostContexts: 0, wake: this.#takeResult, report: this.report };
    let shown: Version;
    const open = async (version?: Version, surface?: Surface) => {
      if (!version) return;
      this.#multisample = undefined;
      const [, module] = version;
      const engine = await instantiate(module);
      signal.throwIfAborted();
      const session = new Session(engine, surface ?? openCanvas(antialias), version, services);
      workers.begin(module);
      shown = version;
      await this.#takeOver(session);
      this.#multisample = () => {
        antialias = true;
        open(shown).catch(this.#giveUp);
      };
    };
    // The first context is made while the module is on its way, once the manifest has been asked for.
    await open(...(await Promise.all([look(), sleep(20).then(() => openCanvas(antialias))])));
    let lost: Session | undefined;
    this.#repeat(RECOVERY_MS, async () => {
      if (!this.session!.surface.gl.isContextLost()) return;
      if (lost !== this.session) services.lostContexts++;
      [lost, antialias] = [this.session, false];
      await open(shown);
    });
    const pauseMs = watchMs(addresses.pointer);
    if (pauseMs) this.#repeat(pauseMs, () => look().then(open));
  }

  async #repeat(pauseMs: number, work: () => Promise<unknown>): Promise<void> {
    for (await sleep(pauseMs); !this.#end.signal.aborted; await sleep(pauseMs)) {
      if (!document.hidden) await work().catch((why: unknown) => this.#giveUp(why, "updated"));
    }
  }

  /** Settles with the first picture, which is drawn even if it is out of view. */
  async #takeOver(session: Session): Promise<void> {
    const [last, { player }] = [this.session, session];
    this.session = session;
    this.earlierFrames += last?.player.stats()[0] ?? 0;
    this.#audience.greet(last);
    last?.close();
    this.element.append(session.surface.canvas);
    this.report(last);
    this.report(this);
    while (this.session === session && this.#frame(performance.now(), true) && !player.stats()[0]) await sleep(FIRST_PICTURE_MS);
    this.#audience.tell("ready");
  }

  async #extend(session: Session): Promise<void> {
    this.#extended = session;
    try {
      await this.#audience.extend(session, await loadDeferred(session, this.network, this.#workers));
    } catch (why) {
      if (!session.signal.aborted) this.#giveUp(why, "explored");
    }
    session.isInteractive = true;
    this.wake();
  }

  /** Asks for a frame. A still picture is not drawn again, and a hidden tab gets no frames. */
  wake = (): void => {
    this.#earliestMs = 0;
    this.#schedule();
  };

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    requestAnimationFrame((nowMs) => {
      this.#isScheduled = false;
      if (nowMs < this.#earliestMs) this.#schedule();
      else this.#frame(nowMs);
    });
  }

  /**
   * A fetch or a job has ended. A software renderer holds back animation frames while it compiles the sky's shaders, so
   * until there is ground in the picture, frames do not wait for those.
   */
  #takeResult = (): void => {
    if (this.session?.surface.software && !document.hidden) {
      const [, , triangles = 0] = this.session.player.stats();
      if (triangles <= SKY_TRIANGLES) this.#frame(performance.now());
    }
    this.#schedule();
  };

  /** Returns whether the session can go on. */
  #frame(nowMs: number, isInView = this.#isInView): boolean {
    const { session } = this;
    if (!session || session.surface.gl.isContextLost()) return false;
    const { player, surface } = session;
    const elapsedMs = Math.max(nowMs - (this.#lastFrameMs ?? nowMs - 16), 0);
    this.frameMs += (elapsedMs - this.frameMs) * Math.min(elapsedMs / 300, 1);
    this.#lastFrameMs = undefined;
    try {
      const hasMoved = this.input.apply(player, elapsedMs / 1000);
      session.frame(isInView);
      const next: NextFrame = player.nextFrame();
      this.#earliestMs = next === NextFrame.AtIdleRate ? nowMs + IDLE_FRAME_MS : 0;
      if (next === NextFrame.AtOnce || (next === NextFrame.AtIdleRate && this.#isInView)) {
        this.#lastFrameMs = nowMs;
        this.#schedule();
      }
      // A canvas keeps the samples that it was made with.
      if (player.isOnHigh() && !surface.antialias && !surface.software) this.#multisample?.();
      if (hasMoved) this.#audience.tell("camera");
      session.onFrame?.();
      const [, pending, triangles = 0] = player.stats();
      if (this.#extended !== session && (triangles > SKY_TRIANGLES || !pending || this.isAwaited)) this.#extend(session);
      const isLoaded = !pending && session.isInteractive;
      const hasJustLoaded = isLoaded && !this.#wasLoaded;
      this.#wasLoaded = isLoaded;
      if (hasJustLoaded) this.#audience.tell("loaded");
      return true;
    } catch (why) {
      if (!surface.gl.isContextLost()) this.#giveUp(why);
      return false;
    }
  }

  close(): void {
    this.#end.abort();
    this.session?.close();
    this.session = undefined;
  }
}
