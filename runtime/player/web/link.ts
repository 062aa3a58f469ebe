// Puts a player where a link says.

import type { Session } from "./session.ts";

/** In the order of `quality::CHOICES`. */
export const QUALITIES = ["auto", "high", "medium", "low"] as const;

/** X, Y and Z. What a shorter camera leaves out stays as its view has it. */
const LEAST_NUMBERS = 3;

/** Takes what a link asks for, as far as this world has it. Returns a sentence for each part that it has not. */
export function followLink({ player, views, skies }: Session, { search, hash }: URL | Location): string[] {
  const asked = new URLSearchParams(`${search}&${hash.slice(1)}`);
  const complaints: string[] = [];
  /** `take` returns whether the value was good. */
  const part = (key: string, take: (value: string) => unknown, choices?: readonly string[]) => {
    const value = asked.getAll(key).pop();
    if (value && !take(value)) complaints.push(`There is no ${key} “${value}”.${choices?.length ? ` There are: ${choices.join(", ")}.` : ""}`);
  };
  const choice = (key: string, names: readonly string[], choose: (index: number) => void) =>
    part(
      key,
      (value) => {
        const index = names.includes(value) ? names.indexOf(value) : names.findIndex((name) => name.toLowerCase() === value.toLowerCase());
        if (index >= 0) choose(index);
        return index >= 0;
      },
      names,
    );

  player.goToView(0);
  choice("view", views, (index) => player.goToView(index));
  part("camera", (value) => {
    const numbers = value.split(",").map((number) => +(number || NaN));
    return numbers.length >= LEAST_NUMBERS && player.setCamera(new Float64Array([...numbers, ...player.camera().slice(numbers.length)]));
  });
  choice("sky", skies, (index) => player.showSky(index, false));
  part("hour", (value) => player.showHour(+value));
  choice("quality", QUALITIES, (index) => player.setQuality(index));
  part("version", Number);
  return complaints;
}
