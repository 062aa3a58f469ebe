// Gathers mouse, touch and keys between frames.

import type { Player } from "./engine.d.ts";

/** The pixels of scrolling that count as one notch of a wheel. */
const NOTCH_PX = 100;

/** Whether a key is meant for a field or a list, and not for the world. */
export function isTyping(event: KeyboardEvent): boolean {
  const target = event.composedPath()[0] as HTMLElement;
  return target.isContentEditable || target.matches("input,textarea,select");
}

export class Input {
  /** In heights of the view. A gamepad and a locked pointer add to this too. */
  turn = [0, 0] as [number, number];
  /** From a joystick or a gamepad: right, up and forward, each from -1 to 1, and whether to go faster. */
  stick = [0, 0, 0, 0] as [number, number, number, number];
  jumps = false;
  /** Whether the world has the wheel and the finger. Until it has, they scroll the page that it is in. */
  isChosen = false;
  /** Whether it has them for good. */
  readonly isGreedy: boolean;
  #element: HTMLElement;
  #pan = [0, 0] as [number, number];
  #zoom = 0;
  #keys = new Set<string>();
  #pointers = new Map<number, PointerEvent>();

  constructor(element: HTMLElement, page: URL, wake: () => void, signal: AbortSignal) {
    const on = <Type extends keyof HTMLElementEventMap>(type: Type, act: (event: HTMLElementEventMap[Type]) => unknown) =>
      element.addEventListener(type, (event) => act(event) && wake(), { signal, passive: false });
    const isOnWorld = ({ target }: Event) => target === element || target instanceof HTMLCanvasElement;
    const isPage = element === document.body;
    this.#element = element;
    this.isGreedy = (isPage && top === self) || page.searchParams.get("gestures") === "greedy";
    this.choose(false);
    // Keys are for the world only while it has the focus. A scene's own page is all world.
    if (!isPage) element.tabIndex = 0;
    on("contextmenu", (event) => isOnWorld(event) && event.preventDefault());
    on("pointerdown", (event) => {
      if (!isOnWorld(event) || document.pointerLockElement || (event.pointerType !== "mouse" && !this.isChosen)) return;
      this.choose(true);
      element.setPointerCapture(event.pointerId);
      return this.#pointers.set(event.pointerId, event);
    });
    on("click", () => this.choose(true));
    on("focusout", ({ relatedTarget }) => isPage || element.contains(relatedTarget as Node) || this.choose(false));
    on("lostpointercapture", (event) => this.#pointers.delete(event.pointerId));
    on("pointermove", (event) => this.#drag(event, element.clientHeight));
    on("wheel", (event) => {
      if (!this.isChosen || !(isOnWorld(event) || event.target instanceof HTMLButtonElement)) return;
      event.preventDefault();
      return (this.#zoom -= event.deltaMode ? Math.sign(event.deltaY) : event.deltaY / NOTCH_PX);
    });
    on("keydown", (event) => {
      const { code } = event;
      if (event.ctrlKey || event.metaKey || isTyping(event)) return;
      // Elsewhere these press a button, or scroll a card.
      if (/^Arrow|Space/.test(code)) {
        if (!isOnWorld(event)) return;
        event.preventDefault();
      }
      this.jumps ||= code === "Space";
      return this.#keys.add(code);
    });
    on("keyup", (event) => this.#keys.delete(event.code));
    addEventListener("blur", () => this.choose(false), { signal });
    signal.addEventListener("abort", () => (element.style.touchAction = ""));
  }

  choose(isChosen: boolean): true {
    this.isChosen = isChosen || this.isGreedy;
    // The keys that are down will come up elsewhere.
    if (!isChosen) this.#keys.clear();
    this.#element.style.touchAction = this.isChosen ? "none" : "";
    return true;
  }

  /** One finger turns. Two pan and pinch, or go forward in flight and on foot. */
  #drag(event: PointerEvent, heightPx: number): boolean {
    const last = this.#pointers.get(event.pointerId);
    if (!last) return false;
    this.#pointers.set(event.pointerId, event);
    const other = [...this.#pointers.values()].find((pointer) => pointer !== event);
    const sum = other || event.buttons > 1 || event.shiftKey ? this.#pan : this.turn;
    sum[0] += (event.clientX - last.clientX) / heightPx / this.#pointers.size;
    sum[1] += (event.clientY - last.clientY) / heightPx / this.#pointers.size;
    if (other) {
      const gap = (from: PointerEvent) => Math.hypot(from.clientX - other.clientX, from.clientY - other.clientY) + 1;
      this.#zoom += Math.log(gap(event) / gap(last)) * 6;
    }
    return true;
  }

  /** Hands over what has gathered. True if the camera has moved. */
  apply(player: Player, elapsedS: number): boolean {
    const held = (...codes: string[]) => +codes.some((code) => this.#keys.has(code));
    const touchesForward = this.#pointers.size > 1 && player.camera()[6]! > 0;
    const [right, up, forward, boosts] = this.stick;
    const hasMoved = player.steer(
      elapsedS,
      ...this.turn,
      ...this.#pan,
      touchesForward ? 0 : this.#zoom,
      right + held("KeyD") - held("KeyA"),
      up + held("KeyE") - held("KeyQ"),
      forward + (+touchesForward || held("KeyW", "ArrowUp") - held("KeyS", "ArrowDown")),
      held("ArrowRight") - held("ArrowLeft"),
      boosts + held("ShiftLeft", "ShiftRight") > 0,
      this.jumps,
    );
    this.turn = [0, 0];
    this.#pan = [0, 0];
    this.#zoom = 0;
    this.jumps = false;
    return hasMoved;
  }
}
