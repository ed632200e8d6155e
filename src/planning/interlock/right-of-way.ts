import { seededRandom } from '../../model/random.js';
import { energyOf } from '../routing/anneal.js';
import type { Tours } from '../routing/tours.js';
import type { Traffic } from './traffic.js';

const TRIES_PER_FLOWER = 20;
const MOST_TURNS_PLAYED = 1_500_000;
const LEAST_GAIN = 0.05;
/** The share of the tries that put a run of flowers back to first come, first served. */
const RESET_SHARE = 0.2;

/** Seconds: more than any cycle. */
const ALWAYS = 1e7;

/**
 * The best of three simple rules: first come first served, or a fixed priority from either end of the rail. A fixed
 * priority suits tours that all sweep one way.
 */
export function bestRule(tours: Tours, traffic: Traffic): { priorityDelay: Float64Array; energy: number } {
  const finishes = new Float64Array(tours.network.routeCount);
  const rules = [0, 1, -1].map((rank) => {
    const priorityDelay = traffic.priorityDelay.map((_, visit) => rank * tours.routeOf[visit] * ALWAYS);
    traffic.priorityDelay.set(priorityDelay);
    traffic.finishTimes(tours, finishes);
    return { priorityDelay, energy: energyOf(finishes) };
  });
  traffic.priorityDelay.fill(0);
  return rules.reduce((best, rule) => (rule.energy < best.energy - LEAST_GAIN ? rule : best));
}

/**
 * Which arm makes each pick of given tours, and about how long that takes. Tours that cross would have the arms give
 * way at every pick, so this searches for stretches on which one arm should keep the right of way, or leave it.
 */
export function bestTurns(tours: Tours, traffic: Traffic, effort: number): { turns: Int8Array; seconds: number } {
  const { visitCount, routeCount } = tours.network;
  const { priorityDelay } = traffic;
  const finishes = new Float64Array(routeCount);
  const energyBelow = (threshold: number): number => {
    traffic.finishTimes(tours, finishes, threshold);
    return energyOf(finishes);
  };
  const kept = bestRule(tours, traffic).priorityDelay;
  priorityDelay.set(kept);
  let best = energyBelow(Infinity);
  const turns = traffic.turns.slice();

  const floor = energyOf(tours.lengths) + LEAST_GAIN;
  const random = seededRandom(1);
  const routes = tours.routes().filter((route) => route.length > 0);
  let current = best;
  for (
    let left = effort * Math.min(TRIES_PER_FLOWER * visitCount, MOST_TURNS_PLAYED / visitCount);
    left > 0 && best > floor;
    left--
  ) {
    const route = routes[Math.floor(random() * routes.length)];
    // Lengths and seconds are drawn evenly on a log scale.
    const length = Math.ceil((2 * route.length) ** random());
    const first = Math.floor(random() * (route.length + length)) - length;
    const seconds = random() < RESET_SHARE ? 0 : Math.sign(random() - 0.5) * (1 + best) ** random();
    priorityDelay.set(kept);
    for (const visit of route.slice(Math.max(0, first), first + length)) priorityDelay[visit] = seconds;
    const energy = energyBelow(current);
    if (energy > current) continue;
    current = energy;
    kept.set(priorityDelay);
    if (energy > best - LEAST_GAIN) continue;
    best = energy;
    turns.set(traffic.turns);
  }
  priorityDelay.fill(0);
  return { turns, seconds: best };
}
