import type { PickEnd } from '../control/api.js';
import { endsOf, type LoggedRecord } from '../control/log/reader.js';
import type { Point } from '../model/geometry.js';
import { IDENTITY, transformPoint } from '../model/rigid-transform.js';
import { groupBy } from '../model/statistics.js';
import { isSameStation } from './base-watch.js';

/** A gap between cycles of more seconds than this is a break, and no part of the working time. */
export const BREAK = 600;

export interface Attempt {
  readonly end: PickEnd;
  /** In the odometry frame, or where that is not known in the robot's. */
  readonly at?: Point;
}

export interface CycleYield {
  /** Seconds since 1970. */
  readonly began: number;
  readonly ended: number;
  /** By the arms' own clock, which for simulated ones runs faster than the wall's. */
  readonly seconds: number;
  /** Seconds that a tool was on, as a mean over the arms. A log of format 1 does not tell. */
  readonly picking: number;
  readonly base?: Point;
  readonly attempts: readonly Attempt[];
}

export interface Yield {
  readonly cycles: readonly CycleYield[];
  readonly harvested: number;
  /** Working seconds, by what they went on. */
  readonly time: Readonly<Record<'picking' | 'moving' | 'looking' | 'driving', number>>;
}

export const isHarvested = ({ end }: Attempt): boolean => end === 'picked' || end === 'unconfirmed';

function cycleOf(records: readonly LoggedRecord[], armCount: number): CycleYield {
  const times = records.map(({ time }) => Date.parse(time ?? '') / 1000).filter(Number.isFinite);
  const [began = NaN, ended = NaN] = [times.at(0), times.at(-1)];
  const starts = new Map(
    records.filter(({ event }) => event === 'started').map(({ index, elapsed }) => [index, elapsed]),
  );
  const ends = endsOf(records);
  const toolTime = ends.reduce((sum, { index, elapsed = 0 }) => sum + elapsed - (starts.get(index) ?? elapsed), 0);
  const attempts = ends.map(({ format, event, position, base = IDENTITY }) => ({
    // In format 1 nothing confirmed a pick.
    end: (format === 1 && event === 'picked' ? 'unconfirmed' : event) as PickEnd,
    at: position && transformPoint(base, position),
  }));
  const seconds = records.at(-1)?.elapsed ?? (ended - began || 0);
  return { began, ended, seconds, picking: toolTime / armCount, base: records[0].base?.translation, attempts };
}

/** What a harvest log says was harvested, and where the time went. */
export function yieldOf(records: readonly LoggedRecord[]): Yield {
  const armCount = new Set(records.flatMap(({ arm }) => arm ?? [])).size || 1;
  const cycles = [...groupBy(records, ({ cycle }) => cycle).values()].map((own) => cycleOf(own, armCount));
  const time = { picking: 0, moving: 0, looking: 0, driving: 0 };
  cycles.forEach(({ began, seconds, picking, base }, index) => {
    time.picking += picking;
    time.moving += seconds - picking;
    const before = cycles[index - 1];
    const hasStayed = before?.base && base && isSameStation(before.base, base);
    const gap = began - before?.ended;
    if (gap > 0 && gap <= BREAK) time[hasStayed ? 'looking' : 'driving'] += gap;
  });
  return { cycles, harvested: cycles.flatMap(({ attempts }) => attempts).filter(isHarvested).length, time };
}
