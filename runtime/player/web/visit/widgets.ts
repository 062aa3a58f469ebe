// Buttons with icons, and things that show for a while.

import { element } from "../dom.ts";

/** Strokes in a box of 24 by 24. A font may lack such a sign, or draw it in colour. */
export const ICONS = {
  close: "M6 6l12 12M18 6L6 18",
  previous: "M15 5l-7 7 7 7",
  next: "M9 5l7 7-7 7",
  play: "M8 5v14l11-7z",
  pause: "M8 5v14M16 5v14",
  menu: "M4 7h16M4 12h16M4 17h16",
  jump: "M12 19V6M6 11l6-6 6 6",
};

export function setIcon(button: HTMLButtonElement, label: string, path: string): void {
  if (button.title === label) return;
  button.title = label;
  button.setAttribute("aria-label", label);
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${path}"/></svg>`;
}

export function iconButton(parent: Element, label: string, path: string, onclick: () => unknown): HTMLButtonElement {
  const button = element(parent, "button", { type: "button", className: "ff-icon", onclick });
  setIcon(button, label, path);
  return button;
}

/** Returns what shows `shown` for a while. The style sheet fades it. */
export function lingering(shown: HTMLElement): (ms: number) => void {
  let timer = 0;
  return (ms) => {
    shown.classList.toggle("ff-shown", ms > 0);
    clearTimeout(timer);
    timer = setTimeout(() => shown.classList.remove("ff-shown"), ms);
  };
}
