export type Cancel = () => void;

/** Time in seconds. Everything that waits takes one, so that whole cycles can run in virtual time. */
export interface Clock {
  now(): number;
  after(seconds: number, action: () => void): Cancel;
}

export const realClock: Clock = {
  now: () => performance.now() / 1000,
  after(seconds, action) {
    const timer = setTimeout(action, seconds * 1000);
    return () => clearTimeout(timer);
  },
};

export const sleep = (clock: Clock, seconds: number): Promise<void> =>
  new Promise((resolve) => clock.after(seconds, resolve));
