// The package exports these types, so this file imports none that need Node's.
import type { Point } from '../model/geometry.js';
import type { Skipped } from '../model/plan.js';

/** Every flower of one station, over all its passes. The indices refer to `points`. */
export interface StationTally extends Readonly<
  Record<'picked' | 'failed' | 'unconfirmed' | 'interrupted' | 'remaining', number[]>
> {
  readonly points: (Point | null)[];
  readonly attempts: number[];
  readonly skipped: Skipped[];
}

/** What became of each flower at a station, and how far to drive on. */
export interface StationReport extends StationTally {
  /** The flowers that are taken to be in the bin, in the order of their picks. */
  readonly harvested: readonly number[];
  /** The cycles that were run, their seconds, and the id of the last one's plan. */
  readonly passes: number;
  readonly seconds: number;
  readonly planId: string;
  /** In metres along base.row_direction; 0 if the station was cut short. */
  readonly nextDrive: number;
  readonly flowersPerHour: number;
}

export interface RowResult {
  readonly isFinished: boolean;
  readonly message: string;
}
