import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../model/errors.js';
import type { Point } from '../../model/geometry.js';
import type { Column, Plan, Step } from '../../model/plan.js';
import type { Parameters } from '../../parameters/index.js';
import { directChecks } from './jobs.js';

/** The bulk of a plan comes in slices, and then the job with the rest of it. */
export type Request =
  | { readonly arm: number; readonly steps: readonly Step[] }
  | { readonly obstacles: readonly Column[] }
  | { readonly shell: Plan; readonly parameters: Parameters; readonly positions?: readonly Point[] };

export type Answer = { readonly result: unknown } | { readonly error: string };

let steps: Step[][] = [];
let obstacles: Column[] = [];

parentPort?.on('message', async (request: Request) => {
  if ('steps' in request) return void (steps[request.arm] ??= []).push(...request.steps);
  if ('obstacles' in request) return void obstacles.push(...request.obstacles);
  const { shell, parameters, positions } = request;
  const arms = shell.arms.map(({ name }, index) => ({ name, steps: steps[index] ?? [] }));
  const plan = { ...shell, arms, field: shell.field && { ...shell.field, obstacles } };
  [steps, obstacles] = [[], []];
  const job = positions ? directChecks.returnHome(plan, parameters, positions) : directChecks.verify(plan, parameters);
  const answer: Answer = await job.then(
    (result) => ({ result }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  parentPort?.postMessage(answer);
});
