import type { Stamp } from '../../tf/buffer.js';

export interface Header {
  readonly stamp: Stamp;
  readonly frame_id: string;
}

export const secondsOf = ({ sec, nanosec }: Stamp): number => sec + nanosec / 1e9;

export function stampOf(seconds: number): Stamp {
  const sec = Math.floor(seconds);
  return { sec, nanosec: Math.min(999_999_999, Math.round((seconds - sec) * 1e9)) };
}
