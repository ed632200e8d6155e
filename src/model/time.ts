/** Both in seconds. */
export interface Clocks {
  /** The time that stamps use. With use_sim_time it can stand still or jump, and is 0 until /clock is heard. */
  now(): number;
  /** For timeouts: never jumps, and has no meaning outside this process. */
  steady(): number;
}

/** A stamp may run this far ahead of our clock, in seconds, before the clocks are said to disagree. */
export const CLOCK_SLACK = 0.5;

export const showSeconds = (seconds: number): string =>
  `${seconds < 100 ? +seconds.toPrecision(3) : Math.round(seconds)} s`;
