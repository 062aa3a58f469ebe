// What the parts of the deferred script are given. They import only types from the first script, which is another bundle.

import type * as Api from "../farfield.d.ts";
import type { Bytes } from "../network.ts";
import type { Session } from "../session.ts";
import type { Stage } from "../stage.ts";
import type { World } from "../world.ts";
import type { Annotations, BlobId, Card } from "./annotations.d.ts";
import type { Calls, Settings, VisitEvent } from "./calls.ts";
import type { Toolbar } from "./toolbar.ts";

/** From the first script. */
export interface Shell {
  world: World;
  stage: Stage;
  session: Session;
  page: URL;
}

/** What outlasts a session: a new version or a new context goes on with it. */
export interface Memory {
  hasStarted: boolean;
  /** By name, the objects that have been shown or hidden. */
  shown: Map<string, boolean>;
  isMuted: boolean;
  /** Whether the visitor has clicked, tapped or pressed a key in the world. */
  hasActed: boolean;
  /** Whether the tour follows the page's scrolling, which the world must then never take. */
  followsPage: boolean;
}

export interface Context extends Shell {
  calls: Calls;
  settings: Settings;
  /** Empty until they have come, which is before any feature's script starts. */
  annotations: Annotations;
  memory: Memory;
  /** Covers the picture, and lets the pointer through. */
  overlay: HTMLElement;
  /** The column along its lower edge. */
  dock: HTMLElement;
  /** Takes the words of the view that the camera is at. */
  caption: HTMLElement;
  /** Only a scene's own page has one. */
  toolbar?: Toolbar;
  /** Whether this is a scene's own page, which may be in a frame, and not an element of another. */
  isOwnPage: boolean;
  /** Listens until the session is closed. */
  on<Type extends keyof AnyEventMap>(target: EventTarget, type: Type, act: (event: AnyEventMap[Type]) => unknown): void;
  /** `act` runs after each frame. */
  eachFrame(act: () => void): void;
  hear(act: (event: VisitEvent) => void): void;
  /** Returns false if a listener has called `preventDefault`. */
  tell<Type extends keyof Api.Events>(type: Type, detail: Api.Events[Type]["detail"]): boolean;
  /** Tries until it has the blob. */
  download(blob: BlobId): Promise<Bytes>;
  /** With no card, it closes the one that is open. It does nothing until the script of the cards has replaced it. */
  showCard(card?: Card): void;
}

type AnyEventMap = HTMLElementEventMap & WindowEventMap & DocumentEventMap;

/** Starts the script of a feature. */
export type Extension = (context: Context) => void;

declare global {
  /** The features that the deferred script has. `web_player.rs` joins their scripts to it, and declares this list before them. */
  const extensions: Extension[];
}
