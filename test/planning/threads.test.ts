// Only the built package has a script for the threads to run.
import { execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { describe, expect, it } from 'vitest';
import { planField, resolveParameters, solveMinMax } from '../../dist/index.js';
import { FIELD_JOB } from '../../dist/planning/planner.js';
import { withWorkerPool } from '../../dist/runtime/worker-pool/threads.js';
import { solveMinMax as solveAlone } from '../../src/index.js';
import { railOf, scatter } from './worlds.js';

const field = { points: scatter(40), obstacles: [] };
const job = { field, parameters: resolveParameters(), alreadyPicked: [] };

/** Leaves a batch to the helpers for a while, and says how many of its tasks this thread then had to do. */
function leftToCaller(task, inputs) {
  let performed = 0;
  const counted = (...args) => (performed++, FIELD_JOB.tasks[task](...args));
  const kind = { ...FIELD_JOB, tasks: { [task]: counted } };
  const outputs = withWorkerPool(kind, job, { threads: 2, outOfTime: () => false }, (_, pool) => {
    const finish = pool.start(counted, inputs);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    return finish();
  });
  return { performed, outputs };
}

describe.skipIf(availableParallelism() < 2)('planning on several threads', () => {
  it('has another thread do a task, with the same result', async () => {
    const bound = FIELD_JOB.tasks.lowerBound(FIELD_JOB.workspaceOf(job));
    await expect
      .poll(() => leftToCaller('lowerBound', [null]), { timeout: 60_000 })
      .toEqual({ performed: 0, outputs: [bound] });
  }, 70_000);

  it("throws a task's error in the caller", () => {
    expect(() => leftToCaller('tourBand', [null])).toThrow(TypeError);
  });

  it.each([
    [1, 40, {}],
    [2, 10, {}],
    [2, 60, { effort: 3 }],
    [2, 40, { axis_speed: [0.1, 0.1, 0.02], effort: 0.3 }],
    [4, 50, {}],
  ])('gives the plan of one thread, for %i arms and %i flowers with %j', (arms, count, more) => {
    const planOn = (threads) => planField({ points: scatter(count, arms) }, railOf(arms, { ...more, threads }));
    expect(planOn(0)).toEqual(planOn(1));
  });

  it('gives the routes of one thread', () => {
    const points = scatter(30);
    const problem = {
      cost: points.map((a) => points.map((b) => Math.hypot(a[0] - b[0], a[1] - b[1]))),
      depots: [0, 0, 1],
    };
    expect(solveMinMax(problem)).toEqual(solveAlone(problem));
  });

  it('ends every search when the caller gives up, and is then free for the next plan', async () => {
    let polls = 0;
    const giveUp = () => {
      if (++polls > 2000) throw new Error('newer points came');
      return false;
    };
    const endless = resolveParameters({ effort: 1000 });
    expect(() => planField({ points: scatter(400) }, endless, { outOfTime: giveUp })).toThrow('newer points came');
    await expect.poll(() => leftToCaller('lowerBound', [null]).performed, { timeout: 20_000 }).toBe(0);
  }, 30_000);

  it('keeps no program alive', () => {
    const program = `import { planField, resolveParameters } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url).href)};
      console.log(planField(${JSON.stringify(field)}, resolveParameters()).cycle_time);`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], { timeout: 60_000 });
    expect(Number(output)).toBe(planField(field, resolveParameters({ threads: 1 })).cycle_time);
  }, 70_000);
});
