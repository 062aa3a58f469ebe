// Runs the engine's jobs in Web Workers. They share no memory, so the page needs no special headers.

import { instantiate } from "./generated/engine.js";
import type { Engine } from "./engine.d.ts";
import type { Report } from "./faults.ts";
import { Watchdog, backOff } from "./timing.ts";

const MAX_WORKERS = 6;
/** With a second job waiting, a worker does not idle while the page draws a frame. */
const JOBS_EACH = 3;
/** A software renderer holds the page up for a second at a time. */
const JOBS_EACH_IN_SOFTWARE = 12;
/** A job that has thrown this often is itself at fault, and not the memory of some worker. */
const MAX_THROWS = 3;

/** The result of a job, or what it threw. */
type Answer = Uint8Array | string;

type Modules = [first: WebAssembly.Module, deferred?: WebAssembly.Module];

interface Job {
  message: Uint8Array;
  throws: number;
  resolve(result: Uint8Array): void;
  reject(why: string): void;
}

export class Workers {
  /** Each worker that is not known to be dead, with its jobs. It answers them in order. */
  #queues = new Map<Worker, Job[]>();
  /** Jobs that have found no worker. */
  #unassigned: Job[] = [];
  #modules?: Modules;
  /** The deaths that have held up work since any worker last answered. */
  #setbacks = 0;

  /** `wake` hears that there is room for jobs again. */
  constructor(script: string, signal: AbortSignal, report: Report, wake: () => void) {
    // A worker's own script cannot come from another origin, but may import from one.
    if (new URL(script).origin !== origin) script = URL.createObjectURL(new Blob([`import"${script}"`], { type: "text/javascript" }));
    signal.addEventListener("abort", () => this.#queues.forEach((_, worker) => worker.terminate()));
    const answered = () => {
      this.#setbacks = 0;
      report(this);
    };
    const keepOneRunning = async () => {
      for (let tries = 0; !signal.aborted; await backOff(tries++)) {
        const jobs: Job[] = [];
        let worker!: Worker;
        try {
          worker = new Worker(script, { type: "module" });
          this.#queues.set(worker, jobs);
          if (this.#modules) worker.postMessage(this.#modules);
          this.#unassigned.splice(0).forEach(this.#assign);
          if (tries) wake();
          await passResults(worker, jobs, tries, signal, answered);
        } catch (why) {
          worker?.terminate();
          this.#queues.delete(worker);
          jobs.forEach(this.#assign);
          const holdsUpWork = jobs.length || !this.#queues.size;
          if (holdsUpWork && this.#setbacks++) report(this, "The land could not be built. Trying again…", `a worker: ${why}`);
        }
      }
    };
    const count = Math.min(Math.max(navigator.hardwareConcurrency - 1, 2), MAX_WORKERS);
    Array.from({ length: count || 2 }, keepOneRunning);
  }

  /** Later jobs run with these. */
  begin(...modules: Modules): void {
    this.#modules = modules;
    this.#queues.forEach((_, worker) => worker.postMessage(modules));
  }

  hasRoom(isSoftware: boolean): boolean {
    return [...this.#queues.values()].some((jobs) => jobs.length < (isSoftware ? JOBS_EACH_IN_SOFTWARE : JOBS_EACH));
  }

  run(message: Uint8Array): Promise<Uint8Array> {
    return new Promise((resolve, reject) => this.#assign({ message, throws: 0, resolve, reject }));
  }

  #assign = (job: Job): void => {
    const [worker, jobs = this.#unassigned] = [...this.#queues].sort(([, a], [, b]) => a.length - b.length)[0] ?? [];
    jobs.push(job);
    worker?.postMessage(job.message);
  };
}

/** Passes on a worker's results, and rejects when it dies. `jobs` then holds those to run again. */
function passResults(worker: Worker, jobs: Job[], tries: number, signal: AbortSignal, answered: () => void): Promise<never> {
  return new Promise((_, reject) => {
    const die = (why: string) => {
      watchdog.stop();
      worker.onmessage = null;
      reject(why);
    };
    // A worker that the system has ended says nothing. A sound one may work for longer than a server may be silent.
    const watchdog = new Watchdog(tries + 2, die, () => !jobs.length && !signal.aborted);
    worker.onerror = ({ message }) => die(message || "it did not start");
    worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      if (typeof data === "string") {
        if (++jobs[0]!.throws === MAX_THROWS) jobs.shift()!.reject(data);
        // After a trap, the state of its instance cannot be trusted.
        return die(data);
      }
      jobs.shift()!.resolve(data);
      watchdog.reset();
      answered();
    };
  });
}

async function instantiateAll([first, deferred]: Modules): ReturnType<typeof instantiate> {
  const engine = await instantiate(first);
  if (deferred) await linkDeferred(deferred, engine);
  return engine;
}

/** `a` is the linker's `IMPORT_MODULE`. */
export const linkDeferred = (module: WebAssembly.Module, engine: Engine) => WebAssembly.instantiate(module, { a: engine.wasm });

/** A worker's side: a message is a job, or the modules to run those after it with. */
export function serveJobs(): void {
  let engine: ReturnType<typeof instantiate>;
  onmessage = ({ data }: MessageEvent<Modules | Uint8Array>) => {
    if (!(data instanceof Uint8Array)) return void (engine = instantiateAll(data));
    const answer = ({ runJob }: Awaited<typeof engine>) => {
      try {
        const result = runJob(data);
        postMessage(result, { transfer: [result.buffer] });
      } catch (why) {
        postMessage(`${why}`);
      }
    };
    engine.then(answer, reportError);
  };
}
