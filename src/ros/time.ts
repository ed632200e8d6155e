import type { Stamp } from '../tf/buffer.js';

export interface Header {
  readonly stamp: Stamp;
  readonly frame_id: string;
}

/** Both in seconds. */
export interface Clock {
  /** ROS time, which stamps use. With use_sim_time it can stand still or jump, and is 0 until /clock is heard. */
  now(): number;
  /** For timeouts: never jumps, and has no meaning outside this process. */
  steady(): number;
}

export const secondsOf = ({ sec, nanosec }: Stamp): number => sec + nanosec / 1e9;

export function stampOf(seconds: number): Stamp {
  const sec = Math.floor(seconds);
  return { sec, nanosec: Math.min(999_999_999, Math.round((seconds - sec) * 1e9)) };
}

export const showSeconds = (seconds: number): string =>
  `${seconds < 100 ? +seconds.toPrecision(3) : Math.round(seconds)} s`;

/** A stamp may run this far ahead of our clock, in seconds, before the clocks are said to disagree. */
export const CLOCK_SLACK = 0.5;
