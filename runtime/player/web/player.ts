// The browser's shell around the engine. The page imports this file, and so does each worker.

import init, { Player, runJob } from "./generated/engine.js";
import { openCanvas } from "./canvas.ts";
import { Hud, type Stats } from "./hud.ts";
import { Input } from "./input.ts";
import { Network, bytesOf } from "./network.ts";
import { unpack } from "./streams.ts";
import { type Sky, Toolbar } from "./toolbar.ts";
import { Workers, serveJobs } from "./workers.ts";

declare global {
  interface Window {
    farfield: { stats(): Stats };
  }
}

/** More pixels than this for each CSS pixel cost much and show little. */
const MAX_PIXEL_RATIO = 2;

/**
 * Plays the scene that this page belongs to. The page begins both downloads itself, while this
 * script is still on its way: that saves a round trip.
 */
export function play(canvas: HTMLCanvasElement, pointer: Promise<Response>, wasm: Promise<Response>): void {
  const hud = new Hud();
  window.farfield = { stats: () => hud.stats() };
  start(canvas, pointer, wasm, hud).catch((why: unknown) => hud.report(`This world cannot be shown: ${why}`));
}

export async function compile(wasm: Promise<Response>): Promise<WebAssembly.Module> {
  return WebAssembly.compile(unpack(await bytesOf(wasm)));
}

async function start(blank: HTMLCanvasElement, pointer: Promise<Response>, wasm: Promise<Response>, hud: Hud) {
  const workers = new Workers(import.meta.url);
  const { canvas, gl, software } = openCanvas(blank);
  const [manifest, module] = await Promise.all([
    bytesOf(pointer).then((path) => bytesOf(fetch(new TextDecoder().decode(path).trim()))),
    compile(wasm),
  ]);
  await init({ module_or_path: module });

  const network = new Network();
  const views: string[] = [];
  const skies: Sky[] = [];
  const player = new Player(gl, manifest, {
    addView: (name) => views.push(name),
    addSky: (name, hasHour) => skies.push({ name, hasHour }),
    fetch: (ticket, path, isImage) => network.fetch(ticket, path, isImage).then(...settle(ticket)),
    run: (ticket, job) => workers.run(job.slice()).then(...settle(ticket)),
    cancel: (ticket) => network.cancel(ticket),
    report: (message) => hud.report(message),
  });
  workers.begin(module);
  hud.watch(player);
  const query = new URLSearchParams(location.search);
  player.goToView(Math.max(views.indexOf(query.get("view") ?? ""), 0));
  const sky = skies.findIndex(({ name }) => name === query.get("sky"));
  if (sky >= 0) player.showSky(sky, false);

  // Work is handed out as each piece ends, not once a frame, so slow frames do not starve it.
  const feed = () => {
    while (workers.hasRoom() && player.startNext(true));
    while (network.hasRoom() && player.startNext(false));
  };
  const settle = (ticket: number) =>
    [
      ([bytes, imageWidth]: [Uint8Array, number]) => {
        player.deliver(ticket, bytes, imageWidth);
        feed();
        wake();
      },
      (why: unknown) => {
        player.fail(ticket, `${why}`);
        feed();
        wake();
      },
    ] as const;

  let scheduled = false;
  let lastFrameMs: number | undefined;
  const wake = () => {
    if (!scheduled) requestAnimationFrame(tryFrame);
    scheduled = true;
  };
  const tryFrame = (nowMs: number) => {
    try {
      frame(nowMs);
    } catch (why) {
      hud.report(`This world cannot be drawn: ${why}`);
    }
  };
  const frame = (nowMs: number) => {
    scheduled = false;
    const ratio = Math.min(devicePixelRatio, MAX_PIXEL_RATIO);
    const width = Math.max(Math.round(canvas.clientWidth * ratio), 1);
    const height = Math.max(Math.round(canvas.clientHeight * ratio), 1);

    const elapsedMs = nowMs - (lastFrameMs ?? nowMs - 16);
    const keysHeld = input.apply(player, elapsedMs / 1000);
    const shrink = player.update(width, height, nowMs / 1000, software);
    feed();
    if (shrink) {
      const size = { width: Math.ceil(width / shrink), height: Math.ceil(height / shrink) };
      if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
      player.draw(size.width, size.height);
    }
    hud.frameTook(elapsedMs);
    const changing = player.restless() || keysHeld;
    // A still picture is not drawn again.
    lastFrameMs = changing ? nowMs : undefined;
    if (changing) wake();
  };

  const input = new Input(canvas, wake);
  new Toolbar(player, views, skies, hud, wake);
  new ResizeObserver(wake).observe(canvas);
  wake();
}

if (!globalThis.document) serveJobs((module) => init({ module_or_path: module }), runJob);
