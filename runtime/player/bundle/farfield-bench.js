const [CARD_FRAMES, SOFTWARE_FRAMES] = [360, 12];
const MOST_FRAMES = 1e5;
const QUALITIES = ["low", "medium", "high"];
const QUERY_PATIENCE_MS = 2e3;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
class Timer {
  #gl;
  #queries;
  #spans = [];
  #isRunning = false;
  constructor(gl) {
    this.#gl = gl;
    this.#queries = gl.getExtension("EXT_disjoint_timer_query");
    if (this.#queries) gl.getParameter(this.#queries.GPU_DISJOINT_EXT);
  }
  /** Ends the span that is running, and begins another unless `phase` is empty. */
  begin(phase) {
    const queries = this.#queries;
    if (this.#isRunning) queries?.endQueryEXT(queries.TIME_ELAPSED_EXT);
    this.#isRunning = !!phase;
    if (!queries || !phase) return;
    const query = queries.createQueryEXT();
    queries.beginQueryEXT(queries.TIME_ELAPSED_EXT, query);
    this.#spans.push({ phase, query });
  }
  /** Each phase's mean over so many frames. `null` without timers, or if the card says that they were disturbed. */
  async means(frames) {
    const [queries, last] = [this.#queries, this.#spans.at(-1)];
    if (!queries || !last) return null;
    const isAnswered = () => queries.getQueryObjectEXT(last.query, queries.QUERY_RESULT_AVAILABLE_EXT);
    for (let waitedMs = 0; !isAnswered() && waitedMs < QUERY_PATIENCE_MS; waitedMs += 20) await sleep(20);
    if (!isAnswered() || this.#gl.getParameter(queries.GPU_DISJOINT_EXT)) return null;
    const sums = /* @__PURE__ */ new Map();
    for (const { phase, query } of this.#spans) {
      sums.set(phase, (sums.get(phase) ?? 0) + Number(queries.getQueryObjectEXT(query, queries.QUERY_RESULT_EXT)) / 1e6);
    }
    return [...sums].map(([phase, ms]) => ({ phase, ms: ms / frames }));
  }
}
function onPath(start, share) {
  const [x, height, z] = start.position;
  const radius = Math.min(Math.max(height * 4, 20), 1e3);
  const heading = start.heading + 360 * share;
  const [from, to] = [start.heading * Math.PI / 180, heading * Math.PI / 180];
  const position = [x + radius * (Math.cos(from) - Math.cos(to)), height, z + radius * (Math.sin(from) - Math.sin(to))];
  return { ...start, position, heading, mode: "fly" };
}
async function fly(world, probe, frames) {
  const { gl, renderer } = probe.surface;
  const [start, timer, timesMs] = [world.camera, new Timer(gl), []];
  const draw = (camera, isTimed) => new Promise((resolve) => {
    let beganMs = 0;
    probe.onSpan = (name) => {
      if (name === "streaming") return void (beganMs = performance.now());
      if (isTimed) timer.begin(name);
      if (name) return;
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
      resolve(performance.now() - beganMs);
    };
    world.camera = camera;
  });
  await draw(onPath(start, 1e-3), false);
  let [triangles, drawCalls] = [0, 0];
  for (let frame = 1; frame <= frames; frame++) {
    timesMs.push(await draw(onPath(start, frame / frames), true));
    triangles += world.stats().triangles;
    drawCalls += world.stats().drawCalls;
  }
  const size = [gl.drawingBufferWidth, gl.drawingBufferHeight];
  probe.onSpan = void 0;
  world.camera = start;
  const compile_ms = [];
  probe.onProgram = (shader, ms) => compile_ms.push({ shader, ms });
  probe.player.listPrograms();
  timesMs.sort((a, b) => a - b);
  const at = (share) => timesMs[Math.round((frames - 1) * share)];
  return {
    renderer,
    quality: world.quality,
    size,
    frames,
    frame_ms: { p50: at(0.5), p90: at(0.9), p99: at(0.99), max: at(1) },
    triangles: Math.floor(triangles / frames),
    draw_calls: Math.floor(drawCalls / frames),
    gpu_ms: await timer.means(frames),
    compile_ms
  };
}
function describe({ renderer, quality, size, frames, frame_ms, triangles, draw_calls, gpu_ms, compile_ms }, isSoftware) {
  const row = (name, ms) => `  ${name.padEnd(16)}${ms.toFixed(2).padStart(9)} ms`;
  const [p50, p90, p99, max] = Object.values(frame_ms).map((ms) => ms.toFixed(1));
  return [
    `Renderer: ${renderer}`,
    ...isSoftware ? ["This renderer is software, so its times say little about a graphics card."] : [],
    `${frames} frames of ${size.join(" x ")} on ${quality}, each with about ${triangles} triangles in ${draw_calls} draws`,
    `Frame time: median ${p50} ms (${(1e3 / frame_ms.p50).toFixed(1)} a second), 90th percentile ${p90}, 99th ${p99}, slowest ${max}`,
    `GPU time in a frame:${gpu_ms ? "" : " this browser has no timers"}`,
    ...(gpu_ms ?? []).map(({ phase, ms }) => row(phase, ms)),
    `Compile time of ${compile_ms.length} programs, which compile together:`,
    ...compile_ms.map(({ shader, ms }) => row(shader, ms))
  ].join("\n");
}
async function measure(world, asked, say) {
  const frames = Number(asked.get("frames") ?? (world.probe.surface.software ? SOFTWARE_FRAMES : CARD_FRAMES));
  if (!Number.isInteger(frames) || frames < 1 || frames > MOST_FRAMES) throw `frames must be a whole number from 1 to ${MOST_FRAMES}`;
  const quality = QUALITIES.find((name) => name === (asked.get("quality") ?? "high").toLowerCase());
  if (!quality) throw `quality must be one of ${QUALITIES.join(", ")}`;
  const view = asked.get("view");
  if (view !== null && !world.views.includes(view)) throw `there is no view "${view}"; the views are ${JSON.stringify(world.views)}`;
  say("The benchmark is loading\u2026");
  const qualityBefore = world.quality;
  world.quality = quality;
  world.playsDay = false;
  do
    await sleep(300);
  while (world.stats().pending);
  say("The benchmark is flying\u2026");
  const interrupted = new Promise((resolve) => world.addEventListener("ready", () => resolve(void 0)));
  const report = await Promise.race([fly(world, world.probe, frames), interrupted]);
  if (!report) throw "it was cut short by a lost context or a new version. Reload the page to run it again";
  world.quality = qualityBefore;
  return report;
}
async function bench(world, asked) {
  const panel = document.body.appendChild(document.createElement("pre"));
  panel.id = "bench";
  panel.style.cssText = "max-height:85%;overflow:auto;white-space:pre-wrap";
  panel.onwheel = (event) => event.stopPropagation();
  const result = await measure(world, asked, (progress) => panel.textContent = progress).catch((why) => ({ error: `${why}` }));
  if ("error" in result) panel.textContent = `The benchmark cannot run: ${result.error}`;
  else panel.textContent = asked.get("bench") === "json" ? JSON.stringify(result, null, 2) : describe(result, world.probe.surface.software);
  console.log(panel.textContent);
  window.farfieldBench = result;
}
export {
  bench
};
