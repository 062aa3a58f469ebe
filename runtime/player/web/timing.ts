// Pauses and timeouts, for work that is tried until it succeeds.

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Waits before the next try: twice as long each time up to about 5 s, and from there a little longer each time. The
 * pause varies by chance, so that a crowd does not come back all at once. A hidden tab waits until it is shown.
 */
export async function backOff(tries: number): Promise<void> {
  await sleep(Math.min(125 * 2 ** tries, 2000 + 100 * tries) * (1 + Math.random()));
  while (document.hidden) await sleep(500);
}

/** Gives up on work that has shown no sign of life for a while. Each further try has longer, for slow lines and phones. */
export class Watchdog {
  /** It counts ticks and not time, so a page that was busy or asleep does not blame the work for that. */
  #silentS = 0;
  #timer: number;

  constructor(tries: number, giveUp: (why: string) => void, isIdle?: () => boolean) {
    this.#timer = setInterval(() => {
      if (isIdle?.()) this.reset();
      else if (++this.#silentS > Math.min(7 + 3 * tries, 40)) giveUp("it does not answer");
    }, 1000);
  }

  reset(): void {
    this.#silentS = 0;
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
