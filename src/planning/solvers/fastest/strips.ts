import { seededRandom } from '../../../model/random.js';
import { crossingScale, neighboursAmong, type HopTimes } from '../../hop-times.js';
import { anneal, greedyTours } from '../../routing/anneal.js';
import { Network } from '../../routing/network.js';
import type { Workspace } from '../../workspace.js';
import type { OutOfTime, Problem, Routes } from '../problem.js';

const LEAST_FLOWERS_PER_BAND = 5;
const MOST_FLOWERS_PER_BAND = 400;
/** A band's last flower is one of this share of them that lie nearest the next band. */
const HANDOVER_SHARE = 0.5;
/** Temperatures, in mean crossing times. */
const HOT = 0.3;
const COLD = 0.02;

/** Flowers that one arm picks in one go, in any order, on its way between two nodes of the whole problem. */
interface Band {
  readonly arm: number;
  readonly from: number;
  readonly flowers: readonly number[];
  readonly to: number;
}

/** Cuts the field across the rail into one strip an arm, with equal work as far as reach allows. Each is in order of x. */
export function stripsOf({ flowers }: Problem, { network }: HopTimes): Routes {
  const workOf = (visit: number): number => {
    const near = network.neighbours[visit].subarray(0, 3);
    return near.reduce((sum, other) => sum + network.cost(visit, other), 0) / near.length || 1;
  };
  const work = flowers.map((_, visit) => workOf(visit));
  const strips: Routes = Array.from({ length: network.routeCount }, () => []);
  let left = work.reduce((sum, seconds) => sum + seconds, 0);
  let [arm, room] = [0, left / strips.length];
  for (const visit of flowers.map((_, i) => i).sort((a, b) => flowers[a][0] - flowers[b][0])) {
    const able = strips.map((_, k) => k).filter((k) => network.allows(k, visit));
    if (room < work[visit] / 2 && able.includes(arm + 1)) room = left / (strips.length - ++arm);
    strips[able.reduce((a, b) => (Math.abs(b - arm) < Math.abs(a - arm) ? b : a))].push(visit);
    room -= work[visit];
    left -= work[visit];
  }
  return strips;
}

/**
 * Cuts each strip into bands that its arm works through in order of x, to and fro across the rail. Arms that all sweep
 * one way keep their distance without waiting, if the bands are narrow enough. Without `sweeps` only size cuts a strip.
 */
export function bandsOf({ flowers, robot }: Problem, strips: Routes, sweeps: boolean): Band[] {
  return strips.flatMap((strip, arm) => {
    const [count, home] = [strip.length, flowers.length + arm];
    const width = count > 0 ? flowers[strip[count - 1]][0] - flowers[strip[0]][0] : 0;
    const needed = sweeps ? Math.ceil(width / Math.max(1, width - robot.separation)) : 1;
    const bands = Math.max(
      Math.ceil(count / MOST_FLOWERS_PER_BAND),
      Math.floor(Math.min(needed, Math.sqrt(count), count / LEAST_FLOWERS_PER_BAND)),
    );
    let to = home;
    return Array.from({ length: bands }, (_, band): Band => {
      const own = strip.slice(Math.floor((band * count) / bands), Math.floor(((band + 1) * count) / bands));
      const [from, side] = [to, band % 2 ? -1 : 1];
      const handovers = own.slice(-Math.ceil(HANDOVER_SHARE * own.length));
      to = band === bands - 1 ? home : handovers.reduce((a, b) => (side * (flowers[b][1] - flowers[a][1]) > 0 ? b : a));
      return { arm, from, flowers: own.filter((flower) => flower !== to), to };
    });
  });
}

/** A band's flowers in a quick order, followed by its last node if that is a flower. */
export function tourBand(
  { problem: { robot }, hopTimes }: Workspace,
  { band, seed, iterationsPerFlower }: { band: Band; seed: number; iterationsPerFlower: number },
  outOfTime: OutOfTime,
): number[] {
  const { from, flowers, to } = band;
  const { network: whole, exits, ends } = hopTimes;
  // The depot is the band's first node where a link leaves it, and its last where one arrives.
  const network = new Network({
    visitCount: flowers.length,
    routeCount: 1,
    isSymmetric: from === to,
    measure: (a, b) => whole.cost(flowers[a] ?? from, flowers[b] ?? to),
    floor: (a, b) => whole.floor(flowers[a] ?? from, flowers[b] ?? to),
    neighbours: neighboursAmong(
      flowers.map((flower) => exits[flower]),
      robot,
    ),
  });
  const random = seededRandom(seed);
  const start = greedyTours(network, random);
  const crossing = crossingScale(
    start,
    flowers.map((flower) => ends[flower]),
  );
  const iterations = iterationsPerFlower * flowers.length;
  const { tours } = anneal(start, { outOfTime, random, iterations, hot: HOT * crossing, cold: COLD * crossing });
  const order = tours.visitsOf(0).map((place) => flowers[place]);
  return to < whole.visitCount ? [...order, to] : order;
}
