import type { ArmPlan } from '../model/plan.js';
import { movesInTurn, movesOneArmAtATime } from './interlock/moves.js';
import { bestTurns } from './interlock/right-of-way.js';
import { scheduleMoves, type Schedule } from './interlock/schedule.js';
import { stepsOf } from './interlock/steps.js';
import { Tours } from './routing/tours.js';
import type { Routes } from './solvers/problem.js';
import type { Workspace } from './workspace.js';

/** A schedule that takes longer than this times its estimate is tried again with narrow detours. */
const FORESEEN = 1.015;

/** Routes as the steps of a plan. */
export interface Driven {
  readonly cycleTime: number;
  readonly arms: ArmPlan[];
}

function scheduleOf(routes: Routes, { problem: { flowers }, site, hopTimes }: Workspace, effort: number): Schedule {
  const { turns, seconds } = bestTurns(new Tours(hopTimes.network, routes), hopTimes.traffic, effort);
  const scheduled = (keepsNarrow: boolean): Schedule =>
    scheduleMoves(
      movesInTurn(site, flowers, routes, turns, keepsNarrow) ?? movesOneArmAtATime(site, flowers, routes),
      site,
    );
  const wide = scheduled(false);
  if (routes.length === 1 || wide.cycleTime <= seconds * FORESEEN) return wide;
  // The traffic model ignores detours. One that swings out along the rail can make a neighbour wait for whole picks.
  const narrow = scheduled(true);
  return narrow.cycleTime < wide.cycleTime ? narrow : wide;
}

/** Turns routes into steps, with hops and interlock. `effort` scales the search for the order in which the arms move. */
export function drive(routes: Routes, workspace: Workspace, effort = 1): Driven {
  const schedule = scheduleOf(routes, workspace, effort);
  return { cycleTime: schedule.cycleTime, arms: stepsOf(schedule, workspace.site.robot, workspace.indices) };
}
