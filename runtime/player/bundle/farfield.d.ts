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
  /** Y is the height, as `heightAt` gives it. */
  position: [x: number, y: number, z: number];
  site: Site;
  /** From the camera. */
  distance: number;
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
}

/** Assigning a name or a number that the world does not have throws a `RangeError`, and changes nothing. */
export interface World extends EventTarget {
  /** Settles with the first picture. Only `stats`, `destroy` and the events work before that. */
  readonly ready: Promise<void>;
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
  /** Whether the camera flies from view to view. Any input ends that. */
  tours: boolean;
  quality: Quality;
  /** The scene's address with this camera and sky. */
  readonly link: string;
  goToView(name: string): void;
  /** Of the ground, or of the sea over it. Painted ground counts as finely as it has loaded. */
  heightAt(x: number, z: number, site?: Site): number;
  /** The ground or sea at a point of the picture, in CSS pixels from its top left. */
  pick(x: number, y: number): Hit | undefined;
  stats(): Stats;
  /** Stops all work and removes the picture. */
  destroy(): void;
  addEventListener<Type extends keyof Events>(type: Type, listener: (event: Events[Type]) => void, options?: AddEventListenerOptions): void;
  addEventListener(type: string, listener: EventListenerOrEventListenerObject | null, options?: AddEventListenerOptions | boolean): void;
}

/**
 * Plays a scene in `element`, which needs a size. `link` is the scene's, with any of `?view=`, `?sky=`, `?quality=`,
 * `?version=` and `#camera=`. Rejects if there is no such scene, if its host does not let this page read it, or if
 * there is no WebGL. It waits for a host that is down.
 */
export function load(element: HTMLElement, link: string | URL): Promise<World>;
