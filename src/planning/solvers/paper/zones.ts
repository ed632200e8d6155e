import { distance } from '../../../model/geometry.js';
import type { OutOfTime, Problem, Routes } from '../problem.js';
import { mayPick, workingArms } from './clusters.js';
import { nearestNeighbourTour, nodesOf, routeOf, straightLength, twoOpt } from './tour.js';

/** Handing flowers over leaves the draft tours ragged, so they are redrawn and balanced again, this often at most. */
const ROUNDS = 3;

/** A quick tour that stands in for the colony's while the work is shared out. */
interface Draft {
  readonly arm: number;
  readonly route: number[];
  /** The paper's Eq. 5: seconds of straight travel and picking. */
  load: number;
}

function draftOf({ robot, flowers }: Problem, arm: number, members: readonly number[], outOfTime: OutOfTime): Draft {
  const { home } = robot.arms[arm];
  const nodes = nodesOf([home, ...members.map((flower) => flowers[flower])]);
  const tour = nearestNeighbourTour(nodes);
  twoOpt(nodes, tour, outOfTime);
  const route = routeOf(tour, members);
  return { arm, route, load: straightLength(home, flowers, route) / robot.speed + route.length * robot.pickTime };
}

/** Seconds that `flower` adds between two places of a route. Beyond either end lies the home. */
function addedLoad({ robot, flowers }: Problem, draft: Draft, flower: number, before: number, after: number): number {
  const { home } = robot.arms[draft.arm];
  const from = before < 0 ? home : flowers[draft.route[before]];
  const to = after < draft.route.length ? flowers[draft.route[after]] : home;
  const detour = distance(from, flowers[flower]) + distance(flowers[flower], to) - distance(from, to);
  return detour / robot.speed + robot.pickTime;
}

/** Hands over the shared flower that lies furthest along the rail towards the taker, if both then end sooner. */
function handOver(problem: Problem, giver: Draft, taker: Draft): boolean {
  const way = Math.sign(taker.arm - giver.arm);
  let place = -1;
  let furthest = -Infinity;
  giver.route.forEach((flower, i) => {
    const along = way * problem.flowers[flower][0];
    if (along > furthest && mayPick(problem, taker.arm, flower)) [place, furthest] = [i, along];
  });
  if (place < 0) return false;

  const flower = giver.route[place];
  let slot = 0;
  let added = Infinity;
  for (let i = 0; i <= taker.route.length; i++) {
    const load = addedLoad(problem, taker, flower, i - 1, i);
    if (load < added) [slot, added] = [i, load];
  }
  if (taker.load + added >= giver.load - 1e-6) return false;
  giver.load -= addedLoad(problem, giver, flower, place - 1, place + 1);
  taker.load += added;
  giver.route.splice(place, 1);
  taker.route.splice(slot, 0, flower);
  return true;
}

/** Says whether any flower changed hands. */
function levelLoads(problem: Problem, drafts: readonly Draft[], outOfTime: OutOfTime): boolean {
  const levelPair = (a: Draft, b: Draft): boolean =>
    a.load > b.load ? handOver(problem, a, b) : handOver(problem, b, a);
  const sweep = (): boolean => drafts.map((draft, i) => i > 0 && levelPair(drafts[i - 1], draft)).includes(true);
  if (!sweep()) return false;
  while (!outOfTime() && sweep());
  return true;
}

/** Splits the flowers by x into groups of the clusters' sizes, as far as each arm's reach allows. */
function partedByPlanes(problem: Problem, arms: readonly number[], clusters: Routes): Routes {
  const { flowers } = problem;
  const owners = clusters.flatMap((members, arm) => members.map(() => arm));
  const shares = clusters.map((): number[] => []);
  const alongRail = [...flowers.keys()].sort((a, b) => flowers[a][0] - flowers[b][0]);
  alongRail.forEach((flower, rank) => {
    const gaps = arms.map((arm) => (mayPick(problem, arm, flower) ? Math.abs(arm - owners[rank]) : Infinity));
    shares[arms[gaps.indexOf(Math.min(...gaps))]].push(flower);
  });
  return shares;
}

/**
 * Shares out the collision-prone zone, which is where more than one arm may pick, so that the shares do not overlap
 * and their loads are level. A flower in one arm's own zone stays there.
 */
export function rebalance(problem: Problem, clusters: Routes, outOfTime: OutOfTime): Routes {
  const arms = workingArms(problem);
  const shares = partedByPlanes(problem, arms, clusters);
  for (let round = 0; round < ROUNDS && arms.length > 1 && !outOfTime(); round++) {
    const drafts = arms.map((arm) => draftOf(problem, arm, shares[arm], outOfTime));
    if (!levelLoads(problem, drafts, outOfTime)) break;
    for (const { arm, route } of drafts) shares[arm] = route;
  }
  return shares;
}
