// What the deferred scripts ask of the deferred wasm. `src/web_calls.rs` is the other end.

import type { Player } from "../engine.d.ts";
import type * as Api from "../farfield.d.ts";
import type { BlobId } from "./annotations.d.ts";

const enum Call {
  Settings,
  Start,
  ReduceMotion,
  State,
  Events,
  PauseTour,
  StepTour,
  SeekTour,
  Labels,
  OpenHotspot,
  PickObject,
  Click,
  IsShown,
  SetShown,
  Project,
  SoundLevels,
}

/** As `numbers_of` counts. Beside each are its fields. */
export const enum EventKind {
  /** The view. */
  ViewShown,
  ViewLeft,
  /** The stop, and its view. */
  TourStep,
  /** The hotspot. */
  HotspotOpened,
  /** The zone, and whether the camera is in it. */
  ZoneCrossed,
  /** The model, the instance, and whether it shows. */
  ObjectShown,
  /** The card. */
  Card,
  /** The link. */
  Link,
  /** The sound, and whether it is to play. */
  Sound,
}

export type VisitEvent = [kind: EventKind, first: number, second: number, third: number];
export type ObjectId = [model: number, instance: number];
export type PlacedLabel = [hotspot: number, x: number, y: number];
export type SoundLevel = [gain: number, pan: number];

export interface Settings {
  modes: Api.Mode[];
  jumps: boolean;
  /** Whether a click on any object runs an action. */
  hasClicks: boolean;
  stops: number;
  /** Empty if the world has no annotations. */
  annotations: BlobId;
}

export interface Picked extends Api.Hit {
  id: ObjectId;
  isClickable: boolean;
}

const MODES: Api.Mode[] = ["orbit", "fly", "walk"];

/** Cuts a list into rows of that length. */
const rows = <Row>(numbers: number[], length: number) => Array.from({ length: numbers.length / length }, (_, row) => numbers.slice(row * length, (row + 1) * length) as Row);

/** Positions in the picture are in CSS pixels. */
export class Calls {
  #player: Player;
  #canvas: HTMLCanvasElement;
  #wake: () => void;

  constructor(player: Player, canvas: HTMLCanvasElement, wake: () => void) {
    this.#player = player;
    this.#canvas = canvas;
    this.#wake = wake;
  }

  #ask(call: Call, ...numbers: (number | boolean)[]): number[] {
    return [...this.#player.call(call, Float64Array.from(numbers, Number))];
  }

  #askOfPicture(call: Call, ...numbers: number[]): number[] {
    return this.#ask(call, this.#canvas.clientWidth, this.#canvas.clientHeight, ...numbers);
  }

  #change(call: Call, ...numbers: (number | boolean)[]): void {
    this.#ask(call, ...numbers);
    this.#wake();
  }

  settings(): Settings {
    const answer = this.#ask(Call.Settings);
    const [jumps, hasClicks, stops = 0, ...annotations] = answer.slice(MODES.length);
    return { modes: MODES.filter((_, index) => answer[index]), jumps: !!jumps, hasClicks: !!hasClicks, stops, annotations };
  }

  /** The view that the camera was last at, and the tour's stop. Each is -1 if there is none. */
  state(): { view: number; stop: number } {
    const [view = -1, stop = -1] = this.#ask(Call.State);
    return { view, stop };
  }

  start = (resumes: boolean, isDeepLink: boolean) => this.#change(Call.Start, resumes, isDeepLink);
  reduceMotion = (reduces: boolean) => this.#change(Call.ReduceMotion, reduces);
  takeEvents = () => rows<VisitEvent>(this.#ask(Call.Events), 4);
  pauseTour = () => this.#change(Call.PauseTour);
  stepTour = (isForward: boolean) => this.#change(Call.StepTour, isForward);
  seekTour = (share: number) => this.#change(Call.SeekTour, share);
  layOutLabels = (widths: number[]) => rows<PlacedLabel>(this.#askOfPicture(Call.Labels, ...widths), 3);
  openHotspot = (index: number) => this.#change(Call.OpenHotspot, index);
  click = (id: ObjectId) => this.#change(Call.Click, ...id);
  isShown = (id: ObjectId) => !!this.#ask(Call.IsShown, ...id)[0];
  setShown = (id: ObjectId, isShown: boolean) => this.#change(Call.SetShown, ...id, isShown);
  soundLevels = () => rows<SoundLevel>(this.#ask(Call.SoundLevels), 2);

  pickObject(left: number, top: number): Picked | undefined {
    type Answer = [...ObjectId, isClickable: number, x: number, y: number, z: number, distance: number, ...Api.Site];
    const answer = this.#askOfPicture(Call.PickObject, left, top);
    const [model, instance, isClickable, x, y, z, distance, ...site] = answer as Answer;
    return answer.length ? { id: [model, instance], isClickable: !!isClickable, position: [x, y, z], distance, site } : undefined;
  }

  project(position: readonly number[], site: Api.Site): Api.Projected | undefined {
    const answer = this.#askOfPicture(Call.Project, ...position, ...site);
    const [x, y, distance, hidden] = answer as [number, number, number, number];
    return answer.length ? { x, y, distance, hidden: !!hidden } : undefined;
  }
}
