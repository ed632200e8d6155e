import { clamp, type Point } from '../../model/geometry.js';
import { picksOf, type Plan } from '../../model/plan.js';
import type { Gantry } from './gantry.js';

/** In metres. Further out, a point is no use to see and overflows a graphics card's numbers. */
const HORIZON = 10_000;

export interface DrawnFlower {
  readonly index: number;
  /** Null where the plan gives no finite position. */
  readonly position: Point | null;
}

export interface PlannedFlower extends DrawnFlower {
  /** Its place in its arm's route, from 1. */
  readonly order: number;
  readonly crowded: boolean;
}

/** What keeps the tool from a flower. */
export interface Blocker {
  /** Such as "a head in the way of the nozzle". */
  readonly what: string;
  /** The blocker's top, if it is a single object. */
  readonly at?: Point;
}

export interface SkippedFlower extends DrawnFlower {
  readonly reason: string;
  readonly blocker?: Blocker;
}

export const isDrawable = (p: readonly number[] | null): boolean => p?.every((v) => Math.abs(v) < HORIZON) ?? false;

export const drawablePositions = (flowers: readonly DrawnFlower[]): Point[] =>
  flowers.flatMap(({ position }) => (position && isDrawable(position) ? [position] : []));

export function flowersOfArm(plan: Plan, name: string): PlannedFlower[] {
  const crowded = new Set(plan.crowded);
  const arm = plan.arms.find((candidate) => candidate.name === name);
  return (arm ? picksOf(arm) : []).map((index, place) => ({
    index,
    position: plan.field?.points[index] ?? null,
    order: place + 1,
    crowded: crowded.has(index),
  }));
}

/** The two ends of a line from each flower to what blocks it. */
export const linesToBlockers = (skipped: readonly SkippedFlower[]): Point[] =>
  skipped.flatMap(({ position, blocker }) =>
    position && blocker?.at && [position, blocker.at].every(isDrawable) ? [position, blocker.at] : [],
  );

/** These skipped flowers are picked anyway, so they are not drawn in red, which marks flowers left standing. */
export const isPickedElsewhere = ({ reason }: SkippedFlower): boolean =>
  reason === 'already_picked' || reason === 'duplicate';

/** The width to draw a flower, in metres: smaller in a dense field, so that they do not hide each other. */
export const headSizeOf = ({ field }: Plan, { gauge }: Gantry): number =>
  gauge * clamp(20 / Math.sqrt(field?.points.length ?? 0), 0.4, 1.4);
