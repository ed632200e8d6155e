import { seededRandom } from '../../../model/random.js';
import { seedOfTask, type WorkerPool } from '../../worker-pool.js';
import { drive, type Driven } from '../../drive.js';
import { crossingScale } from '../../hop-times.js';
import { bestRule } from '../../interlock/right-of-way.js';
import { exactTours, isSolvedExactly } from '../../routing/exact.js';
import { annealFromStarts } from '../../routing/multi-start.js';
import { Tours } from '../../routing/tours.js';
import type { Workspace } from '../../workspace.js';
import { solveWithColony } from '../paper/index.js';
import type { OutOfTime, Routes } from '../problem.js';
import { bandsOf, stripsOf, tourBand } from './strips.js';

/** For each flower, at an effort of 1. Two arms seldom get in each other's way, and need far less search than more do. */
const ITERATIONS = { band: 5, fewArms: 55, manyArms: 130 };
/** With a slow axis, hops cost more and their costs vary more, so a longer search pays. */
const AXIS_LIMITS_FACTOR = 6;
/** Temperatures, in mean crossing times for each arm. */
const HOT = 1.7;
const COLD = 0.15;
/**
 * Simulating the waits takes time for every flower. So the search runs cooler above SMALL_FIELD flowers, and its
 * iterations stop growing at MOST_FLOWERS_COUNTED.
 */
const SMALL_FIELD = 80;
const MOST_FLOWERS_COUNTED = 200;
/** Above this many flowers only the sweeps are good starts, and a second search saves less time than it takes. */
const LARGE_FIELD = 400;
/** Up to this many flowers luck matters most, so the paper's routes are tried as well. */
const TINY_FIELD = 30;
const MOST_SEARCHES = 8;
/**
 * The effort for the order of turns. It can be low, since the search has already fitted the tours to the default order.
 */
const TURNS_EFFORT = 0.1;

/** Two at an effort of 1. More effort goes in equal parts into more searches and longer ones. */
export const searchCount = (flowerCount: number, effort: number): number =>
  flowerCount > LARGE_FIELD ? 1 : Math.min(MOST_SEARCHES, 2 * Math.max(1, Math.round(Math.sqrt(effort))));

function iterationsOf({ problem: { robot, flowers }, parameters: { effort } }: Workspace): number {
  const perFlower =
    ITERATIONS[robot.arms.length > 2 ? 'manyArms' : 'fewArms'] * (robot.axisSpeed ? AXIS_LIMITS_FACTOR : 1);
  const atEffortOne = perFlower * Math.min(flowers.length, MOST_FLOWERS_COUNTED);
  return (atEffortOne * effort) / Math.ceil(searchCount(flowers.length, effort) / 2);
}

/**
 * One whole search, with the waits at the interlock. The result is scheduled in full, since the traffic model is too
 * rough to rank close results.
 */
export function searchAndDrive(
  workspace: Workspace,
  { index, starts }: { index: number; starts: readonly Routes[] },
  outOfTime: OutOfTime,
): Driven {
  const { hopTimes, parameters } = workspace;
  const { network, traffic, ends } = hopTimes;
  const given = starts.map((routes) => new Tours(network, routes));
  const scale = crossingScale(given[0], ends) * Math.min(1, SMALL_FIELD / network.visitCount);
  const found = annealFromStarts(given, {
    iterations: iterationsOf(workspace),
    hot: HOT * scale,
    cold: COLD * scale,
    random: seededRandom(seedOfTask(parameters.seed, index)),
    delays: network.routeCount > 1 ? traffic : undefined,
    outOfTime,
  }).tours;
  // On a crowded rail, a plain sweep with a fixed priority of the arms can beat anything that the search finds.
  const ranked = [found, ...given].map((tours) => ({ tours, energy: bestRule(tours, traffic).energy }));
  const { tours } = ranked.reduce((best, next) => (next.energy < best.energy ? next : best));
  return drive(tours.routes(), workspace, TURNS_EFFORT);
}

export const drivePaperRoutes = (workspace: Workspace, _: null, outOfTime: OutOfTime): Driven =>
  drive(solveWithColony(workspace.problem, workspace.parameters, outOfTime), workspace);

/** Each arm in a strip of its own: touring it freely, and sweeping it in either direction. */
function startsOf({ problem, hopTimes, parameters }: Workspace, pool: WorkerPool<Workspace>): Routes[] {
  const strips = stripsOf(problem, hopTimes);
  const sweeping = bandsOf(problem, strips, true);
  const free = problem.flowers.length > LARGE_FIELD ? [] : bandsOf(problem, strips, false);
  const bands = [...free, ...sweeping];
  const iterationsPerFlower = parameters.effort * ITERATIONS.band;
  const inputs = bands.map((band, i) => ({ band, seed: seedOfTask(parameters.seed, -1 - i), iterationsPerFlower }));
  const orders = pool.start(tourBand, inputs)();
  const routesOf = (cut: typeof bands): Routes =>
    strips.map((_, arm) => cut.flatMap((band) => (band.arm === arm ? orders[bands.indexOf(band)] : [])));
  const sweep = routesOf(sweeping);
  return [...(free.length > 0 ? [routesOf(free)] : []), sweep, sweep.map((route) => route.toReversed())];
}

/** Minimises the time until the last arm is home. */
export function startFastest(workspace: Workspace, pool: WorkerPool<Workspace>): () => Driven {
  const { network } = workspace.hopTimes;
  if (network.visitCount === 0) return () => drive(new Tours(network).routes(), workspace);
  const paper = pool.start(drivePaperRoutes, network.visitCount <= TINY_FIELD ? [null] : []);
  const starts = startsOf(workspace, pool);
  if (isSolvedExactly(network)) starts.unshift(exactTours(network).routes());
  const length = searchCount(network.visitCount, workspace.parameters.effort);
  const inputs = Array.from({ length }, (_, index) => ({ index, starts }));
  const searched = pool.start(searchAndDrive, inputs);
  return () => [...searched(), ...paper()].reduce((best, next) => (next.cycleTime < best.cycleTime ? next : best));
}
