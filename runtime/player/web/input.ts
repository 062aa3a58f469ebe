// Gathers mouse, touch and keys between frames.

import type { Player } from "./engine.d.ts";

/** The pixels of scrolling that count as one notch of a wheel. */
const NOTCH_PX = 100;

export class Input {
  #turn = [0, 0] as [number, number];
  #pan = [0, 0] as [number, number];
  #zoom = 0;
  #keys = new Set<string>();
  #pointers = new Map<number, PointerEvent>();

  constructor(element: HTMLElement, wake: () => void, signal: AbortSignal) {
    const on = <Type extends keyof HTMLElementEventMap>(type: Type, act: (event: HTMLElementEventMap[Type]) => unknown) =>
      element.addEventListener(type, (event) => act(event) && wake(), { signal, passive: false });
    // Keys are for the world only while it has the focus. A scene's own page is all world.
    if (element !== document.body) element.tabIndex = 0;
    on("contextmenu", (event) => event.preventDefault());
    on("pointerdown", (event) => {
      if (!(event.target instanceof HTMLCanvasElement)) return;
      element.setPointerCapture(event.pointerId);
      return this.#pointers.set(event.pointerId, event);
    });
    on("lostpointercapture", (event) => this.#pointers.delete(event.pointerId));
    on("pointermove", (event) => this.#drag(event, element.clientHeight));
    on("wheel", (event) => {
      event.preventDefault();
      return (this.#zoom -= event.deltaMode ? Math.sign(event.deltaY) : event.deltaY / NOTCH_PX);
    });
    on("keydown", (event) => {
      if (event.ctrlKey || event.metaKey) return;
      if (event.target === element && event.code.startsWith("Arrow")) event.preventDefault();
      return this.#keys.add(event.code);
    });
    on("keyup", (event) => this.#keys.delete(event.code));
    addEventListener("blur", () => this.#keys.clear(), { signal, capture: true });
  }

  /** One finger turns. Two pan and pinch, or go forward in flight and on foot. */
  #drag(event: PointerEvent, heightPx: number): boolean {
    const last = this.#pointers.get(event.pointerId);
    if (!last) return false;
    this.#pointers.set(event.pointerId, event);
    const other = [...this.#pointers.values()].find((pointer) => pointer !== event);
    const sum = other || event.buttons > 1 || event.shiftKey ? this.#pan : this.#turn;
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
    const hasMoved = player.steer(
      elapsedS,
      ...this.#turn,
      ...this.#pan,
      touchesForward ? 0 : this.#zoom,
      held("KeyD") - held("KeyA"),
      held("KeyE") - held("KeyQ"),
      +touchesForward || held("KeyW", "ArrowUp") - held("KeyS", "ArrowDown"),
      held("ArrowRight") - held("ArrowLeft"),
      !!held("ShiftLeft", "ShiftRight"),
    );
    this.#turn = [0, 0];
    this.#pan = [0, 0];
    this.#zoom = 0;
    return hasMoved;
  }
}
