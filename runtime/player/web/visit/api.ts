// The part of `farfield.d.ts` that needs the deferred code, and its events.

import type * as Api from "../farfield.d.ts";
import { EventKind, type ObjectId, type Picked } from "./calls.ts";
import type { Context, Memory } from "./context.d.ts";

type Deferred = "pickObject" | "project" | "objects" | "showObject" | "hideObject" | "isShown" | "hotspots" | "openHotspot" | "closeCard" | "tour" | "sounds" | "playSound" | "stopSound" | "muted";

export function indexIn(names: readonly string[], name: string, kind: string): number {
  const index = names.indexOf(name);
  if (index < 0) throw RangeError(`this world has no ${kind} ${JSON.stringify(name)}`);
  return index;
}

export function asObjectHit({ annotations }: Context, picked?: Picked): Api.ObjectHit | undefined {
  if (!picked) return;
  const { id: [model, instance], position, site, distance } = picked;
  return { name: annotations.objects[model]?.[instance] ?? "", position, site, distance };
}

/** Returns what shows or hides the objects of a name, if there are any. */
export function addApi(context: Context): (name: string, isShown: boolean) => void {
  const { world, calls, annotations, memory } = context;
  const idsByName = new Map<string, ObjectId[]>();
  annotations.objects.forEach((names, model) =>
    names.forEach((name, instance) => name && (idsByName.get(name) ?? idsByName.set(name, []).get(name)!).push([model, instance])),
  );
  const [objects, hotspots] = [[...idsByName.keys()], annotations.labels.map(({ name }) => name)];
  const known = (name: string) => (idsByName.has(name) ? name : objects[indexIn(objects, name, "object")]!);
  const setShown = (name: string, isShown: boolean) => idsByName.get(name)?.forEach((id) => calls.setShown(id, isShown));
  // The script of the sounds replaces these.
  const lackSound = (name: string) => void indexIn([], name, "sound");

  const api: Pick<Api.World, Deferred> = {
    pickObject: (x, y) => asObjectHit(context, calls.pickObject(x, y)),
    project: (position, site = [0, 0]) => calls.project([position[0], position[1], position[2]], site),
    objects,
    showObject: (name) => setShown(known(name), true),
    hideObject: (name) => setShown(known(name), false),
    isShown: (name) => idsByName.get(known(name))!.some(calls.isShown),
    hotspots,
    openHotspot: (name) => calls.openHotspot(indexIn(hotspots, name, "hotspot")),
    closeCard: () => context.showCard(),
    tour: tourOf(context),
    sounds: [],
    playSound: lackSound,
    stopSound: lackSound,
    muted: memory.isMuted,
  };
  Object.defineProperties(world, Object.getOwnPropertyDescriptors(api));

  context.hear(([kind, first, second, third]) => {
    if (kind === EventKind.TourStep) context.tell("tourstep", { stop: first, view: world.views[second]! });
    if (kind === EventKind.ZoneCrossed) context.tell("zone", { name: annotations.zones[first] ?? "", inside: !!second });
    if (kind === EventKind.ObjectShown) memory.shown.set(annotations.objects[first]?.[second] ?? "", !!third);
  });
  return setShown;
}

function tourOf({ world, calls, settings, memory }: Context): Api.Tour {
  return {
    stops: settings.stops,
    get stop() {
      return calls.state().stop;
    },
    play: () => void (world.tours = true),
    pause: calls.pauseTour,
    next: () => calls.stepTour(true),
    previous: () => calls.stepTour(false),
    seek: (share) => {
      if (!Number.isFinite(share)) throw RangeError(`${share} is not a share of the tour`);
      calls.seekTour(share);
    },
    // This outlasts a session, so it asks the world for the tour of the moment.
    follow: (track) => followScrolling(track, memory, (share) => (world as unknown as Api.World).tour.seek(share)),
  };
}

function followScrolling(track: Element, memory: Memory, seek: (share: number) => void): () => void {
  const end = new AbortController();
  const update = () => {
    const { top, height } = track.getBoundingClientRect();
    // The root's box may be no higher than the window, whatever it holds.
    seek(-top / Math.max(Math.max(height, track.scrollHeight) - innerHeight, 1));
  };
  // A scroll does not bubble, and the page may scroll within an element.
  for (const type of ["scroll", "resize"]) addEventListener(type, update, { signal: end.signal, capture: true, passive: true });
  update();
  memory.followsPage = true;
  return () => {
    memory.followsPage = false;
    end.abort();
  };
}
