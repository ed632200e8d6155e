import { energyOf, type Delays } from '../routing/anneal.js';
import type { Tours } from '../routing/tours.js';

/** What the traffic model knows of the robot and its nodes: the flowers, then each arm's home. */
export interface TrafficMap {
  readonly xs: Float64Array;
  /** Seconds of a hop that pass on the stroke at each node, with x standing still. */
  readonly strokes: Float64Array;
  readonly separation: number;
  /** Along the rail. */
  readonly speed: number;
  readonly pickTime: number;
  /** Seconds lost by one more stop on the way. */
  readonly stopTime: number;
}

/** An arm goes ahead of one that is ready sooner, by this share of how much later it is due to finish. */
const URGENCY = 0.2;
/** A blocked arm waits for about this many picks' time before it makes the other give way. */
const PATIENCE = 4;
const WORK_PER_TURN = 0.018;
const TURNS_BETWEEN_CHECKS = 6;
const ROUNDING = 1e-6;
// Each entry of an arm's history is a move.
const FROM_X = 0;
const TO_X = 1;
const ARRIVAL = 2;
const CROSSING = 3;
const STROKE = 4;
const ENTRY_SIZE = 5;

/**
 * Plays tours out along the rail, fast enough for a search to call: the arm that is ready first goes first, an arm waits
 * a little while a neighbour is in its way, and after that the neighbour gives way.
 * It settles the order of moves and estimates their times. Safety does not rest on it.
 */
export class Traffic implements Delays {
  /** The arm that made each pick, in the order of the latest play. */
  readonly turns: Int8Array;
  /** For each flower, seconds by which the arm that is bound for it holds back, or pushes ahead if below zero. */
  readonly deference: Float64Array;
  private readonly node: Int32Array;
  private readonly upcoming: Int32Array;
  private readonly x: Float64Array;
  private readonly ready: Float64Array;
  private readonly workLeft: Float64Array;
  private readonly isAside: Uint8Array;
  private readonly moveCount: Int32Array;
  private readonly history: Float64Array;
  private readonly mostMoves: number;
  private tours!: Tours;

  constructor(
    private readonly map: TrafficMap,
    private readonly stopCount: number,
    private readonly armCount: number,
  ) {
    this.turns = new Int8Array(stopCount);
    this.deference = new Float64Array(stopCount);
    this.node = new Int32Array(armCount);
    this.upcoming = new Int32Array(armCount);
    this.x = new Float64Array(armCount);
    this.ready = new Float64Array(armCount);
    this.workLeft = new Float64Array(armCount);
    this.isAside = new Uint8Array(armCount);
    this.moveCount = new Int32Array(armCount);
    // Each pick, and each arm's way home, moves any one arm once at most.
    this.mostMoves = stopCount + 2 * armCount;
    this.history = new Float64Array(armCount * this.mostMoves * ENTRY_SIZE);
  }

  private hasPicksLeft(arm: number): boolean {
    return this.upcoming[arm] < this.stopCount;
  }

  /** Whether an arm with work of its own would have to move for this one to stand at x. */
  private isBlocked(arm: number, x: number): boolean {
    const way = x > this.x[arm] ? 1 : -1;
    for (let other = arm + way; other >= 0 && other < this.armCount; other += way) {
      x += way * this.map.separation;
      if ((this.x[other] - x) * way > -ROUNDING) break;
      if (this.hasPicksLeft(other)) return true;
    }
    return false;
  }

  /** Moves an arm to x, after any neighbour in the way has stepped aside. `crossing` is the time in which x changes. */
  private move(arm: number, x: number, lift: number, crossing: number, stroke: number): void {
    const { history, map } = this;
    const from = this.x[arm];
    const way = x > from ? 1 : -1;
    const other = arm + way;
    let arrival = this.ready[arm] + lift + crossing + stroke;
    if (other >= 0 && other < this.armCount) {
      const edge = x + way * map.separation;
      if ((this.x[other] - edge) * way < -ROUNDING) this.giveWay(other, edge, way);

      for (let count = this.moveCount[other] - 1; count >= 0; count--) {
        const entry = (other * this.mostMoves + count) * ENTRY_SIZE;
        if (history[entry + ARRIVAL] <= this.ready[arm]) break;
        const intrusion = (edge - history[entry + FROM_X]) * way;
        if (intrusion <= ROUNDING) continue;
        const beyond = Math.max(0, 1 - intrusion / Math.abs(history[entry + TO_X] - history[entry + FROM_X]));
        const spare = beyond * history[entry + CROSSING] + history[entry + STROKE];
        const clearAt = history[entry + ARRIVAL] - Math.max(0, spare - 3 * map.stopTime);
        arrival = Math.max(
          arrival,
          this.crossingEnd(this.ready[arm] + lift, crossing, Math.abs(x - from), intrusion, clearAt) + stroke,
        );
        break;
      }
    }
    const entry = (arm * this.mostMoves + this.moveCount[arm]++) * ENTRY_SIZE;
    history[entry + FROM_X] = from;
    history[entry + TO_X] = this.x[arm] = x;
    history[entry + ARRIVAL] = this.ready[arm] = arrival;
    history[entry + CROSSING] = crossing;
    history[entry + STROKE] = stroke;
  }

  /** When a crossing of `width` along the rail ends, if its last `intrusion` is barred until `clearAt`. */
  private crossingEnd(start: number, crossing: number, width: number, intrusion: number, clearAt: number): number {
    const { speed, stopTime } = this.map;
    const barred = Math.min(intrusion, width);
    const onItsLine = clearAt + (barred / (width || 1)) * crossing + stopTime / 2;
    if (onItsLine <= start + crossing) return start + crossing;
    const toStage = Math.sqrt(Math.max(0, crossing ** 2 - (width / speed) ** 2) + ((width - barred) / speed) ** 2);
    const byStage =
      Math.max(start + toStage + stopTime / 2, clearAt) + Math.min(crossing, barred / speed + stopTime) + stopTime / 2;
    return Math.min(onItsLine, byStage);
  }

  private giveWay(arm: number, x: number, way: number): void {
    const { map } = this;
    const home = this.stopCount + arm;
    const isDone = !this.hasPicksLeft(arm) && this.node[arm] !== home;
    if (isDone && (map.xs[home] - x) * way >= 0 && !this.isBlocked(arm, map.xs[home])) return this.advance(arm);
    const lift = this.isAside[arm] ? 0 : map.strokes[this.node[arm]];
    this.move(arm, x, lift, Math.abs(x - this.x[arm]) / map.speed + map.stopTime, 0);
    this.isAside[arm] = 1;
  }

  /** Takes an arm to the next node of its tour, and picks there. */
  private advance(arm: number): void {
    const { xs, strokes, speed, pickTime, stopTime } = this.map;
    const from = this.node[arm];
    const to = this.upcoming[arm];
    const cost = this.tours.network.cost(from, to);
    const picks = (from < this.stopCount ? 0.5 : 0) + (to < this.stopCount ? 0.5 : 0);
    let crossing = Math.max(0, cost - picks * pickTime - strokes[from] - strokes[to]);
    if (this.isAside[arm]) {
      const acrossRail = Math.max(0, crossing ** 2 - ((xs[to] - xs[from]) / speed) ** 2);
      crossing = Math.sqrt(acrossRail + ((xs[to] - this.x[arm]) / speed) ** 2) + stopTime / 2;
    }
    this.move(arm, xs[to], this.isAside[arm] ? 0 : strokes[from], crossing, strokes[to]);
    if (to < this.stopCount) {
      this.ready[arm] += pickTime;
      this.upcoming[arm] = this.tours.next[to];
    }
    this.workLeft[arm] -= cost;
    this.node[arm] = to;
    this.isAside[arm] = 0;
  }

  private nextArm(): number {
    const { armCount, upcoming, ready } = this;
    let chosen = -1;
    let least = Infinity;
    for (let arm = 0; arm < armCount; arm++) {
      if (!this.hasPicksLeft(arm)) continue;
      let key = ready[arm] - URGENCY * (ready[arm] + this.workLeft[arm]) + this.deference[upcoming[arm]];
      if (key >= least) continue;
      if (this.isBlocked(arm, this.map.xs[upcoming[arm]])) key += PATIENCE * this.map.pickTime + this.map.stopTime;
      if (key >= least) continue;
      least = key;
      chosen = arm;
    }
    return chosen;
  }

  finishTimes(tours: Tours, into: Float64Array, threshold = Infinity): number {
    const { armCount, stopCount } = this;
    const { xs } = this.map;
    this.tours = tours;
    for (let arm = 0; arm < armCount; arm++) {
      this.node[arm] = stopCount + arm;
      this.upcoming[arm] = tours.next[stopCount + arm];
      this.x[arm] = xs[stopCount + arm];
      this.workLeft[arm] = tours.lengths[arm];
      this.ready[arm] = this.isAside[arm] = this.moveCount[arm] = 0;
    }
    for (let turn = 0; turn < stopCount; turn++) {
      this.advance((this.turns[turn] = this.nextArm()));
      if (turn % TURNS_BETWEEN_CHECKS > 0) continue;
      // The work left counts half of the pick that `ready` already includes.
      for (let arm = 0; arm < armCount; arm++) into[arm] = this.ready[arm] + this.workLeft[arm] - this.map.pickTime / 2;
      if (energyOf(into) > threshold) return WORK_PER_TURN * (turn + armCount);
    }
    for (let arm = 0; arm < armCount; arm++) if (this.x[arm] > xs[stopCount + arm]) this.goHome(arm);
    for (let arm = armCount - 1; arm >= 0; arm--) this.goHome(arm);
    for (let arm = 0; arm < armCount; arm++) into[arm] = Math.max(this.ready[arm], tours.lengths[arm]);
    return WORK_PER_TURN * (stopCount + armCount);
  }

  private goHome(arm: number): void {
    if (this.node[arm] < this.stopCount || this.isAside[arm]) this.advance(arm);
  }
}
