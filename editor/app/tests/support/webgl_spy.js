// Measures a player's frames from outside, by wrapping WebGL, so it serves any release. It runs before the page's scripts.

const prototype = WebGLRenderingContext.prototype;
/** WebGL's own methods. The spy's calls go through these, and are not counted. */
const raw = {};

const spy = (window.spy = {
  /** While this is set, nothing is drawn, so that a software renderer loads as quickly as a card. */
  skipsDraws: false,
  /** Shaders that are compiled while this is set can count their texture reads. */
  instrumentsShaders: false,
  programs: 0,
  /** The draws of all frames so far. */
  draws: 0,
  turn,
});

let gl, calls, triangles, onFrame;
/** Whether the bound program draws an impostor atlas. That happens only once, so it is never skipped. */
let drawsAtlas;
const atlasPrograms = new Set();
/** The texture reads of this frame, or `undefined` unless they are being counted. */
let reads;

function wrap(owner, name) {
  const method = owner[name];
  return function (...given) {
    calls++;
    if (name === "linkProgram") spy.programs++;
    if (name === "useProgram") drawsAtlas = atlasPrograms.has(given[0]);
    if (name === "getUniformLocation" && given[1] === "u_half" && method.apply(this, given)) drawsAtlas = atlasPrograms.add(given[0]);
    if (name === "getExtension") return wrapExtension(method.apply(this, given));
    if (name === "shaderSource" && spy.instrumentsShaders) given[1] = instrumented(given[1]);
    if (reads !== undefined && name === "bindFramebuffer") collectReads();
    if (reads !== undefined && name === "clear") given[0] &= ~gl.COLOR_BUFFER_BIT;
    if (!/^draw(Elements|Arrays)/.test(name)) return method.apply(this, given);
    spy.draws++;
    triangles += (given[1] / 3) * (given[4] ?? 1);
    if (reads !== undefined && !drawsAtlas) drawCounting(() => method.apply(this, given));
    else if (!spy.skipsDraws || drawsAtlas) method.apply(this, given);
  };
}

function wrapExtension(extension) {
  if (extension && !Object.keys(extension).length) {
    for (const name in extension) if (typeof extension[name] === "function") extension[name] = wrap(extension, name);
  }
  return extension;
}

for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
  if (typeof value !== "function" || name === "constructor") continue;
  raw[name] = (...given) => value.apply(gl, given);
  prototype[name] = wrap(prototype, name);
}

const { getContext } = HTMLCanvasElement.prototype;
HTMLCanvasElement.prototype.getContext = function (kind, options) {
  // Reads are counted for each pixel, which multisampling would blur.
  const context = getContext.call(this, kind, spy.instrumentsShaders ? { ...options, antialias: false } : options);
  if (kind === "webgl") gl = context;
  return context;
};

/** A fragment shader that writes how many reads it has made while `u_counts` is set, spread over three channels. */
function instrumented(source) {
  if (!source.includes("gl_FragColor")) return source;
  const counted = source
    .replace(/\b(texture2D\w*)\(/g, "count_() * $1(")
    .replace(/\bdiscard;/g, "{ is_gone_ = true; if (u_counts == 0.0) discard; }")
    .replace(/\bvoid main\(\)/, "void main_()");
  const counter = `
    uniform highp float u_counts;
    highp float reads_ = 0.0;
    bool is_gone_ = false;
    highp float count_() { reads_ += float(!is_gone_); return 1.0; }`;
  const output = "gl_FragColor = vec4(floor((reads_ + vec3(0.0, 1.0, 2.0) + 0.5) / 3.0) / 255.0, 1.0)";
  return `${counted.replace(/^#define o_colour.*$/m, `$&${counter}`)}\nvoid main() { main_(); if (u_counts > 0.0) ${output}; }`;
}

/** The size of what has been counted into the bound framebuffer. */
let counted;

/** Adds a draw's reads to the framebuffer's colours, and then draws it again for its depth alone. */
function drawCounting(draw) {
  const state = (name) => raw.getParameter(gl[name]);
  const toggle = (name, isOn) => (isOn ? raw.enable : raw.disable)(gl[name]);
  const [writesDepth, blends, covers, scissors] = ["DEPTH_WRITEMASK", "BLEND", "SAMPLE_ALPHA_TO_COVERAGE", "SCISSOR_TEST"].map(state);
  if (!counted) {
    toggle("SCISSOR_TEST", false);
    raw.clearColor(0, 0, 0, 0);
    raw.clear(gl.COLOR_BUFFER_BIT);
    toggle("SCISSOR_TEST", scissors);
  }
  const [x, y, width, height] = state("VIEWPORT");
  counted = [Math.max(counted?.[0] ?? 0, x + width), Math.max(counted?.[1] ?? 0, y + height)];
  const counts = raw.getUniformLocation(state("CURRENT_PROGRAM"), "u_counts");
  const blending = ["BLEND_SRC_RGB", "BLEND_DST_RGB", "BLEND_SRC_ALPHA", "BLEND_DST_ALPHA"].map(state);

  raw.uniform1f(counts, 1);
  raw.depthMask(false);
  raw.blendFunc(gl.ONE, gl.ONE);
  toggle("BLEND", true);
  toggle("SAMPLE_ALPHA_TO_COVERAGE", false);
  draw();

  raw.uniform1f(counts, 0);
  raw.depthMask(writesDepth);
  raw.blendFuncSeparate(...blending);
  toggle("BLEND", blends);
  toggle("SAMPLE_ALPHA_TO_COVERAGE", covers);
  raw.colorMask(false, false, false, false);
  if (writesDepth) draw();
  raw.colorMask(true, true, true, true);
}

function collectReads() {
  if (!counted) return;
  const pixels = new Uint8Array(counted[0] * counted[1] * 4);
  raw.readPixels(0, 0, ...counted, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  reads += pixels.reduce((sum, byte, index) => sum + (index % 4 < 3 ? byte : 0), 0);
  counted = undefined;
}

const requestFrame = window.requestAnimationFrame;
window.requestAnimationFrame = (callback) =>
  requestFrame((nowMs) => {
    const [beganMs, drawsBefore] = [performance.now(), spy.draws];
    [calls, triangles] = [0, 0];
    callback(nowMs);
    if (spy.draws > drawsBefore) onFrame?.(beganMs);
  });

/** Turns the camera by `stepDeg` for each of `count` frames, and resolves to the figures of each. */
function turn(count, stepDeg, countsReads) {
  const frames = [];
  const step = () => {
    reads = countsReads ? 0 : undefined;
    window.farfield.camera = { heading: window.farfield.camera.heading + stepDeg };
  };
  return new Promise((resolve) => {
    onFrame = (beganMs) => {
      collectReads();
      // Reading a pixel waits until the frame is finished.
      raw.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
      frames.push({ ms: performance.now() - beganMs, calls, triangles, reads: (reads ?? 0) / (innerWidth * innerHeight) });
      if (frames.length < count) return step();
      [onFrame, reads] = [];
      resolve(frames);
    };
    step();
  });
}
