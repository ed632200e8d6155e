import type { Parameters } from '../parameters/index.js';

/** Picks out the points whose confidence or class `field` lies from `min` to `max`, both included. */
export interface Selection {
  readonly field: string;
  readonly min: number;
  readonly max?: number;
}

export interface ScoreRange {
  readonly min: number;
  readonly max: number;
}

export const selectionOf = ({ ripe_field: field, ripe_min: min, ripe_max: max }: Parameters): Selection | undefined =>
  field ? { field, min, max } : undefined;

/** A threshold of 0.7 must admit the float32 nearest to 0.7, which is a little less. */
export const rangeOf = ({ min, max = Infinity }: Selection, isFloat32: boolean): ScoreRange =>
  isFloat32 ? { min: Math.fround(min), max: Math.fround(max) } : { min, max };

/** A score that is NaN lies in no range. */
export const inRange = ({ min, max }: ScoreRange, score: number): boolean => score >= min && score <= max;
