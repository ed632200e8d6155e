import type { Point } from '../../model/geometry.js';
import type { Robot } from '../../model/robot.js';

/** What a solver is asked, in millimetres and seconds. */
export interface Problem {
  readonly robot: Robot;
  /** Only the flowers that are to be picked. */
  readonly flowers: readonly Point[];
  /** For each flower, bit k is set where arm k may pick it. At least one bit is set. */
  readonly allowedArms: Uint8Array;
}

/** For each arm, indices into `Problem.flowers` in picking order. Every tour starts and ends at the arm's home. */
export type Routes = number[][];

/** Says whether a search must return its best result now. The caller owns the clock. */
export type OutOfTime = () => boolean;
