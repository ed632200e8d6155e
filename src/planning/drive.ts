import type { HopTimes } from './hop-times.js';
import { movesInTurn, movesOneArmAtATime } from './interlock/moves.js';
import { bestTurns } from './interlock/right-of-way.js';
import { scheduleMoves, type Schedule } from './interlock/schedule.js';
import { Tours } from './routing/tours.js';
import type { Site } from './site.js';
import type { Problem, Routes } from './solvers/problem.js';

/** How far over its estimate a cycle may come out without a second try. */
const FORESEEN = 1.015;

/** Turns any routes into hops and an interlock. */
export function driveRoutes(
  routes: Routes,
  { flowers }: Problem,
  site: Site,
  { network, traffic }: HopTimes,
): Schedule {
  const { turns, seconds } = bestTurns(new Tours(network, routes), traffic);
  const scheduleOf = (keepsNarrow: boolean): Schedule =>
    scheduleMoves(
      movesInTurn(site, flowers, routes, turns, keepsNarrow) ?? movesOneArmAtATime(site, flowers, routes),
      site,
    );
  const wide = scheduleOf(false);
  if (routes.length === 1 || wide.cycleTime <= seconds * FORESEEN) return wide;
  // The traffic model knows nothing of detours, and one that swings out along the rail can cost a wait of whole picks.
  const narrow = scheduleOf(true);
  return narrow.cycleTime < wide.cycleTime ? narrow : wide;
}
