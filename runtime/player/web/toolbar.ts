// The buttons and keys for saved views, the sky, the camera's mode and the figures.

import type { Player } from "./generated/engine.js";
import { type Hud, element } from "./hud.ts";

/** In the order of `CameraMode::ALL`. */
const MODES = [
  ["Orbit", "Drag to orbit, right-drag to pan, scroll to zoom"],
  ["Fly", "W A S D to fly, Q E down and up, drag to look, scroll for speed"],
  ["Walk", "W A S D to walk, Shift to run, drag to look"],
] as const;

/** How long the toolbar stays after the pointer last moved. */
const LINGER_MS = 3000;

export interface Sky {
  name: string;
  hasHour: boolean;
}

export class Toolbar {
  constructor(player: Player, views: string[], skies: Sky[], hud: Hud, wake: () => void) {
    const bar = element(document.body, "nav");
    const hint = element(bar, "p");
    const keys = new Map<string, () => void>();
    const button = (label: string, key: string, action: () => void) => {
      const act = () => {
        action();
        refresh();
        wake();
      };
      keys.set(key, act);
      return Object.assign(element(bar, "button"), { textContent: label, onclick: act });
    };

    if (views.length > 1) views.forEach((name, index) => button(name, `${index + 1}`, () => player.goToView(index)));
    const list = skies.length > 1 ? Object.assign(element(bar, "select"), { title: "Sky (K)" }) : undefined;
    if (list) {
      list.append(...skies.map(({ name }) => new Option(name)));
      const choose = (index: number) => {
        player.showSky(index % skies.length, true);
        // Else the keys that move the camera would search the list.
        list.blur();
        refresh();
        wake();
      };
      list.onchange = () => choose(list.selectedIndex);
      keys.set("k", () => choose(player.sky() + 1));
    }
    const hasDay = skies.filter(({ hasHour }) => hasHour).length > 1;
    const day = hasDay ? button("", "t", () => player.playDay(!player.playsDay())) : undefined;
    const mode = button("", "c", () => player.nextMode());
    button("Figures (H)", "h", () => hud.toggle());
    const refresh = () => {
      const [name, help] = MODES[player.mode()] ?? MODES[0];
      mode.textContent = `Camera: ${name} (C)`;
      hint.textContent = help;
      if (list) list.selectedIndex = player.playsDay() ? -1 : player.sky();
      if (day) day.textContent = `${player.playsDay() ? "Stop" : "Play"} the day (T)`;
    };
    refresh();

    addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.repeat) keys.get(event.key.toLowerCase())?.();
    });
    let timer = 0;
    const show = () => {
      bar.className = "shown";
      clearTimeout(timer);
      timer = setTimeout(() => (bar.className = ""), LINGER_MS);
    };
    for (const type of ["pointermove", "pointerdown"]) addEventListener(type, show);
  }
}
