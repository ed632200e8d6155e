import fc from 'fast-check';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { between } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { robotOf } from '../../src/parameters/robot.js';
import { drive } from '../../src/planning/drive.js';
import { movesOneArmAtATime } from '../../src/planning/interlock/moves.js';
import { scheduleMoves } from '../../src/planning/interlock/schedule.js';
import { stepsOf } from '../../src/planning/interlock/steps.js';
import { planField } from '../../src/planning/planner.js';
import { planReturnHome } from '../../src/planning/return-home.js';
import { workspaceOf } from '../../src/planning/workspace.js';
import { timelineOf } from '../../src/safety/timeline.js';
import { breaches } from './rules.js';
import { campaign, railOf, recipes, scatter, worldOf } from './worlds.js';

/** Gives each flower to any arm that may pick it, in any order. */
function planAtRandom({ field, parameters, random }, armsOf) {
  const finite = { ...field, points: field.points.map((p) => (p.every(Number.isFinite) ? p : null)) };
  const workspace = workspaceOf({ field: finite, parameters, alreadyPicked: [] });
  const routes = parameters.arms.map(() => []);
  workspace.problem.allowedArms.forEach((bits, flower) => {
    const able = routes.filter((_, arm) => bits & (1 << arm));
    const route = able[Math.floor(random() * able.length)];
    route.splice(Math.floor(random() * (route.length + 1)), 0, flower);
  });
  return { arms: armsOf(routes, workspace), skipped: workspace.skipped };
}

function positionsAt(timeline, time) {
  return timeline.arms.map(({ start, steps }) => {
    let at = start;
    for (const step of steps) {
      let left = time - step.start;
      for (const { from, to, seconds } of step.actions) {
        if (left <= 0) return at;
        at = left < seconds ? between(from, to, left / seconds) : to;
        left -= seconds;
      }
    }
    return at;
  });
}

describe.each([
  ['whose tools are points', false],
  ['with bodies and axis limits', true],
])('the four safety rules, on random fields and robots %s', (_, isGantry) => {
  // Each world yields first, as vitest gives up on a worker that is silent for a minute.
  const inEveryWorld = (runs, check) =>
    fc.assert(
      fc.asyncProperty(recipes, (recipe) => setImmediate().then(() => check(worldOf(recipe, isGantry)))),
      campaign(isGantry ? runs / 2 : runs),
    );

  it('hold for the plans of the solvers, whose lower bound is never over their time', async () => {
    await inEveryWorld(150, ({ field, parameters, random }) => {
      const plan = planField(field, parameters);
      expect(breaches(plan, field, parameters, random)).toEqual([]);
      expect(plan.lower_bound).toBeLessThanOrEqual(plan.cycle_time);
    });
  });

  it('hold for any routes at all', async () => {
    await inEveryWorld(120, (world) => {
      const plan = planAtRandom(world, (routes, workspace) => drive(routes, workspace).arms);
      expect(breaches(plan, world.field, world.parameters, world.random)).toEqual([]);
    });
  });

  it('hold for the last resort of one arm at a time', async () => {
    await inEveryWorld(60, (world) => {
      const plan = planAtRandom(world, (routes, { problem, site, indices }) =>
        stepsOf(scheduleMoves(movesOneArmAtATime(site, problem.flowers, routes), site), site.robot, indices),
      );
      expect(breaches(plan, world.field, world.parameters, world.random)).toEqual([]);
    });
  });

  it('hold on the way home from any moment of a cycle', async () => {
    await inEveryWorld(60, ({ field, parameters, random }) => {
      const plan = planField(field, parameters);
      const positions = positionsAt(timelineOf(plan, robotOf(parameters)), random() * plan.cycle_time);
      expect(breaches(planReturnHome(plan, parameters, positions), field, parameters, random, positions)).toEqual([]);
    });
  });
});

describe('the four safety rules', () => {
  it('are seen to be broken by a plan that was made for a point', () => {
    const field = { points: scatter(60) };
    const plan = planField(field, railOf(4, { effort: 0.05 }));
    const breachesWith = (body) => breaches(plan, field, railOf(4, body), seededRandom(1)).join();
    expect(breachesWith({})).toBe('');
    expect(breachesWith({ tool_body: [0, 0, 0.06, 0.04] })).toMatch(/60 mm up the tool, is inside the clearance/);
    expect(breachesWith({ carriage_width: 0.2 })).toMatch(/mm apart/);
  });

  it('are seen to be broken when the interlock or the lifts are taken out', () => {
    const parameters = railOf(4, { solver: 'ltsaco', trajectory: 'gate' });
    const field = { points: scatter(40) };
    const plan = planField(field, parameters);
    const breachesWith = (change) =>
      breaches(
        { ...plan, arms: plan.arms.map((arm) => ({ ...arm, steps: arm.steps.map(change) })) },
        field,
        parameters,
        seededRandom(1),
      ).join();
    expect(breachesWith((step) => ({ ...step, after: [] }))).toMatch(/mm apart/);
    expect(breachesWith((step) => ({ ...step, gcode: step.gcode.slice(-4) }))).toMatch(/inside the clearance/);
  });
});
