// A site's `farfield-bench.js`, which a page with `?bench` loads. It flies the path of `native/bench.rs`, and gives the
// same report. Its address never changes, so it may meet the player of an earlier release.

import type { Camera, Quality, World } from "./farfield.d.ts";

/** The frames of a flight on a graphics card, and without one. */
const [CARD_FRAMES, SOFTWARE_FRAMES] = [360, 12];
const MOST_FRAMES = 100_000;

const QUALITIES: Quality[] = ["low", "medium", "high"];

/** How long the driver is given to answer the last timer queries. */
const QUERY_PATIENCE_MS = 2000;

/** What a player shows of itself. */
export interface Probe {
  surface: { gl: WebGLRenderingContext; renderer: string; software: boolean };
  player: { listPrograms(): void };
  onSpan?: (name: string) => void;
  onProgram?: (name: string, compileMs: number) => void;
}

/** Times are in milliseconds. */
interface Report {
  renderer: string;
  quality: string;
  size: [number, number];
  frames: number;
  frame_ms: { p50: number; p90: number; p99: number; max: number };
  triangles: number;
  draw_calls: number;
  gpu_ms: { phase: string; ms: number }[] | null;
  compile_ms: { shader: string; ms: number }[];
}

/** `EXT_disjoint_timer_query`. */
interface TimerQueries {
  TIME_ELAPSED_EXT: number;
  QUERY_RESULT_EXT: number;
  QUERY_RESULT_AVAILABLE_EXT: number;
  GPU_DISJOINT_EXT: number;
  createQueryEXT(): WebGLQuery;
  beginQueryEXT(target: number, query: WebGLQuery): void;
  endQueryEXT(target: number): void;
  getQueryObjectEXT(query: WebGLQuery, name: number): number | boolean;
}

declare global {
  interface Window {
    /** Set when the benchmark has ended. */
    farfieldBench?: Report | { error: string };
  }
}

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Times spans of GL's work on the graphics card itself, one after another. */
class Timer {
  #gl: WebGLRenderingContext;
  #queries: TimerQueries | null;
  #spans: { phase: string; query: WebGLQuery }[] = [];
  #isRunning = false;

  constructor(gl: WebGLRenderingContext) {
    this.#gl = gl;
    this.#queries = gl.getExtension("EXT_disjoint_timer_query");
    // Asking clears the flag.
    if (this.#queries) gl.getParameter(this.#queries.GPU_DISJOINT_EXT);
  }

  /** Ends the span that is running, and begins another unless `phase` is empty. */
  begin(phase: string): void {
    const queries = this.#queries;
    if (this.#isRunning) queries?.endQueryEXT(queries.TIME_ELAPSED_EXT);
    this.#isRunning = !!phase;
    if (!queries || !phase) return;
    const query = queries.createQueryEXT();
    queries.beginQueryEXT(queries.TIME_ELAPSED_EXT, query);
    this.#spans.push({ phase, query });
  }

  /** Each phase's mean over so many frames. `null` without timers, or if the card says that they were disturbed. */
  async means(frames: number): Promise<Report["gpu_ms"]> {
    const [queries, last] = [this.#queries, this.#spans.at(-1)];
    if (!queries || !last) return null;
    const isAnswered = () => queries.getQueryObjectEXT(last.query, queries.QUERY_RESULT_AVAILABLE_EXT);
    for (let waitedMs = 0; !isAnswered() && waitedMs < QUERY_PATIENCE_MS; waitedMs += 20) await sleep(20);
    if (!isAnswered() || this.#gl.getParameter(queries.GPU_DISJOINT_EXT)) return null;
    const sums = new Map<string, number>();
    for (const { phase, query } of this.#spans) {
      sums.set(phase, (sums.get(phase) ?? 0) + Number(queries.getQueryObjectEXT(query, queries.QUERY_RESULT_EXT)) / 1e6);
    }
    return [...sums].map(([phase, ms]) => ({ phase, ms: ms / frames }));
  }
}

/** The camera at that share of the path: a circle to the right, at the first view's height over the ground. */
function onPath(start: Camera, share: number): Camera {
  const [x, height, z] = start.position;
  const radius = Math.min(Math.max(height * 4, 20), 1000);
  const heading = start.heading + 360 * share;
  const [from, to] = [(start.heading * Math.PI) / 180, (heading * Math.PI) / 180];
  const position: Camera["position"] = [x + radius * (Math.cos(from) - Math.cos(to)), height, z + radius * (Math.sin(from) - Math.sin(to))];
  return { ...start, position, heading, mode: "fly" };
}

async function fly(world: World, probe: Probe, frames: number): Promise<Report> {
  const { gl, renderer } = probe.surface;
  const [start, timer, timesMs] = [world.camera, new Timer(gl), [] as number[]];
  /** Resolves to the time of the next frame. */
  const draw = (camera: Camera, isTimed: boolean) =>
    new Promise<number>((resolve) => {
      let beganMs = 0;
      probe.onSpan = (name) => {
        if (name === "streaming") return void (beganMs = performance.now());
        if (isTimed) timer.begin(name);
        if (name) return;
        // Reading a pixel waits until the frame is finished.
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
        resolve(performance.now() - beganMs);
      };
      world.camera = camera;
    });

  // A driver may finish compiling a program only when that is first drawn with.
  await draw(onPath(start, 0.001), false);
  let [triangles, drawCalls] = [0, 0];
  for (let frame = 1; frame <= frames; frame++) {
    timesMs.push(await draw(onPath(start, frame / frames), true));
    triangles += world.stats().triangles;
    drawCalls += world.stats().drawCalls;
  }
  const size: Report["size"] = [gl.drawingBufferWidth, gl.drawingBufferHeight];
  probe.onSpan = undefined;
  world.camera = start;

  const compile_ms: Report["compile_ms"] = [];
  probe.onProgram = (shader, ms) => compile_ms.push({ shader, ms });
  probe.player.listPrograms();
  timesMs.sort((a, b) => a - b);
  const at = (share: number) => timesMs[Math.round((frames - 1) * share)]!;
  return {
    renderer,
    quality: world.quality,
    size,
    frames,
    frame_ms: { p50: at(0.5), p90: at(0.9), p99: at(0.99), max: at(1) },
    triangles: Math.floor(triangles / frames),
    draw_calls: Math.floor(drawCalls / frames),
    gpu_ms: await timer.means(frames),
    compile_ms,
  };
}

function describe({ renderer, quality, size, frames, frame_ms, triangles, draw_calls, gpu_ms, compile_ms }: Report, isSoftware: boolean): string {
  const row = (name: string, ms: number) => `  ${name.padEnd(16)}${ms.toFixed(2).padStart(9)} ms`;
  const [p50, p90, p99, max] = Object.values(frame_ms).map((ms) => ms.toFixed(1));
  return [
    `Renderer: ${renderer}`,
    ...(isSoftware ? ["This renderer is software, so its times say little about a graphics card."] : []),
    `${frames} frames of ${size.join(" x ")} on ${quality}, each with about ${triangles} triangles in ${draw_calls} draws`,
    `Frame time: median ${p50} ms (${(1000 / frame_ms.p50).toFixed(1)} a second), 90th percentile ${p90}, 99th ${p99}, slowest ${max}`,
    `GPU time in a frame:${gpu_ms ? "" : " this browser has no timers"}`,
    ...(gpu_ms ?? []).map(({ phase, ms }) => row(phase, ms)),
    `Compile time of ${compile_ms.length} programs, which compile together:`,
    ...compile_ms.map(({ shader, ms }) => row(shader, ms)),
  ].join("\n");
}

/** Waits for the first view, and flies the path. It throws if the link asks for something that there is not. */
async function measure(world: World & { probe: Probe }, asked: URLSearchParams, say: (progress: string) => void): Promise<Report> {
  const frames = Number(asked.get("frames") ?? (world.probe.surface.software ? SOFTWARE_FRAMES : CARD_FRAMES));
  if (!Number.isInteger(frames) || frames < 1 || frames > MOST_FRAMES) throw `frames must be a whole number from 1 to ${MOST_FRAMES}`;
  const quality = QUALITIES.find((name) => name === (asked.get("quality") ?? "high").toLowerCase());
  if (!quality) throw `quality must be one of ${QUALITIES.join(", ")}`;
  const view = asked.get("view");
  if (view !== null && !world.views.includes(view)) throw `there is no view "${view}"; the views are ${JSON.stringify(world.views)}`;

  say("The benchmark is loading…");
  const qualityBefore = world.quality;
  world.quality = quality;
  world.playsDay = false;
  do await sleep(300);
  while (world.stats().pending);

  say("The benchmark is flying…");
  const interrupted = new Promise<undefined>((resolve) => world.addEventListener("ready", () => resolve(undefined)));
  const report = await Promise.race([fly(world, world.probe, frames), interrupted]);
  if (!report) throw "it was cut short by a lost context or a new version. Reload the page to run it again";
  world.quality = qualityBefore;
  return report;
}

/** Shows the report, or why there is none, on the page and in the console. */
export async function bench(world: World & { probe: Probe }, asked: URLSearchParams): Promise<void> {
  const panel = document.body.appendChild(document.createElement("pre"));
  panel.id = "bench";
  panel.style.cssText = "max-height:85%;overflow:auto;white-space:pre-wrap";
  // The world would take the wheel for its camera, and the report could not be scrolled.
  panel.onwheel = (event) => event.stopPropagation();
  const result = await measure(world, asked, (progress) => (panel.textContent = progress)).catch((why: unknown) => ({ error: `${why}` }));
  if ("error" in result) panel.textContent = `The benchmark cannot run: ${result.error}`;
  else panel.textContent = asked.get("bench") === "json" ? JSON.stringify(result, null, 2) : describe(result, world.probe.surface.software);
  console.log(panel.textContent);
  window.farfieldBench = result;
}
