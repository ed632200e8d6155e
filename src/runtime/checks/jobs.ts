import { createHash } from 'node:crypto';
import type { Checks } from '../../control/api.js';
import type { Plan } from '../../model/plan.js';
import { planReturnHome } from '../../planning/return-home.js';
import { checkPlan } from '../../safety/verify.js';

/** Names a plan in the harvest log. */
export function planDigest({ arms }: Plan): string {
  const content = arms.map(({ name, steps }) => [name, steps.map(({ pick, gcode }) => [pick, gcode])]);
  return createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 16);
}

/** On the calling thread: for the worker itself, and for virtual time, which cannot wait for a thread. */
export const directChecks: Checks = {
  verify: async (plan, parameters) => ({ ...checkPlan(plan, parameters), digest: planDigest(plan) }),
  returnHome: async (plan, parameters, positions) => ({ arms: planReturnHome(plan, parameters, positions).arms }),
  close: async () => undefined,
};
