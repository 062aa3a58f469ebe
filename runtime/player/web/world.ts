// The part of the JavaScript API of `farfield.d.ts` that works from the first picture. `visit/api.ts` adds the rest.

import type * as Api from "./farfield.d.ts";
import type { Probe } from "./bench.ts";
import { QUALITIES, followLink } from "./link.ts";
import type { Early } from "./network.ts";
import type { Session } from "./session.ts";
import { Stage } from "./stage.ts";
import type { Addresses } from "./versions.ts";

/** These are in the order of `CameraMode::ALL` and `Player::stats`. */
const MODES: Api.Mode[] = ["orbit", "fly", "walk"];
const STATS = "frames pending triangles drawCalls plants tilesLoading tilesPreparing tilesPaused tilesReady terrainBytes streamingMs";

type Triple = [number, number, number];

function indexIn(names: readonly string[], name: string): number {
  const index = names.indexOf(name);
  if (index < 0) throw RangeError(`${name} is not one of ${names}`);
  return index;
}

export class World extends EventTarget {
  readonly ready: Promise<void>;
  modes: readonly Api.Mode[] = MODES;
  #interactive: Promise<void>;
  #stage: Stage;
  #page: URL;
  #bytes = 0;

  constructor(element: HTMLElement, page: URL, addresses: Addresses, early: Early, outdate: (script: string) => void) {
    super();
    this.#page = page;
    let becomeInteractive: () => void;
    this.#interactive = new Promise((resolve) => (becomeInteractive = resolve));
    this.#stage = new Stage(element, page, addresses, early, {
      tell: (type, detail, details) => this.dispatchEvent(Object.assign(new CustomEvent(type, { detail }), { details })),
      greet: (last) => (last ? this.#carryOn(last) : this.follow(page)),
      extend: async (session, script) => {
        await script.start({ world: this, stage: this.#stage, session, page });
        becomeInteractive();
      },
      outdate,
    });
    this.ready = this.#stage.ready;

    // Each file counts once: the pointer is looked at again and again.
    const [site, counted] = [new URL("..", page).href, new Set<string>()];
    const count = ({ name, transferSize }: PerformanceResourceTiming) => {
      if (transferSize && name.startsWith(site) && counted.size < counted.add(name).size) this.#bytes += transferSize;
    };
    for (const type of ["navigation", "resource"]) {
      new PerformanceObserver((list) => (list.getEntries() as PerformanceResourceTiming[]).forEach(count)).observe({ type, buffered: true });
    }
  }

  get interactive() {
    this.#stage.isAwaited = true;
    this.#stage.wake();
    return this.#interactive;
  }

  follow(link: URL | Location): void {
    this.#stage.wake();
    const complaints = followLink(this.#session, link);
    this.#stage.report(followLink, complaints[0], complaints.join("\n"));
  }

  #carryOn({ player: last, skies }: Session): void {
    const player = this.#toChange;
    player.goToView(0);
    player.setCamera(last.camera());
    player.showSky(this.skies.indexOf(skies[last.sky()]!), false);
    player.showHour(last.hour());
    player.playDay(last.playsDay());
    player.setQuality(last.quality());
  }

  get #session(): Session {
    if (!this.#stage.session) throw Error("the world is not ready");
    return this.#stage.session;
  }

  get #toChange() {
    this.#stage.wake();
    return this.#session.player;
  }

  get views() {
    return this.#session.views;
  }

  get skies() {
    return this.#session.skies;
  }

  get camera(): Api.Camera {
    const [x, y, z, heading, pitch, fov, mode, ...site] = this.#session.player.camera() as unknown as [...Triple, ...Triple, number, ...Api.Site];
    return { position: [x, y, z], heading, pitch, fov, mode: MODES[mode]!, site };
  }

  set camera(changes: Partial<Api.Camera>) {
    const { position, heading, pitch, fov, mode, site } = { ...this.camera, ...changes };
    if (changes.mode) indexIn(this.modes, mode);
    const numbers = [...position, heading, pitch, fov, indexIn(MODES, mode), ...site];
    if (!this.#toChange.setCamera(new Float64Array(numbers))) throw RangeError(`${numbers} is not a camera`);
  }

  get sky() {
    return this.skies[this.#session.player.sky()] ?? "";
  }

  set sky(name) {
    this.#toChange.showSky(indexIn(this.skies, name), true);
  }

  get hasDay() {
    return this.#session.player.hasDay();
  }

  get playsDay() {
    return this.#session.player.playsDay();
  }

  set playsDay(plays) {
    this.#toChange.playDay(plays);
  }

  get tours() {
    return this.#session.player.tours();
  }

  set tours(tours) {
    this.#toChange.tour(tours);
  }

  get quality() {
    return QUALITIES[this.#session.player.quality()]!;
  }

  set quality(quality) {
    this.#toChange.setQuality(indexIn(QUALITIES, quality));
  }

  get link() {
    const { player } = this.#session;
    const sky = player.hour() < 0 ? `sky=${encodeURIComponent(this.sky)}` : `hour=${player.hour().toFixed(2)}`;
    return new URL(`#camera=${player.camera()}&${sky}`, this.#page).href;
  }

  goToView(name: string): void {
    this.#toChange.goToView(indexIn(this.views, name));
  }

  heightAt(x: number, z: number, site: Api.Site = [0, 0]): number {
    return this.#session.player.heightAt(x, z, ...site);
  }

  pick(left: number, top: number): Api.Hit | undefined {
    const { player, surface } = this.#session;
    const { clientWidth, clientHeight } = surface.canvas;
    const found = player.pick((2 * left) / clientWidth - 1, 1 - (2 * top) / clientHeight, clientWidth / clientHeight);
    const [x, y, z, distance, ...site] = found as unknown as [...Triple, number, ...Api.Site];
    return found.length ? { position: [x, y, z], distance, site } : undefined;
  }

  stats(): Api.Stats {
    const { session, earlierFrames, frameMs } = this.#stage;
    // Until the engine runs, it is itself what is pending.
    const values = session?.player.stats() ?? [0, 1];
    values[0]! += earlierFrames;
    if (session?.surface.gl.isContextLost()) values[1] = 1;
    if (!session?.isInteractive) values[1] ||= 1;
    const named = Object.fromEntries(STATS.split(" ").map((name, index) => [name, values[index] ?? 0]));
    return { ...(named as Record<keyof Api.Stats, number>), bytes: this.#bytes, frameMs };
  }

  /** What `farfield-bench.js` measures. The copies of later releases read this too. */
  get probe(): Probe {
    return this.#session;
  }

  destroy(): void {
    this.#stage.close();
  }
}
