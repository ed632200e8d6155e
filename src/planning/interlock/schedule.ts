import { travelTime } from '../../model/motion.js';
import type { Robot } from '../../model/robot.js';
import type { Site } from '../site.js';
import { Approaches, type Split } from './approaches.js';
import { cutAfterPassing, stretchOf, type Stretch } from './cuts.js';
import type { Move } from './moves.js';

/** Seconds. A cut that gains less than this is not made. */
const LEAST_GAIN = 0.02;
const ROUNDING = 1e-4;
/** Release cuts are tried in rounds, each of which schedules every move again. This bounds rounds times moves. */
const MOVES_RESCHEDULED = 3000;
const FEWEST_ROUNDS = 3;
const MOST_ROUNDS = 24;

/** A part of a move that runs from rest to rest. */
export interface Piece extends Stretch {
  readonly move: Move;
  /** Its place among its arm's pieces. */
  readonly index: number;
  /** Set on a move's last piece. The pick follows `finish`, and no neighbour waits for it. */
  readonly pick: number | null;
  readonly after: readonly Piece[];
  readonly start: number;
  readonly finish: number;
}

export interface Schedule {
  readonly arms: readonly (readonly Piece[])[];
  readonly cycleTime: number;
}

/** A halt that a move could make as soon as it is past x, so that a neighbour need not wait for the rest of it. */
interface Release {
  readonly move: Move;
  readonly x: number;
  readonly way: number;
  readonly gain: number;
}

const readyAfter = (piece: Piece | undefined, robot: Robot): number =>
  piece ? piece.finish + (piece.pick === null ? 0 : robot.pickTime) : 0;

const latestFinish = (pieces: readonly Piece[], since: number): number =>
  pieces.reduce((time, piece) => Math.max(time, piece.finish), since);

/** Makes each piece wait for the last earlier piece of each neighbour that comes too close to it. */
class Scheduler {
  readonly arms: Piece[][];
  /** For each arm and side, how many of that neighbour's pieces it has already waited for. */
  private readonly waited: number[][];

  constructor(
    readonly robot: Robot,
    private readonly approaches: Approaches,
  ) {
    this.arms = robot.arms.map(() => []);
    this.waited = robot.arms.map(() => robot.arms.map(() => 0));
  }

  private blockers(arm: number, { low, high }: Stretch): Piece[] {
    const blockers: Piece[] = [];
    for (let other = arm - 1; other <= arm + 1; other += 2) {
      const pieces = this.arms[other] ?? [];
      for (let k = pieces.length - 1; k >= this.waited[arm][other]; k--) {
        const gap = other > arm ? pieces[k].low - high : low - pieces[k].high;
        if (gap >= this.robot.separation - ROUNDING) continue;
        blockers.push(pieces[k]);
        break;
      }
    }
    return blockers;
  }

  /** Adds a stretch. Where it has to wait, the arm first goes as far as it may, if that gets it there sooner. */
  add(move: Move, stretch: Stretch, pick: number | null, maySplit = true): void {
    const { robot } = this;
    const pieces = this.arms[move.arm];
    const ready = readyAfter(pieces.at(-1), robot);
    const after = this.blockers(move.arm, stretch);
    const start = latestFinish(after, ready);
    const blocker = maySplit && start > ready ? after.find((piece) => piece.finish === start) : undefined;
    if (blocker) {
      const way = blocker.move.arm - move.arm;
      const limit = (way > 0 ? blocker.low : blocker.high) - way * robot.separation;
      let best: Split | undefined;
      let finish = start + stretch.seconds - LEAST_GAIN;
      for (const split of this.approaches.of(stretch, move.arm, limit, way)) {
        const arrival = latestFinish(this.blockers(move.arm, split[0]), ready) + split[0].seconds;
        const splitFinish = Math.max(arrival, start) + split[1].seconds;
        if (splitFinish < finish) [best, finish] = [split, splitFinish];
        // The later approaches are longer, so they help only if this one still arrives early.
        if (arrival >= start) break;
      }
      if (best) {
        this.add(move, best[0], null);
        return this.add(move, best[1], pick, false);
      }
    }
    for (const piece of after) this.waited[move.arm][piece.move.arm] = piece.index + 1;
    const { path, low, high, seconds } = stretch;
    pieces.push({ path, low, high, seconds, move, index: pieces.length, pick, after, start, finish: start + seconds });
  }
}

function scheduleStretches(
  moves: readonly Move[],
  stretches: ReadonlyMap<Move, Stretch[]>,
  scheduler: Scheduler,
): Schedule {
  const { robot } = scheduler;
  for (const move of moves) {
    const parts = stretches.get(move) ?? [];
    parts.forEach((part, i) => scheduler.add(move, part, i === parts.length - 1 ? move.pick : null));
  }
  const { arms } = scheduler;
  return { arms, cycleTime: Math.max(...arms.map((pieces) => readyAfter(pieces.at(-1), robot))) };
}

/** The releases that would shorten a wait on the chain of pieces that sets the cycle time. */
function criticalReleases({ arms, cycleTime }: Schedule, robot: Robot): Release[] {
  const releases: Release[] = [];
  let piece = arms.map((pieces) => pieces.at(-1)).find((last) => readyAfter(last, robot) === cycleTime);
  while (piece) {
    const { start, move, low, high }: Piece = piece;
    const before: Piece | undefined = arms[move.arm][piece.index - 1];
    const wait: number = start - readyAfter(before, robot);
    const blocker: Piece | undefined = wait > 0 ? piece.after.find((other) => other.finish === start) : undefined;
    if (blocker) {
      const way = blocker.move.arm - move.arm;
      const x = (way > 0 ? high : low) + way * robot.separation;
      const halves = cutAfterPassing(blocker.path, x, way);
      const gain = halves ? Math.min(wait, blocker.seconds - travelTime(halves[0], robot)) : 0;
      if (gain > LEAST_GAIN) releases.push({ move: blocker.move, x, way, gain });
    }
    piece = blocker ?? before;
  }
  return releases.sort((a, b) => b.gain - a.gain);
}

function withRelease(parts: readonly Stretch[], { x, way }: Release, robot: Robot): Stretch[] {
  return parts.flatMap((part) => cutAfterPassing(part.path, x, way)?.map((path) => stretchOf(path, robot)) ?? [part]);
}

/** Cuts moves into pieces and says which wait for which, so that the arms stay apart whatever their timing. */
export function scheduleMoves(moves: readonly Move[], site: Site): Schedule {
  const { robot } = site;
  const approaches = new Approaches(site);
  let stretches = new Map(moves.map((move) => [move, [stretchOf(move.path, robot)]]));
  let best = scheduleStretches(moves, stretches, new Scheduler(robot, approaches));
  const tried = new Set<Move>();
  const rounds = Math.min(MOST_ROUNDS, Math.max(FEWEST_ROUNDS, Math.floor(MOVES_RESCHEDULED / moves.length)));
  for (let left = rounds; left > 0; left--) {
    const releases = criticalReleases(best, robot).filter((release) => !tried.has(release.move));
    if (releases.length === 0) break;
    const cut = new Map(stretches);
    for (const release of releases.slice(0, Math.ceil(releases.length / left))) {
      tried.add(release.move);
      cut.set(release.move, withRelease(cut.get(release.move) ?? [], release, robot));
    }
    const candidate = scheduleStretches(moves, cut, new Scheduler(robot, approaches));
    if (candidate.cycleTime < best.cycleTime) [best, stretches] = [candidate, cut];
  }
  return best;
}
