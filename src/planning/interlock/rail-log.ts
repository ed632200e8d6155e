/** What the traffic model knows of the rail. */
export interface Rail {
  readonly separation: number;
  readonly speed: number;
  /** Seconds lost by braking to rest and setting off again. Each of the two loses half. */
  readonly haltTime: number;
}

export const ROUNDING = 1e-6;
/**
 * Splitting a move for a neighbour costs a halt. The model does it only if the rail is then free this many halt times
 * sooner.
 */
const HALTS_WORTH_A_CUT = 3;

// A move is a lift, a crossing in which x changes evenly, and a stroke. These are the offsets of its values in the log.
const FROM_X = 0;
const TO_X = 1;
const LIFT = 2;
const CROSSING = 3;
const STROKE = 4;
const ARRIVAL = 5;
const MOVE_SIZE = 6;

/** The moves of each arm along the rail, each timed to follow those of the neighbour that it heads for. */
export class RailLog {
  readonly x: Float64Array;
  /** When each arm can next move. */
  readonly ready: Float64Array;
  /** Where each arm's next move goes in the log. */
  private readonly next: Int32Array;
  private readonly log: Float64Array;
  private readonly armSize: number;

  constructor(
    private readonly rail: Rail,
    private readonly armCount: number,
    mostMoves: number,
  ) {
    this.x = new Float64Array(armCount);
    this.ready = new Float64Array(armCount);
    this.next = new Int32Array(armCount);
    // Each arm's log opens with a move that ended at time zero, where a look back ends.
    this.armSize = (mostMoves + 1) * MOVE_SIZE;
    this.log = new Float64Array(armCount * this.armSize);
  }

  reset(arm: number, x: number): void {
    this.x[arm] = x;
    this.ready[arm] = 0;
    this.next[arm] = arm * this.armSize + MOVE_SIZE;
  }

  /**
   * Sets an arm's next move, in seconds. It is separate from `make` because V8 boxes floats that are passed to a long
   * function.
   */
  intend(arm: number, x: number, lift: number, crossing: number, stroke: number): void {
    const move = this.next[arm];
    this.log[move + TO_X] = x;
    this.log[move + LIFT] = lift;
    this.log[move + CROSSING] = crossing;
    this.log[move + STROKE] = stroke;
  }

  /** Makes the intended move. The neighbour in direction `way` must already have been moved clear of its end. */
  make(arm: number, way: number): void {
    const { log, ready } = this;
    const move = this.next[arm];
    log[move + FROM_X] = this.x[arm];
    log[move + ARRIVAL] = ready[arm] + log[move + LIFT] + log[move + CROSSING] + log[move + STROKE];
    if (arm + way >= 0 && arm + way < this.armCount) {
      const edge = log[move + TO_X] + way * this.rail.separation;
      // Find the neighbour's latest move that starts in this arm's way, and ends after this arm is ready.
      let other = this.next[arm + way] - MOVE_SIZE;
      while (log[other + ARRIVAL] > ready[arm] && (edge - log[other + FROM_X]) * way <= ROUNDING) other -= MOVE_SIZE;
      if (log[other + ARRIVAL] > ready[arm]) this.waitFor(arm, way, other);
    }
    this.x[arm] = log[move + TO_X];
    ready[arm] = log[move + ARRIVAL];
    this.next[arm] += MOVE_SIZE;
  }

  /** Delays the arm's intended move until the neighbour's `other` move has left the rail that it needs. */
  private waitFor(arm: number, way: number, other: number): void {
    const { log } = this;
    const { separation, speed, haltTime } = this.rail;
    const move = this.next[arm];
    const intrusion = (log[move + TO_X] - log[other + FROM_X]) * way + separation;
    const shareOnceClear = Math.max(0, 1 - intrusion / Math.abs(log[other + TO_X] - log[other + FROM_X]));
    const secondsOnceClear = shareOnceClear * log[other + CROSSING] + log[other + STROKE];
    const clearAt = log[other + ARRIVAL] - Math.max(0, secondsOnceClear - HALTS_WORTH_A_CUT * haltTime);

    const start = this.ready[arm] + log[move + LIFT];
    const crossing = log[move + CROSSING];
    const width = Math.abs(log[move + TO_X] - log[move + FROM_X]);
    const barred = Math.min(intrusion, width);
    // The arm can wait on its straight line, and then has the blocked share of the crossing left.
    const afterWaitOnLine = clearAt + (barred / (width || 1)) * crossing + haltTime / 2;
    if (afterWaitOnLine <= start + crossing) return;
    // Or it can wait at its target's y and z, and then has only the blocked distance in x left.
    const toLevel = withWidth(crossing, width / speed, (width - barred) / speed);
    const afterWaitLevel =
      Math.max(start + toLevel + haltTime / 2, clearAt) + Math.min(crossing, barred / speed + haltTime) + haltTime / 2;
    log[move + ARRIVAL] = Math.max(log[move + ARRIVAL], Math.min(afterWaitOnLine, afterWaitLevel) + log[move + STROKE]);
  }
}

/** By Pythagoras, the seconds of a straight crossing if its part along the rail is changed and the rest stays. */
export const withWidth = (crossing: number, along: number, newAlong: number): number =>
  Math.sqrt(Math.max(0, crossing * crossing - along * along) + newAlong * newAlong);
