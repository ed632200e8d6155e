import { describe, expect, it } from 'vitest';
import { parseLine } from '../../src/gcode/read.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';
import { pathOf, timelineOf } from '../../src/safety/timeline.js';
import { parameters, planOf, step } from './plans.js';

const robot = robotOf(parameters);
const leftArm = (...steps) => timelineOf(planOf({ left: steps }), robot).arms[0];

describe('a line', () => {
  it.each([
    ['G1 X-12.5 Y0.123456 Z900 F6000.25', { kind: 'move', x: -12.5, y: 0.123456, z: 900, feed: 6000.25 }],
    ['G1 Y7', { kind: 'move', y: 7 }],
    ['G4 P1.5', { kind: 'dwell', seconds: 1.5 }],
    ['M8', { kind: 'tool' }],
    ['M9', { kind: 'tool' }],
    ...['G1 Y1 X1', 'G1 X1 X2', 'g1 x1', ' G1 X1', 'G1 X.5', 'G1 F-1', 'G4', 'G4 P1 X5', 'G91 G4 P1', 'M400'].map(
      (line) => [line, undefined],
    ),
  ])('%j is read as %j', (line, instruction) => expect(parseLine(line, robot)).toEqual(instruction));

  it('is read in the dialect of the robot', () => {
    const marlin = robotOf(resolveParameters({ dialect: 'marlin' }));
    expect(parseLine('M400', marlin)).toEqual({ kind: 'dwell', seconds: 0 });
    expect(parseLine('G4 P250', marlin)).toEqual({ kind: 'dwell', seconds: 0.25 });
  });

  it('has 70 characters at most', () => {
    const line = 'G1 X000000001.000000 Y000000001.000000 Z000000001.000000 F000006000.00';
    expect(line).toHaveLength(70);
    expect([line, `${line}0`].map((text) => parseLine(text, robot)?.kind)).toEqual(['move', undefined]);
  });

  it('is refused with the lines that are accepted, and is cut short in the message', () => {
    expect(() => leftArm(step([`G0 ${'X'.repeat(200)}`]))).toThrow(
      /^left step 0: "G0 X{77}" is not .*"G1 X Y Z F".*"G4 P".*"M8", "M9"/,
    );
  });
});

describe('a timeline', () => {
  it('carries the position and the feed from line to line and step to step', () => {
    const arm = leftArm(step(['G1 X100 F3000', 'G1 X100', 'G4 P1']), step(['G1 Y500', 'G1 X40', 'G1 X140 Z900']));
    expect(pathOf(arm).map(String)).toEqual([
      '0,600,1000',
      '100,600,1000',
      '100,500,1000',
      '40,500,1000',
      '140,500,900',
    ]);
    expect(arm.steps[1]).toMatchObject({ from: [100, 600, 1000], to: [140, 500, 900], span: [40, 140] });
    expect(arm.steps[1].actions.map(({ speed }) => speed)).toEqual([50, 50, 50]);
  });

  it("reads each controller's coordinates into the robot's", () => {
    const turned = robotOf(resolveParameters({ 'arm.left.origin': [1, 0, 1], 'arm.left.axis_sign': [-1, 1, -1] }));
    const [arm] = timelineOf(planOf({ left: [step(['G1 Z100 F6000', 'G1 X900'])] }), turned).arms;
    expect(pathOf(arm).map(String)).toEqual(['0,600,1000', '0,600,900', '100,600,900']);
  });

  it('runs through moves in line, and stops for a dwell or a tool line', () => {
    const seconds = (...lines) => leftArm(step(lines)).steps[0].seconds;
    expect(seconds('G1 X100 F6000', 'G1 X200')).toBeCloseTo(2.2, 9);
    expect(seconds('G1 X100 F6000', 'G4 P1', 'G1 X200')).toBeCloseTo(3.4, 9);
    expect(seconds('M8', 'G1 X100 F6000', 'M9', 'G1 X200 F3000')).toBeCloseTo(3.3, 9);
  });

  it('starts a step when the last of those that it waits for has ended', () => {
    const left = [step(['G4 P5']), step(['G4 P1'], ['right 0']), step(['G4 P1'], ['right 1'])];
    const { arms, cycleTime } = timelineOf(planOf({ right: [step(['G4 P2']), step(['G4 P7'])], left }), robot);
    expect(arms[0].steps.map(({ start, finish, sureDone }) => [start, finish, ...sureDone])).toEqual([
      [0, 5, 0, 0],
      [5, 6, 1, 1],
      [9, 10, 2, 2],
    ]);
    expect(cycleTime).toBe(10);
  });

  it.each([
    [{ left: [step([], ['left 0'])], right: [step([])] }, /^deadlock: left step 0 can never start$/],
    [{ left: [step([], ['third 0'])] }, /^left step 0 waits for "third" step 0, which does not exist$/],
    [{ left: [step([]), { ...step([]), after: [{ arm: 'left', step: '0' }] }] }, /does not exist/],
    [{ left: [], third: [] }, /^the plan is for the arms "left", "third", but ours are left, right$/],
  ])('cannot be made of %j', (arms, error) => expect(() => timelineOf(planOf(arms), robot)).toThrow(error));
});
