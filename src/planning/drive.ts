import type { HopTimes } from './hop-times.js';
import { movesInTurn, movesOneArmAtATime } from './interlock/moves.js';
import { scheduleMoves, type Schedule } from './interlock/schedule.js';
import { Tours } from './routing/tours.js';
import type { Site } from './site.js';
import type { Problem, Routes } from './solvers/problem.js';

/** Turns any routes into hops and an interlock. */
export function driveRoutes(
  routes: Routes,
  { flowers }: Problem,
  site: Site,
  { network, traffic }: HopTimes,
): Schedule {
  traffic.finishTimes(new Tours(network, routes), new Float64Array(routes.length));
  const moves = movesInTurn(site, flowers, routes, traffic.turns) ?? movesOneArmAtATime(site, flowers, routes);
  return scheduleMoves(moves, site);
}
