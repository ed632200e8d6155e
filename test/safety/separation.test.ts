import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resolveParameters } from '../../src/parameters/index.js';
import { verifyPlan } from '../../src/safety/verify.js';
import { railOf } from '../planning/worlds.js';
import { parameters, planOf, step } from './plans.js';

const via = (xs, waits?) =>
  step(
    xs.map((x) => `G1 X${x} F6000`),
    waits,
  );

describe('separation', () => {
  const faultsOfGap = (gap, robot = parameters) =>
    verifyPlan(planOf({ left: [via([500, 0])], right: [via([500 + gap, 1200])] }), robot);

  it('is held to 0.25 mm, over the whole travel of each step', () => {
    expect(faultsOfGap(149.75)).toEqual([]);
    expect(faultsOfGap(149.7)).toEqual([
      'left step 0 and right step 0 can come within 149.7 mm in x, under the separation of 150 mm',
    ]);
  });

  it.each([{ carriage_width: 0.2 }, { tool_body: [0, 0.01, 0.2, 0.1, 0.3, 0.02] }])('widens for %j', (body) => {
    expect(faultsOfGap(201, resolveParameters(body))).toEqual([]);
    expect(faultsOfGap(200, resolveParameters(body))).toEqual([expect.stringContaining('separation of 201 mm')]);
  });

  it('counts an arm that has not started or has ended, on either side', () => {
    const robot = resolveParameters({ min_separation: 0.2 });
    const faultOf = (arms) => verifyPlan(planOf(arms), robot)[0];
    expect(faultOf({ left: [via([1050, 0])] })).toMatch(/^left step 0 and right at its start can come within 150.0/);
    expect(faultOf({ right: [via([150, 1200])] })).toMatch(/^left at its start and right step 0 can come within 150.0/);
    expect(faultOf({ left: [via([9, 0])], right: [via([150, 1200], ['left 0'])] })).toMatch(/^left after step 0 and/);
  });

  it("names each phase's first conflict only", () => {
    const right = [via([600, 1200]), via([610, 1200])];
    expect(verifyPlan(planOf({ left: [via([500, 0])], right }), parameters)).toHaveLength(1);
  });

  it.each([0, 1, 2])('is held between arm %d of four and the next', (k) => {
    const plan = planOf({
      [`arm${k}`]: [via([400 * k + 150, 400 * k])],
      [`arm${k + 1}`]: [via([400 * k + 290, 400 * k + 400])],
    });
    expect(verifyPlan(plan, railOf(4))).toEqual([expect.stringContaining(`arm${k} step 0 and arm${k + 1} step 0`)]);
  });

  it('takes in a wait that is passed on by a third arm', () => {
    const arms = (waits) => ({
      arm0: [via([400, 0])],
      arm1: [via([450, 600], ['arm2 0'])],
      arm2: [via([1200], waits)],
    });
    expect(verifyPlan(planOf(arms(['arm0 0'])), railOf(3))).toEqual([]);
    expect(verifyPlan(planOf(arms([])), railOf(3))).toHaveLength(1);
  });
});

/** Visits every state that any timing can reach. An arm's count is odd while a step runs. */
function outcomeOf(programs, homes) {
  const xsOf = (arm, count) => {
    const rest = programs[arm][(count >> 1) - 1]?.xs.at(-1) ?? homes[arm];
    return count % 2 ? [rest, ...programs[arm][count >> 1].xs] : [rest];
  };
  const states = new Map([['start', homes.map(() => 0)]]);
  let isClose = false;
  for (const counts of states.values())
    counts.forEach((count, arm) => {
      isClose ||= arm > 0 && Math.min(...xsOf(arm, count)) - Math.max(...xsOf(arm - 1, counts[arm - 1])) < 150;
      if (!programs[arm][count >> 1]?.waits.every(([other, index]) => counts[other] >> 1 > index)) return;
      const next = counts.with(arm, count + 1);
      states.set(next.join(), next);
    });
  if (!states.has(programs.map((steps) => 2 * steps.length).join())) return 'deadlock';
  return isClose ? 'close' : 'safe';
}

it('agrees with a search of every timing, on random programs of three arms', () => {
  const [robot, homes] = [railOf(3), [0, 600, 1200]];
  const places = [
    [0, 100, 300, 500],
    [350, 600, 600, 850],
    [700, 900, 1100, 1200],
  ];
  const waits = (arm) => fc.array(fc.tuple(fc.constantFrom((arm + 1) % 3, (arm + 2) % 3), fc.nat(2)), { maxLength: 1 });
  const program = (arm) => {
    const away = fc.record({
      xs: fc.array(fc.constantFrom(...places[arm]), { maxLength: 2, minLength: 1 }),
      waits: waits(arm),
    });
    return fc.tuple(away, away, fc.record({ xs: fc.constant([homes[arm]]), waits: waits(arm) }));
  };
  const seen = { safe: 0, close: 0, deadlock: 0 };
  for (const programs of fc.sample(fc.tuple(program(0), program(1), program(2)), { seed: 4, numRuns: 400 })) {
    const arms = programs.map((steps, arm) => [
      `arm${arm}`,
      steps.map(({ xs, waits }) =>
        via(
          xs,
          waits.map(([other, index]) => `arm${other} ${index}`),
        ),
      ),
    ]);
    const [fault] = verifyPlan(planOf(Object.fromEntries(arms)), robot);
    const outcome = outcomeOf(programs, homes);
    seen[outcome]++;
    expect(fault ?? 'none').toMatch({ safe: /^none$/, close: /can come within/, deadlock: /^deadlock/ }[outcome]);
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});
