import { chooseFlowers, type Briefing } from '../harvest/briefing.js';
import { LookCheck } from '../harvest/scene/look-check.js';
import { seenPart } from '../harvest/scene/seen-part.js';
import type { Box, Point } from '../model/geometry.js';
import type { Field, Plan } from '../model/plan.js';
import { depthFramesOf } from '../parameters/declarations/perception.js';
import type { Parameters } from '../parameters/index.js';
import { correctObservation } from '../perception/calibration/drift.js';
import { perceive, type Observation } from '../perception/perceive.js';
import { planInTime } from '../runtime/planner.js';
import type { World } from './row-world.js';

type Later<Call extends (request: never) => unknown> = (
  ...request: globalThis.Parameters<Call>
) => Promise<ReturnType<Call>>;

/** A World, with perception and the planner: all the slow work of a simulation. Only plain, small data goes in and out. */
export interface Surroundings {
  readonly length: number;
  look(request: { time: number; tools: readonly Point[] }): Promise<{ seconds: number }>;
  /** Plans what the last look saw, or says why nothing may be planned from it. */
  planLook(briefing: Briefing): Promise<{ problem: string } | { plan: Plan; coverage?: Box }>;
  plan(request: { field: Field; alreadyPicked: readonly number[] }): Promise<Plan>;
  drive: Later<World['drive']>;
  pick: Later<World['pick']>;
  moved: Later<World['moved']>;
}

/** Surroundings that do their work on the calling thread. */
export function surroundingsOf(world: World, parameters: Parameters): Surroundings {
  const check = new LookCheck();
  let seen: Observation = { frames: [] };
  return {
    length: world.length,
    async look(request) {
      const answer = world.look({ ...request, frames: parameters['fusion.frames'], images: depthFramesOf(parameters) });
      seen = answer;
      return { seconds: answer?.seconds };
    },
    async planLook({ flowers, correction }) {
      const { field } = perceive(correction ? correctObservation(correction, seen) : seen, parameters);
      const problem = check.problemWith(seen, parameters, correction !== undefined);
      if (problem) return { problem };
      const coverage = seenPart(check.images, field.points, parameters);
      return { plan: planInTime(chooseFlowers(field, flowers, parameters), parameters), coverage };
    },
    plan: async ({ field, alreadyPicked }) => planInTime(field, parameters, { alreadyPicked }),
    drive: async (request) => world.drive(request),
    pick: async (request) => world.pick(request),
    moved: async (run) => void world.moved(run),
  };
}
