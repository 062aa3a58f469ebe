// Gamepads with the standard mapping.

import type { Context } from "./context.d.ts";

/** A stick rests anywhere within this. */
const DEAD_ZONE = 0.15;

/** At full tilt, in heights of the view a second. */
const [TURN_RATE, TILT_RATE] = [1.4, 0.9];

const enum Button {
  Jump = 0,
  Close = 1,
  Use = 2,
  Previous = 4,
  Next = 5,
  Down = 6,
  Up = 7,
  Home = 8,
  Tour = 9,
  Run = 10,
}

const tilt = (axis = 0) => (Math.sign(axis) * Math.max(Math.abs(axis) - DEAD_ZONE, 0)) / (1 - DEAD_ZONE);

/** A frame whose permissions leave out gamepads throws, and a page on plain HTTP may have no such function. */
function firstGamepad(): Gamepad | undefined {
  try {
    return navigator.getGamepads().find((pad) => pad) ?? undefined;
  } catch {
    return undefined;
  }
}

export function hearGamepads(context: Context, clickMiddle: () => void): void {
  const { world, calls, stage, session, overlay, on } = context;
  const { input } = stage;
  const presses: Partial<Record<Button, () => unknown>> = {
    [Button.Jump]: () => (input.jumps = true),
    [Button.Close]: () => context.showCard(),
    [Button.Use]: clickMiddle,
    [Button.Previous]: () => calls.stepTour(false),
    [Button.Next]: () => calls.stepTour(true),
    [Button.Home]: () => world.views.slice(0, 1).forEach((name) => world.goToView(name)),
    [Button.Tour]: () => (world.tours ? calls.pauseTour() : (world.tours = true)),
  };
  let [isPolling, wasTilted, lastMs] = [false, false, 0];
  let held: boolean[] = [];

  const read = ({ axes, buttons }: Gamepad, elapsedS: number) => {
    const value = (button: Button) => buttons[button]?.value ?? 0;
    const [right = 0, back = 0, turn = 0, down = 0] = axes.map(tilt);
    const up = value(Button.Up) - value(Button.Down);
    const isTilted = !!(right || back || turn || down || up);
    if (isTilted || wasTilted) {
      input.stick = [right, up, -back, isTilted ? value(Button.Run) : 0];
      input.turn[0] += turn * TURN_RATE * elapsedS;
      input.turn[1] += down * TILT_RATE * elapsedS;
      overlay.classList.add("ff-aims");
      stage.wake();
    }
    wasTilted = isTilted;
    buttons.forEach(({ pressed }, button: Button) => {
      if (!pressed || held[button]) return;
      presses[button]?.();
      stage.wake();
    });
    held = buttons.map(({ pressed }) => pressed);
  };
  // A gamepad has no events for its sticks, so it is read on every frame of the screen while one is connected.
  const poll = (nowMs: number) => {
    const pad = firstGamepad();
    isPolling = !!pad && !session.signal.aborted;
    if (pad && isPolling && input.isChosen) read(pad, Math.min((nowMs - lastMs) / 1000, 0.25));
    else if (wasTilted) [input.stick, wasTilted] = [[0, 0, 0, 0], false];
    lastMs = nowMs;
    if (isPolling) requestAnimationFrame(poll);
  };
  const begin = () => isPolling || poll((lastMs = performance.now()));
  on(window, "gamepadconnected", begin);
  begin();
}
