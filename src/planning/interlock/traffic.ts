import { exceeds, type Delays } from '../routing/anneal.js';
import type { Tours } from '../routing/tours.js';
import { RailLog, ROUNDING, withWidth, type Rail } from './rail-log.js';

/** What the traffic model knows of the robot and its nodes: the flowers, then each arm's home. */
interface TrafficMap extends Rail {
  readonly xs: Float64Array;
  /** Seconds of a hop that pass on the stroke at each node, with x standing still. */
  readonly strokes: Float64Array;
  readonly pickTime: number;
}

/** An arm with more work left gets priority: this share of its later finish counts as being ready sooner. */
const URGENCY = 0.2;
/** A blocked arm waits for about this many picks' time before it makes the other give way. */
const PATIENCE = 1;
/** The cost of playing one turn, in the annealer's iterations. */
const WORK_PER_TURN = 0.018;
const TURNS_BETWEEN_CHECKS = 6;

/**
 * Plays tours out along the rail, fast enough for a search to call: the arm that is ready first goes first, an arm waits
 * a little while a neighbour is in its way, and after that the neighbour gives way.
 * It settles the order of moves and estimates their times. Safety does not rest on it.
 */
export class Traffic implements Delays {
  /** The arm that made each pick, in the order of the latest play. */
  readonly turns: Int8Array;
  /** For each flower, seconds by which the arm that is bound for it holds back, or pushes ahead if below zero. */
  readonly priorityDelay: Float64Array;
  private readonly rail: RailLog;
  /** For each arm, the node that it was last at, and the one that it is bound for. */
  private readonly node: Int32Array;
  private readonly upcoming: Int32Array;
  private readonly workLeft: Float64Array;
  /** The arm with the least goes next, unless it is blocked. */
  private readonly precedence: Float64Array;
  /** Whether an arm has left its node to give way. */
  private readonly isAside: Uint8Array;
  private tours!: Tours;

  constructor(
    private readonly map: TrafficMap,
    private readonly visitCount: number,
    private readonly armCount: number,
  ) {
    this.turns = new Int8Array(visitCount);
    this.priorityDelay = new Float64Array(visitCount);
    // Each pick, and each arm's way home, moves any one arm once at most.
    this.rail = new RailLog(map, armCount, visitCount + 2 * armCount);
    this.node = new Int32Array(armCount);
    this.upcoming = new Int32Array(armCount);
    this.workLeft = new Float64Array(armCount);
    this.precedence = new Float64Array(armCount);
    this.isAside = new Uint8Array(armCount);
  }

  private hasPicksLeft(arm: number): boolean {
    return this.upcoming[arm] < this.visitCount;
  }

  /** Whether an arm with work of its own would have to move for this one to reach its next node. */
  private isBlocked(arm: number): boolean {
    const { x } = this.rail;
    let edge = this.map.xs[this.upcoming[arm]];
    const way = edge > x[arm] ? 1 : -1;
    for (let other = arm + way; other >= 0 && other < this.armCount; other += way) {
      edge += way * this.map.separation;
      if ((x[other] - edge) * way > -ROUNDING) break;
      if (this.hasPicksLeft(other)) return true;
    }
    return false;
  }

  private rank(arm: number): void {
    const ready = this.rail.ready[arm];
    const due = ready + this.workLeft[arm];
    this.precedence[arm] = this.hasPicksLeft(arm)
      ? ready - URGENCY * due + this.priorityDelay[this.upcoming[arm]]
      : Infinity;
  }

  /** Whether `arm` exists, and stands less than `separations` beyond `node` in direction `way`. */
  private isInWay(arm: number, way: number, node: number, separations: number): boolean {
    const { xs, separation } = this.map;
    return arm >= 0 && arm < this.armCount && (this.rail.x[arm] - xs[node]) * way < separations * separation - ROUNDING;
  }

  /**
   * Moves an arm to `separations` beyond `node`. If it has finished and its home is far enough, it goes there instead.
   */
  private giveWay(arm: number, way: number, node: number, separations: number): void {
    const { map, rail } = this;
    const x = map.xs[node] + way * separations * map.separation;
    const home = this.visitCount + arm;
    const isDone = !this.hasPicksLeft(arm) && this.node[arm] !== home;
    if (isDone && (map.xs[home] - x) * way >= 0 && !this.isBlocked(arm)) return this.advance(arm);
    if (this.isInWay(arm + way, way, node, separations + 1)) this.giveWay(arm + way, way, node, separations + 1);
    const lift = this.isAside[arm] ? 0 : map.strokes[this.node[arm]];
    rail.intend(arm, x, lift, Math.abs(x - rail.x[arm]) / map.speed + map.haltTime, 0);
    rail.make(arm, way);
    this.isAside[arm] = 1;
    this.rank(arm);
  }

  /** Takes an arm to the next node of its tour, and picks there. */
  private advance(arm: number): void {
    const { rail, visitCount } = this;
    const { xs, strokes, speed, pickTime, haltTime } = this.map;
    const from = this.node[arm];
    const to = this.upcoming[arm];
    const way = xs[to] > rail.x[arm] ? 1 : -1;
    if (this.isInWay(arm + way, way, to, 1)) this.giveWay(arm + way, way, to, 1);
    // A cost holds the crossing, both strokes, and half the pick for each flower at its ends.
    const cost = from === to ? 0 : this.tours.onward[from];
    const picks = (from < visitCount ? 0.5 : 0) + (to < visitCount ? 0.5 : 0);
    let crossing = Math.max(0, cost - picks * pickTime - strokes[from] - strokes[to]);
    if (this.isAside[arm])
      crossing = withWidth(crossing, (xs[to] - xs[from]) / speed, (xs[to] - rail.x[arm]) / speed) + haltTime / 2;
    rail.intend(arm, xs[to], this.isAside[arm] ? 0 : strokes[from], crossing, strokes[to]);
    rail.make(arm, way);
    if (to < visitCount) {
      rail.ready[arm] += pickTime;
      this.upcoming[arm] = this.tours.next[to];
    }
    this.workLeft[arm] -= cost;
    this.node[arm] = to;
    this.isAside[arm] = 0;
    this.rank(arm);
  }

  private nextArm(): number {
    const { armCount, precedence } = this;
    let chosen = 0;
    for (let arm = 1; arm < armCount; arm++) if (precedence[arm] < precedence[chosen]) chosen = arm;
    if (!this.isBlocked(chosen)) return chosen;
    let least = precedence[chosen] + PATIENCE * this.map.pickTime + this.map.haltTime;
    for (let arm = 0, blocked = chosen; arm < armCount; arm++) {
      if (arm === blocked || precedence[arm] >= least || this.isBlocked(arm)) continue;
      least = precedence[arm];
      chosen = arm;
    }
    return chosen;
  }

  finishTimes(tours: Tours, into: Float64Array, threshold = Infinity): number {
    const { armCount, visitCount, rail } = this;
    const { xs, pickTime } = this.map;
    this.tours = tours;
    for (let arm = 0; arm < armCount; arm++) {
      rail.reset(arm, xs[visitCount + arm]);
      this.node[arm] = visitCount + arm;
      this.upcoming[arm] = tours.next[visitCount + arm];
      this.workLeft[arm] = tours.lengths[arm];
      this.isAside[arm] = 0;
      this.rank(arm);
    }
    for (let turn = 0; turn < visitCount; turn++) {
      this.advance((this.turns[turn] = this.nextArm()));
      if (turn % TURNS_BETWEEN_CHECKS < TURNS_BETWEEN_CHECKS - 1) continue;
      // The work left counts half of the pick that `ready` already includes.
      for (let arm = 0; arm < armCount; arm++) into[arm] = rail.ready[arm] + this.workLeft[arm] - pickTime / 2;
      if (exceeds(into, threshold)) return WORK_PER_TURN * (turn + armCount);
    }
    for (let arm = 0; arm < armCount; arm++) if (rail.x[arm] > xs[visitCount + arm]) this.goHome(arm);
    for (let arm = armCount - 1; arm >= 0; arm--) this.goHome(arm);
    for (let arm = 0; arm < armCount; arm++) into[arm] = Math.max(rail.ready[arm], tours.lengths[arm]);
    return WORK_PER_TURN * (visitCount + armCount);
  }

  private goHome(arm: number): void {
    if (this.node[arm] < this.visitCount || this.isAside[arm]) this.advance(arm);
  }
}
