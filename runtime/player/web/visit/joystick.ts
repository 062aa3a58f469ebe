// A stick and a jump button, for walking and flying with fingers.

import { element } from "../dom.ts";
import type { Context } from "./context.d.ts";
import { isTouch } from "./hints.ts";
import { ICONS, iconButton } from "./widgets.ts";

/** How far the knob goes from the middle. `style.css` gives the base room for that. */
const THROW_PX = 40;

export function showJoystick({ world, stage, overlay, settings, on, eachFrame }: Context): void {
  const { input } = stage;
  const base = element(overlay, "div", { className: "ff-stick", hidden: true, title: "Move" });
  const knob = element(base, "div");
  const jump = iconButton(overlay, "Jump", ICONS.jump, () => {});
  jump.classList.add("ff-jump");

  const push = (x: number, y: number) => {
    const reach = Math.max(Math.hypot(x, y), THROW_PX);
    knob.style.transform = `translate(${(x / reach) * THROW_PX}px,${(y / reach) * THROW_PX}px)`;
    input.stick = [x / reach, 0, -y / reach, 0];
    stage.wake();
  };
  const follow = ({ clientX, clientY }: PointerEvent) => {
    const { left, top, width, height } = base.getBoundingClientRect();
    push(clientX - left - width / 2, clientY - top - height / 2);
  };
  on(base, "pointerdown", (event) => {
    base.setPointerCapture(event.pointerId);
    follow(event);
  });
  on(base, "pointermove", (event) => base.hasPointerCapture(event.pointerId) && follow(event));
  on(base, "lostpointercapture", () => push(0, 0));
  // A second finger makes no click while the first is on the stick.
  on(jump, "pointerdown", () => {
    input.jumps = true;
    stage.wake();
  });
  // A new session has a new stick, which no finger is on.
  input.stick = [0, 0, 0, 0];

  let hasTouch = isTouch();
  on(stage.element, "pointerdown", ({ pointerType }) => (hasTouch = pointerType !== "mouse"));
  eachFrame(() => {
    const { mode } = world.camera;
    base.hidden = !hasTouch || !input.isChosen || mode === "orbit" || world.tours;
    jump.hidden = base.hidden || mode !== "walk" || !settings.jumps;
    overlay.classList.toggle("ff-has-stick", !base.hidden);
  });
}
