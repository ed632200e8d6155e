import { createHash } from 'node:crypto';
import type { Point } from '../../geometry.js';
import type { Parameters } from '../../parameters/index.js';
import type { Plan } from '../../plan.js';
import { planReturnHome } from '../../planning/return-home.js';
import { verifyPlan } from '../../planning/verify.js';

/** The work on whole plans, which takes too long for the thread that must be ready to stop the arms. */
export interface Checks {
  verify(plan: Plan, parameters: Parameters): Promise<{ faults: string[]; digest: string }>;
  returnHome(plan: Plan, parameters: Parameters, positions: readonly Point[]): Promise<Pick<Plan, 'arms'>>;
  close(): Promise<void>;
}

/** Names a plan in the harvest log. */
export function planDigest({ arms }: Plan): string {
  const content = arms.map(({ name, steps }) => [name, steps.map(({ pick, gcode }) => [pick, gcode])]);
  return createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 16);
}

/** On the calling thread: for the worker itself, and for virtual time, which cannot wait for a thread. */
export const directChecks: Checks = {
  verify: async (plan, parameters) => ({ faults: verifyPlan(plan, parameters), digest: planDigest(plan) }),
  returnHome: async (plan, parameters, positions) => ({ arms: planReturnHome(plan, parameters, positions).arms }),
  close: async () => undefined,
};
