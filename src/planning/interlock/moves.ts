import { clamp, distance, withHeight, type Point } from '../../model/geometry.js';
import { spanOf } from '../hops/polyline.js';
import type { Site } from '../site.js';
import type { Routes } from '../solvers/problem.js';

/** One arm's way from rest to rest, ending in a pick or not. */
export interface Move {
  readonly arm: number;
  readonly path: readonly Point[];
  readonly pick: number | null;
}

const ROUNDING = 1e-6;
/** Millimetres: a reported position is only good to a motor step. */
const AT_HOME = 0.015;
/** Spots tried across the rail, on each side, when a wall stands on the nearest one. */
const SIDESTEPS = 12;

class NoWay extends Error {}

/**
 * Lists moves in an order that would be safe if they were made one at a time: before each, every neighbour in its way
 * steps aside. Waiting only for earlier moves of such a list can never deadlock.
 */
class Sequencer {
  readonly moves: Move[] = [];
  private readonly at: Point[];
  /** Arms with no picks left. */
  readonly done = new Set<number>();

  constructor(
    private readonly site: Site,
    starts: readonly Point[],
    private readonly keepsNarrow: boolean,
  ) {
    this.at = [...starts];
  }

  private homeOf(arm: number): Point {
    return this.site.robot.arms[arm].home;
  }

  /** How far an arm can go one way without moving the neighbour there. */
  private limit(arm: number, way: number): number {
    const neighbour = this.at[arm + way];
    return neighbour ? neighbour[0] - way * this.site.robot.separation : way * Infinity;
  }

  private isInWay(arm: number, x: number, way: number): boolean {
    // Arms that stopped a motor step too close must still be able to part.
    return (x - this.limit(arm, way)) * way > ROUNDING && (x - this.at[arm][0]) * way > ROUNDING;
  }

  /** Whether going to x would move an arm that still has picks to make. */
  private disturbsWork(arm: number, x: number, way: number): boolean {
    if (!this.isInWay(arm, x, way)) return false;
    return !this.done.has(arm + way) || this.disturbsWork(arm + way, x + way * this.site.robot.separation, way);
  }

  /** A path that stays between its ends in x, or within the rail that is free anyway. */
  private modestPath(arm: number, to: Point): Point[] | undefined {
    const from = this.at[arm];
    const room = (way: number): number => (this.keepsNarrow && this.at[arm + way] ? from[0] : this.limit(arm, way));
    const [low, high] = [Math.min(room(-1), from[0], to[0]), Math.max(room(1), from[0], to[0])];
    return this.site.pathPlanners[arm].hop(from, to, low, high);
  }

  private commit(arm: number, path: Point[], pick: number | null): void {
    const [low, high] = spanOf(path);
    if (this.isInWay(arm, low, -1)) this.giveWay(arm - 1, low - this.site.robot.separation, -1);
    if (this.isInWay(arm, high, 1)) this.giveWay(arm + 1, high + this.site.robot.separation, 1);
    this.moves.push({ arm, path, pick });
  }

  private tryMove(arm: number, to: Point): boolean {
    const path = this.modestPath(arm, to);
    if (!path) return false;
    this.commit(arm, path, null);
    this.at[arm] = to;
    return true;
  }

  private giveWay(arm: number, x: number, way: number): void {
    const home = this.homeOf(arm);
    const homeWillDo = (home[0] - x) * way >= 0;
    if (homeWillDo && this.done.has(arm) && !this.disturbsWork(arm, home[0], way) && this.tryMove(arm, home)) return;
    const pathPlanner = this.site.pathPlanners[arm];
    const { min, max } = pathPlanner.box;
    const from = this.at[arm];
    if (x >= min[0] - 0.01 && x <= max[0] + 0.01)
      for (let i = 0; i <= 2 * SIDESTEPS; i++) {
        const sidestep = ((i % 2 ? i + 1 : -i) / 2 / SIDESTEPS) * (max[1] - min[1]);
        const spot: Point = [x, clamp(from[1] + sidestep, min[1], max[1]), pathPlanner.exitOf(from)[2]];
        if (pathPlanner.canLeave(spot) && this.tryMove(arm, pathPlanner.exitOf(spot))) return;
      }
    if (!homeWillDo || !this.tryMove(arm, home)) throw new NoWay();
  }

  moveTo(arm: number, to: Point, pick: number | null): void {
    const path = this.modestPath(arm, to) ?? this.site.pathPlanners[arm].hop(this.at[arm], to);
    if (!path) throw new NoWay();
    this.commit(arm, path, pick);
    this.at[arm] = to;
  }

  bringAllHome(): void {
    const isAway = (arm: number): boolean => distance(this.at[arm], this.homeOf(arm)) > ROUNDING;
    const arms = this.at.map((_, arm) => arm);
    // A way round a wall can push a neighbour off its home again, so this may take more than one pass.
    for (let pass = 0; arms.some(isAway); pass++) {
      if (pass > arms.length) throw new NoWay();
      for (const arm of arms) if (this.at[arm][0] > this.homeOf(arm)[0]) this.moveTo(arm, this.homeOf(arm), null);
      for (const arm of arms.toReversed()) if (isAway(arm)) this.moveTo(arm, this.homeOf(arm), null);
    }
  }
}

function sequenced(
  site: Site,
  starts: readonly Point[],
  keepsNarrow: boolean,
  play: (sequencer: Sequencer) => void,
): Move[] | undefined {
  const sequencer = new Sequencer(site, starts, keepsNarrow);
  try {
    play(sequencer);
    sequencer.bringAllHome();
  } catch (error) {
    if (error instanceof NoWay) return undefined;
    throw error;
  }
  return sequencer.moves;
}

/**
 * `turns` names the arm that makes each pick. With `keepsNarrow`, no detour swings out towards a neighbour.
 * Undefined where walls leave an arm no way to step aside.
 */
export function movesInTurn(
  site: Site,
  flowers: readonly Point[],
  routes: Routes,
  turns: Iterable<number>,
  keepsNarrow: boolean,
): Move[] | undefined {
  const homes = site.robot.arms.map((arm) => arm.home);
  return sequenced(site, homes, keepsNarrow, (sequencer) => {
    const made = routes.map(() => 0);
    routes.forEach((route, arm) => route.length === 0 && sequencer.done.add(arm));
    for (const arm of turns) {
      const pick = routes[arm][made[arm]++];
      sequencer.moveTo(arm, flowers[pick], pick);
      if (made[arm] === routes[arm].length) sequencer.done.add(arm);
    }
  });
}

/** Lifts every arm straight out of the canopy, then brings them all home. */
export function movesHome(site: Site, positions: readonly Point[]): Move[] | undefined {
  const lifted = positions.map((at, arm) => {
    const { home, max } = site.robot.arms[arm];
    return distance(at, home) < AT_HOME ? home : withHeight(at, Math.max(at[2], max[2]));
  });
  const moves = sequenced(site, lifted, false, (sequencer) => lifted.forEach((_, arm) => sequencer.done.add(arm)));
  const lifts = positions.flatMap((at, arm): Move[] =>
    distance(at, lifted[arm]) >= AT_HOME ? [{ arm, path: [at, lifted[arm]], pick: null }] : [],
  );
  return moves && [...lifts, ...moves];
}

/** The last resort, which always exists: each arm does its whole tour while the others stand aside on their home lanes. */
export function movesOneArmAtATime({ robot, pathPlanners }: Site, flowers: readonly Point[], routes: Routes): Move[] {
  const hop = (arm: number, from: Point, to: Point, pick: number | null, low?: number, high?: number): Move => {
    const path = pathPlanners[arm].hop(from, to, low, high);
    if (!path)
      throw new Error(`no path for arm ${robot.arms[arm].name} between two points that were found to be joined`);
    return { arm, path, pick };
  };
  return routes.flatMap((route, worker) => {
    if (route.length === 0) return [];
    const visits = [robot.arms[worker].home, ...route.map((pick) => flowers[pick]), robot.arms[worker].home];
    const tour = visits.slice(1).map((to, i) => hop(worker, visits[i], to, route[i] ?? null));
    const [low, high] = spanOf(tour.flatMap((move) => move.path));
    const outermostFirst = robot.arms.map((_, arm) => arm).sort((a, b) => Math.abs(b - worker) - Math.abs(a - worker));
    const retreats = outermostFirst.flatMap((arm) => {
      const { home } = robot.arms[arm];
      const x = (arm < worker ? low : high) + (arm - worker) * robot.separation;
      if ((x - home[0]) * (arm - worker) <= ROUNDING) return [];
      const spot = pathPlanners[arm].exitOf([x, home[1], home[2]]);
      return [hop(arm, home, spot, null, Math.min(x, home[0]), Math.max(x, home[0]))];
    });
    return [...retreats, ...tour, ...retreats.toReversed().map((move) => ({ ...move, path: move.path.toReversed() }))];
  });
}
