import { clamp } from '../../../geometry.js';
import { Network } from '../../routing/network.js';
import type { Problem, Routes } from '../problem.js';

const MOST_BANDS = 6;
const LEAST_FLOWERS_PER_BAND = 5;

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
 * The same problem with each arm held to its strip. In a sweep the strips are cut into bands, and going back a band is
 * dear: arms that all move the same way keep their distance without waiting.
 */
export function stripNetwork({ flowers, robot }: Problem, network: Network, strips: Routes, sweep: Sweep): Network {
  const { stopCount, routeCount } = network;
  const allowed = new Uint8Array(routeCount * stopCount);
  const bandOf = new Int8Array(stopCount);
  const lastBandOf = new Int8Array(routeCount);
  strips.forEach((strip, arm) => {
    const width = strip.length > 0 ? flowers[strip[strip.length - 1]][0] - flowers[strip[0]][0] : 0;
    const needed = Math.ceil(width / Math.max(1, width - robot.separation));
    const bands =
      sweep === 0 ? 1 : clamp(Math.min(needed, Math.floor(strip.length / LEAST_FLOWERS_PER_BAND)), 1, MOST_BANDS);
    lastBandOf[arm] = bands - 1;
    strip.forEach((stop, rank) => {
      allowed[arm * stopCount + stop] = 1;
      bandOf[stop] = Math.floor(((sweep < 0 ? strip.length - 1 - rank : rank) * bands) / strip.length);
    });
  });
  const setback =
    2 * Math.max(...strips.map((strip, arm) => network.cost(stopCount + arm, strip[0] ?? stopCount + arm)));
  const measure = (from: number, to: number): number => {
    const leaves = from < stopCount ? bandOf[from] : 0;
    const enters = to < stopCount ? bandOf[to] : lastBandOf[to - stopCount];
    return network.cost(from, to) + setback * Math.max(0, leaves - enters);
  };
  return new Network(stopCount, routeCount, measure, false, network.neighbours, allowed);
}
