// Runs the engine's jobs in Web Workers. They share no memory, so the page needs no special headers.

import { instantiate } from "./generated/engine.js";

const MAX_WORKERS = 6;
/** With a second job waiting, a worker does not idle while the page draws a frame. */
const JOBS_EACH = 3;
/** A software renderer holds the page up for a second at a time. */
const JOBS_EACH_IN_SOFTWARE = 12;

interface Waiting {
  resolve(result: Uint8Array): void;
  reject(why: string): void;
}

interface Lane {
  worker: Worker;
  /** A worker answers in order. */
  waiting: Waiting[];
  broken?: string;
}

export class Workers {
  #lanes: Lane[];

  constructor(script: string, signal: AbortSignal) {
    // A worker's own script cannot come from another origin, but may import from one.
    if (new URL(script).origin !== origin) script = URL.createObjectURL(new Blob([`import"${script}"`], { type: "text/javascript" }));
    const count = Math.min(Math.max(navigator.hardwareConcurrency - 1, 2), MAX_WORKERS);
    this.#lanes = Array.from({ length: count || 2 }, () => {
      const lane: Lane = { worker: new Worker(script, { type: "module" }), waiting: [] };
      lane.worker.onmessage = ({ data }: MessageEvent<Uint8Array>) => lane.waiting.shift()?.resolve(data);
      lane.worker.onerror = ({ message }) => {
        const why = (lane.broken = message || "a worker did not start");
        lane.waiting.splice(0).forEach((job) => job.reject(why));
      };
      signal.addEventListener("abort", () => lane.worker.terminate());
      return lane;
    });
  }

  begin(module: WebAssembly.Module): void {
    this.#lanes.forEach((lane) => lane.worker.postMessage(module));
  }

  hasRoom(isSoftware: boolean): boolean {
    return this.#lanes.some((lane) => lane.waiting.length < (isSoftware ? JOBS_EACH_IN_SOFTWARE : JOBS_EACH));
  }

  run(job: Uint8Array): Promise<Uint8Array> {
    const lane = this.#lanes.reduce((a, b) => (b.waiting.length < a.waiting.length ? b : a));
    return new Promise((resolve, reject) => {
      if (lane.broken) return reject(lane.broken);
      lane.waiting.push({ resolve, reject });
      lane.worker.postMessage(job);
    });
  }
}

/** A worker's side: a message is a job, or the module to run those after it with. */
export function serveJobs(): void {
  let engine: ReturnType<typeof instantiate>;
  onmessage = ({ data }: MessageEvent<WebAssembly.Module | Uint8Array>) => {
    if (!(data instanceof Uint8Array)) return void (engine = instantiate(data));
    const answer = ({ runJob }: Awaited<typeof engine>) => {
      const result = runJob(data);
      postMessage(result, { transfer: [result.buffer] });
    };
    engine.then(answer).catch(reportError);
  };
}
