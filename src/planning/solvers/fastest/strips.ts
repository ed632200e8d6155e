import type { Random } from '../../../model/random.js';
import { greedyTours } from '../../routing/anneal.js';
import { Network } from '../../routing/network.js';
import type { Tours } from '../../routing/tours.js';
import type { Problem, Routes } from '../problem.js';

const LEAST_FLOWERS_PER_BAND = 5;
/** Makes any flower of a stop's own band count as nearer than one of another. */
const OTHER_BAND_GAP = 1e6;

/** Which way along the rail the arms work through their strips; 0 leaves each to its own best tour. */
export type Sweep = -1 | 0 | 1;

/** Cuts the field across the rail into one strip an arm, with equal work as far as reach allows. Each is in order of x. */
export function stripsOf({ flowers }: Problem, network: Network): Routes {
  const workOf = (stop: number): number => {
    const near = [...network.neighbours[stop].subarray(0, 3)];
    return near.reduce((sum, other) => sum + network.cost(stop, other), 0) / near.length || 1;
  };
  const work = flowers.map((_, stop) => workOf(stop));
  const strips: Routes = Array.from({ length: network.routeCount }, () => []);
  let left = work.reduce((sum, seconds) => sum + seconds, 0);
  let [arm, room] = [0, left / strips.length];
  for (const stop of flowers.map((_, i) => i).sort((a, b) => flowers[a][0] - flowers[b][0])) {
    const able = strips.map((_, k) => k).filter((k) => network.allows(k, stop));
    if (room < work[stop] / 2 && able.includes(arm + 1)) room = left / (strips.length - ++arm);
    strips[able.reduce((a, b) => (Math.abs(b - arm) < Math.abs(a - arm) ? b : a))].push(stop);
    room -= work[stop];
    left -= work[stop];
  }
  return strips;
}

/**
 * A first tour of one arm's strip, as a problem of its own whose stops are places in the strip. In a sweep the strip is
 * cut into bands, and going back a band is dear: arms that all move the same way keep their distance without waiting.
 */
export function stripTour(
  { flowers, robot }: Problem,
  whole: Network,
  arm: number,
  strip: readonly number[],
  sweep: Sweep,
  random: Random,
): Tours {
  const count = strip.length;
  const nodes = [...strip, whole.stopCount + arm];
  const width = count > 0 ? flowers[strip[count - 1]][0] - flowers[strip[0]][0] : 0;
  const needed = sweep === 0 ? 1 : Math.ceil(width / Math.max(1, width - robot.separation));
  const bands = Math.max(1, Math.floor(Math.min(needed, Math.sqrt(count), count / LEAST_FLOWERS_PER_BAND)));
  const bandOf = strip.map((_, rank) => Math.floor(((sweep < 0 ? count - 1 - rank : rank) * bands) / count));
  const setback = 2 * whole.cost(nodes[count], nodes[0]);
  const network = new Network({
    stopCount: count,
    routeCount: 1,
    isSymmetric: bands === 1,
    measure: (from, to) =>
      whole.cost(nodes[from], nodes[to]) + setback * Math.max(0, (bandOf[from] ?? 0) - (bandOf[to] ?? bands - 1)),
    gap: (a, b) => whole.gap(nodes[a], nodes[b]) * (1 + OTHER_BAND_GAP * Math.abs(bandOf[a] - bandOf[b])),
  });
  const oneOfEachBand = Array.from({ length: Math.min(count, bands) }, (_, band) => bandOf.indexOf(band));
  return greedyTours(network, random, [oneOfEachBand]);
}
