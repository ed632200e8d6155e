import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { goodPlan } from '../safety/plans.js';
import { workplace } from './workplace.js';

function withPlan(change) {
  const plan = goodPlan();
  change(plan);
  return workplace({ 'plan.json': JSON.stringify(plan) }).safflower;
}

describe('safflower check', () => {
  it('passes a plan of ours without a warning, and opens no port', () => {
    const { plan, safflower, written, outputs, cwd } = workplace();
    plan('field.csv');
    const before = outputs();
    const port = join(cwd, 'no-such-port');
    const { status, stdout, stderr } = safflower('check', 'out/plan.json', '-p', `arm.left.port:=${port}`);
    expect([status, stderr, outputs()]).toEqual([0, '', before]);
    expect(stdout).toContain(
      `in ${written().cycle_time.toFixed(1)} s, checked against ${written().field.points.length} heads`,
    );
  });

  it('refuses a plan for other axis limits or another body, by name', () => {
    const { plan, safflower, cwd } = workplace();
    const values = 'axis_speed: [0.0, 0.0, 0.05], tool_body: [0.0, 0.005, 0.1, 0.02]';
    writeFileSync(join(cwd, 'robot.yaml'), `/**:\n  ros__parameters: { ${values} }\n`);
    plan('field.csv', '--config', 'robot.yaml');
    expect(safflower('check', 'out/plan.json', '--config', 'robot.yaml').status).toBe(0);
    const { status, stderr } = safflower('check', 'out/plan.json');
    expect(status).toBe(2);
    expect(stderr).toMatch(/its axis_speed is \[0, 0, 0.05\].*\n.*its tool_body is \[0, 0.005, 0.1, 0.02\]/);
  });

  it.each([
    ['a stroke through an obstacle', (plan) => (plan.field.obstacles = [[0.55, 0.6, 0.7, 0]]), /stroke onto flower 0/],
    ['obstacles beside the field', (plan) => (plan.obstacles = [[0.1, 0.6, 0.99, 0]]), /belongs in "field.obstacles"/],
    ['a line that it does not know', (plan) => plan.arms[0].steps[1].gcode.push('G0 X0'), /those are "G1 X Y Z F"/],
  ])('refuses %s', (_, change, error) => {
    const { status, stdout, stderr } = withPlan(change)('check', 'plan.json');
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(error);
  });
});

it.each([
  ['check', [], /in 49.5 s, checked against its own picks only/],
  ['run', ['-p', 'sim.speedup:=100'], /planned to take 49.5 s[^]*Finished.*planned: 49.5 s/],
])('safflower %s takes a plan with no field, warns, and gives the verified time', (command, more, report) => {
  const { status, stdout, stderr } = withPlan((plan) => delete plan.field)(command, 'plan.json', ...more);
  expect(status).toBe(0);
  expect(stdout).toMatch(report);
  expect(stderr).toMatch(/warning: the plan has no "field"[^]*states a cycle_time of 0.0 s/);
});
