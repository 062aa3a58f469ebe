// Gathers mouse, touch and keys between frames.

import type { Player } from "./generated/engine.js";

/** The pixels of scrolling that count as one notch of a wheel. */
const NOTCH_PX = 100;

export class Input {
  #turn = [0, 0] as [number, number];
  #pan = [0, 0] as [number, number];
  #zoom = 0;
  #keys = new Set<string>();
  #pointers = new Map<number, PointerEvent>();

  constructor(canvas: HTMLCanvasElement, wake: () => void) {
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, event);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => this.#pointers.delete(event.pointerId);
    canvas.onpointermove = (event) => {
      if (this.#drag(event, canvas.clientHeight)) wake();
    };
    const scroll = (event: WheelEvent) => {
      event.preventDefault();
      this.#zoom -= event.deltaMode ? Math.sign(event.deltaY) : event.deltaY / NOTCH_PX;
      wake();
    };
    canvas.addEventListener("wheel", scroll, { passive: false });
    addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey) this.#keys.add(event.code);
      wake();
    });
    addEventListener("keyup", (event) => this.#keys.delete(event.code));
    addEventListener("blur", () => this.#keys.clear());
  }

  /** One finger turns. Two pan and pinch. */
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

  /** Hands over what has gathered. True while a key is held. */
  apply(player: Player, elapsedS: number): boolean {
    const held = (...codes: string[]) => +codes.some((code) => this.#keys.has(code));
    player.steer(
      elapsedS,
      ...this.#turn,
      ...this.#pan,
      this.#zoom,
      held("KeyD") - held("KeyA"),
      held("KeyE") - held("KeyQ"),
      held("KeyW", "ArrowUp") - held("KeyS", "ArrowDown"),
      held("ArrowRight") - held("ArrowLeft"),
      !!held("ShiftLeft", "ShiftRight"),
    );
    this.#turn = [0, 0];
    this.#pan = [0, 0];
    this.#zoom = 0;
    return this.#keys.size > 0;
  }
}
