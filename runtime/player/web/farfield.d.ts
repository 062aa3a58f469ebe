// The types of `farfield.js`, which every published site has beside its gallery. A scene's own page has its
// world as `window.farfield`. Lengths are in metres and angles in degrees. Y is up, X east and Z south.

/** On a planet, the latitude and longitude that X and Z count from. A flat world ignores it. */
export type Site = [latitude: number, longitude: number];

export type Mode = "orbit" | "fly" | "walk";

/** `auto` goes to a lower level and fewer pixels while frames are slow. */
export type Quality = "auto" | "high" | "medium" | "low";

export interface Camera {
  /** Y counts from the ground or the sea under it. */
  position: [x: number, y: number, z: number];
  /** 0 is north, 90 is east. */
  heading: number;
  /** From -89, down, to 89. */
  pitch: number;
  /** Vertical, from 10 to 110. */
  fov: number;
  mode: Mode;
  site: Site;
}

export interface Hit {
  /** Y is a true height, as `heightAt` gives it. */
  position: [x: number, y: number, z: number];
  site: Site;
  /** From the camera. */
  distance: number;
}

export interface ObjectHit extends Hit {
  /** Empty for an object that has none. */
  name: string;
}

export interface Projected {
  /** In CSS pixels from the picture's top left. The point may lie outside the picture. */
  x: number;
  y: number;
  /** From the camera. */
  distance: number;
  /** Whether a hill or a solid object is in the way. */
  hidden: boolean;
}

export interface Tour {
  /** How many views it stops at. */
  readonly stops: number;
  /** The stop that it is at or bound for, from 0. It is -1 while there is no tour, playing or paused. */
  readonly stop: number;
  /** Goes on from where it was paused, or else from the first stop. */
  play(): void;
  pause(): void;
  next(): void;
  previous(): void;
  /** Goes to a share of the way from the first stop (0) to the last (1), and pauses there. */
  seek(share: number): void;
  /**
   * Has the tour follow the page's scrolling. It is at its first stop while the top of `track` is at the top of the
   * window, and at its last when the bottom is at the bottom. Returns what ends that.
   */
  follow(track: Element): () => void;
}

export interface Stats {
  /** Pictures drawn so far. */
  frames: number;
  /** Fetches and jobs that are still wanted. Zero once the picture is final, and not while a file is missing. */
  pending: number;
  /** Received from the site, with headers. */
  bytes: number;
  triangles: number;
  drawCalls: number;
  plants: number;
  tilesLoading: number;
  tilesPreparing: number;
  tilesPaused: number;
  tilesReady: number;
  terrainBytes: number;
  streamingMs: number;
  frameMs: number;
}

export interface Events {
  /** The first picture of a version is on screen: at the start, after a publish, and after a lost context. */
  ready: CustomEvent<null>;
  /** The picture has become final. It comes again whenever more has had to be loaded. */
  loaded: CustomEvent<null>;
  /** The visitor or the tour has moved the camera. */
  camera: CustomEvent<null>;
  /**
   * `detail` says what has gone wrong in a visitor's words, and `details` gives each file and cause on a line of its
   * own. Both are empty once all is well again.
   */
  message: CustomEvent<string> & { details: string };
  /** A click or a tap on the world, with what `pickObject` and `pick` find there. `preventDefault` stops the object's actions. */
  click: CustomEvent<{ x: number; y: number; object?: ObjectHit; ground?: Hit }>;
  /** A hotspot has been opened. `preventDefault` stops its card from showing. */
  hotspot: CustomEvent<{ name: string }>;
  /** The camera has entered a trigger zone, or left it. */
  zone: CustomEvent<{ name: string; inside: boolean }>;
  /** The tour has set out for a stop, which is at that view. */
  tourstep: CustomEvent<{ stop: number; view: string }>;
  /** An action is about to open a link or another scene. `preventDefault` stops that. */
  open: CustomEvent<{ url: string }>;
}

/** Assigning a name or a number that the world does not have throws a `RangeError`, and changes nothing. */
export interface World extends EventTarget {
  /** Settles with the first picture. Only `stats`, `destroy` and the events work before that. */
  readonly ready: Promise<void>;
  /** Settles once all that is listed after `pick` works too. That code is fetched after the first ground. */
  readonly interactive: Promise<void>;
  /** The names of the saved views. */
  readonly views: readonly string[];
  /** The names of the sky's states. */
  readonly skies: readonly string[];
  get camera(): Camera;
  /** What is left out stays as it is. */
  set camera(camera: Partial<Camera>);
  /** Empty between two states, as the day plays. */
  sky: string;
  playsDay: boolean;
  /** Whether the tour is playing. Any input pauses it, and assigning `false` ends it. */
  tours: boolean;
  quality: Quality;
  /** The scene's address with this camera and sky. */
  readonly link: string;
  goToView(name: string): void;
  /** Of the ground, or of the sea over it. Painted ground counts as finely as it has loaded. */
  heightAt(x: number, z: number, site?: Site): number;
  /** The ground or sea at a point of the picture, in CSS pixels from its top left. */
  pick(x: number, y: number): Hit | undefined;
  /** The first object at a point of the picture, unless the ground hides it. Plants and scattered models do not count. */
  pickObject(x: number, y: number): ObjectHit | undefined;
  /** Where a position shows, whose Y is a true height, as in a `Hit`. Nothing if it is behind the camera. */
  project(position: [x: number, y: number, z: number], site?: Site): Projected | undefined;
  /** The camera modes that the scene allows. */
  readonly modes: readonly Mode[];
  /** The names that objects have, each once. */
  readonly objects: readonly string[];
  /** These act on every object of that name. A hidden object is not solid, and its hotspots do not show. */
  showObject(name: string): void;
  hideObject(name: string): void;
  /** Whether any object of that name shows. */
  isShown(name: string): boolean;
  /** The names of the hotspots. */
  readonly hotspots: readonly string[];
  /** Does what a click on the first hotspot of that name does, wherever the camera is. */
  openHotspot(name: string): void;
  closeCard(): void;
  readonly tour: Tour;
  /** The names of the sounds. */
  readonly sounds: readonly string[];
  /** Nothing is heard before the visitor's first click, tap or key. */
  playSound(name: string): void;
  stopSound(name: string): void;
  muted: boolean;
  stats(): Stats;
  /** Stops all work and removes the picture. */
  destroy(): void;
  addEventListener<Type extends keyof Events>(type: Type, listener: (event: Events[Type]) => void, options?: AddEventListenerOptions): void;
  addEventListener(type: string, listener: EventListenerOrEventListenerObject | null, options?: AddEventListenerOptions | boolean): void;
}

/**
 * Plays a scene in `element`, which needs a size. `link` is the scene's, with any of `?view=`, `?sky=`, `?quality=`,
 * `?version=`, `?gestures=greedy` and `#camera=`. It resolves once the world is `interactive`, or sooner if files fail to
 * arrive. Rejects if there is no such scene, if its host does not let this page read it, or if there is no WebGL. It waits for a host that is down.
 */
export function load(element: HTMLElement, link: string | URL): Promise<World>;
