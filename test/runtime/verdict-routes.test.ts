// Only the built package has a script for the machine's thread.
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { createMachine } from '../../dist/runtime/machine.js';
import { ThreadedChecks } from '../../dist/runtime/checks/threaded.js';
import { checkPlan, planField, resolveParameters } from '../../src/index.js';
import { picksOf } from '../../src/model/plan.js';
import { messageOfPlan, planOfMessage } from '../../src/ros/plan-message.js';
import { workplace } from '../cli/workplace.js';
import { scatter } from '../planning/worlds.js';

const parameters = resolveParameters({ 'sim.speedup': 1000, pick_time: 0.1 });
const FLAGS = ['-p', 'sim.speedup:=1000', '-p', 'pick_time:=0.1'];

/** Its obstacles cross to the thread in several slices. */
const sound = planField(
  {
    points: scatter(6),
    obstacles: scatter(2000, 2).map(([x, y]) => [x, y, 0.3, 0.002]),
    withheld: [{ index: 5, reason: 'hidden' }],
  },
  parameters,
);

const oneOf = (list, k) => list[k % list.length];
const pickOf = (plan, k) => oneOf(plan.arms.flatMap(picksOf), k);
const stepOf = (plan, k) =>
  oneOf(
    plan.arms.flatMap(({ steps }) => steps),
    k,
  );
const above = ([x, y, z]) => [x, y, z + 0.02, 0.005];

/** `k` chooses where. */
const EDITS = {
  'a picked flower is withheld': (plan, k) => plan.field.withheld.push({ index: pickOf(plan, k), reason: 'crossed' }),
  'an obstacle stands over a flower': (plan, k) =>
    plan.field.obstacles.splice(k, 0, above(plan.field.points[pickOf(plan, k)])),
  'foliage stands over a flower, and may or may not be brushed': (plan, k) => {
    const leaf = above(plan.field.points[pickOf(plan, k)]);
    plan.field.obstacles.push(leaf);
    Object.assign(plan.field, { foliage: [leaf] }, k % 2 && { head_radius: 0.01 });
  },
  'the heads have a size': (plan, k) => (plan.field.head_radius = k / 10_000),
  'a flower has moved': (plan, k) => (oneOf(plan.field.points, k)[2] += 0.01),
  'a line is lost': (plan, k) => stepOf(plan, k).gcode.splice(k % 3, 1),
  'no arm waits': (plan) => plan.arms.forEach(({ steps }) => steps.forEach((step) => (step.after = []))),
  'nothing is skipped': (plan) => (plan.skipped = []),
  'it is for another robot': (plan) => (plan.robot.speed /= 2),
  'its time is wrong': (plan) => (plan.cycle_time += 10),
  'it has notes of its own': (plan) => (plan.field.notes = Array(5000).fill('a note')),
};

function edited(edits) {
  const plan = structuredClone(sound);
  for (const [name, k] of edits) EDITS[name](plan, k);
  return plan;
}

const editLists = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(2000)), { maxLength: 2 });

const [thread, machine] = [new ThreadedChecks(), createMachine(parameters)];
afterAll(() => Promise.all([thread.close(), machine.close()]));

it("the library, the machine's thread and the Plan message agree on edited plans", async () => {
  const verdicts = new Set();
  const label = { header: { stamp: { sec: 1, nanosec: 0 }, frame_id: sound.frame_id }, id: 'a' };
  const agree = async (edits) => {
    const plan = edited(edits);
    const verdict = checkPlan(plan, parameters);
    const { faults, ...approval } = verdict;
    verdicts.add(faults.length === 0);
    expect(await thread.verify(plan, parameters)).toMatchObject(verdict);
    if (faults.length === 0) expect(await machine.load(plan)).toEqual(approval);
    else await expect(machine.load(plan)).rejects.toThrow(faults[0]);
    const received = checkPlan(planOfMessage(messageOfPlan(plan, label)), parameters);
    expect(received.faults.length === 0).toBe(faults.length === 0);
  };
  await fc.assert(fc.asyncProperty(editLists, agree), { seed: 1, numRuns: 60 });
  expect(verdicts.size).toBe(2);
});

it('`check` and `run` give that verdict too', () => {
  const lists = [
    [['a picked flower is withheld', 0]],
    [['its time is wrong', 0]],
    ...fc.sample(editLists, { seed: 2, numRuns: 3 }),
  ];
  for (const plan of lists.map(edited)) {
    const { faults, warnings } = checkPlan(plan, parameters);
    const { safflower } = workplace({ 'plan.json': JSON.stringify(plan) });
    for (const command of ['check', 'run']) {
      const { status, stderr } = safflower(command, 'plan.json', ...FLAGS);
      expect([command, status], stderr).toEqual([command, faults.length > 0 ? 2 : 0]);
      for (const text of faults.length > 0 ? faults.slice(0, 1) : warnings) expect(stderr).toContain(text);
    }
  }
});

it.each([
  ['misspelt obstacles', (plan) => (plan.field.obstacle = plan.field.obstacles)],
  ['a member of the wrong type', (plan) => (plan.field.certainty = 'high')],
])('what is not a plan is refused in the thread as it is in the library: %s', async (_, damage) => {
  const plan = edited([]);
  damage(plan);
  const error = await thread.verify(plan, parameters).catch((thrown) => thrown);
  expect(error.name).toBe('InputError');
  expect(() => checkPlan(plan, parameters)).toThrow(error.message);
});
