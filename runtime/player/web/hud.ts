// What a scene's own page shows over the picture: messages and progress.

import { element } from "./dom.ts";
import type { World } from "./farfield.d.ts";
import { SKY_TRIANGLES } from "./stage.ts";

/** Keeps the progress bar from leaping ahead while only the first few tiles are known. */
const FIRST_TILES = 16;

/** A message that was closed stays so, until there is something else to say. */
export function showMessages(world: World): void {
  const box = document.querySelector("[role=alert]")!;
  const causes = document.createElement("small");
  let shown = "";
  box.textContent = "";
  world.addEventListener("message", ({ detail, details }) => {
    causes.textContent = details;
    if (detail === shown) return;
    shown = detail;
    box.textContent = "";
    if (!detail) return;
    console.error(details);
    const disclosure = element(box, "details");
    element(disclosure, "summary", { textContent: detail, title: "Details" });
    disclosure.append(causes);
    element(box, "button", { textContent: "×", ariaLabel: "Close", onclick: () => (box.textContent = "") });
  });
}

/** Moves the page's progress bar on, and fades its poster once there is ground behind that. Returns what ends both. */
export function showProgress(world: World): () => void {
  const { classList, style } = document.body;
  let share = 0;
  const reveal = () => classList.add("live");
  const timer = setInterval(() => {
    const { triangles, pending, tilesReady } = world.stats();
    // What is pending grows as finer levels are found, and the bar must not go back.
    share = Math.max(share, tilesReady / (tilesReady + pending + FIRST_TILES));
    style.setProperty("--loaded", `${share}`);
    if (triangles > SKY_TRIANGLES) reveal();
  }, 100);
  const end = () => {
    clearInterval(timer);
    classList.add("loaded");
  };
  world.ready.catch(() => {
    clearInterval(timer);
    classList.add("failed");
  });
  world.addEventListener("camera", reveal);
  world.addEventListener("loaded", end);
  return end;
}
