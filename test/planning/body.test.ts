import { describe, expect, it } from 'vitest';
import { HeightMap, InputError, planField, resolveParameters } from '../../src/index.js';
import { picksOf } from '../../src/model/plan.js';
import { shapeOf } from '../../src/parameters/gantry-shape.js';

const BODY = { tool_body: [0, 0.008, 0.06, 0.04], carriage_width: 0.2 };
const parameters = resolveParameters(BODY);

describe('a tool with a body', () => {
  it.each([
    ['its housing would come down on', [0.5, 0.55, 0.54], [{ index: 0, reason: 'obstructed' }], []],
    ['its housing stays clear above', [0.5, 0.55, 0.53], [], []],
    ['its nozzle passes', [0.5, 0.535, 0.52], [], [0]],
    ['its nozzle would strike', [0.5, 0.505, 0.52], [{ index: 0, reason: 'obstructed' }], []],
  ])('deals with a taller neighbour that %s', (_, neighbour, skipped, crowded) => {
    const plan = planField({ points: [[0.5, 0.5, 0.5], neighbour] }, parameters);
    expect(plan).toMatchObject({ skipped, crowded });
    expect(plan.arms.flatMap(picksOf)).toContain(1);
  });

  it('widens the area in which obstacles are kept', () => {
    const columnsFor = (robot) => {
      const map = new HeightMap(robot);
      map.addPoints([0.5, -0.069, 0.9, 0.8, -0.071, 0.9]);
      return map.columns();
    };
    expect([resolveParameters(), parameters].map(columnsFor)).toEqual([[], [[0.5, -0.069, 0.9, 0]]]);
  });

  it.each([[['sketch']], [['frame 0 0 0 1 1 0.1']]])('is drawn, and taken out of depth images, with %j', (lines) => {
    const { tool, carriage } = shapeOf(resolveParameters(BODY, { 'gantry.parts': lines })).arms[0].parts;
    expect(tool.map(({ centre, size }) => [centre[2] - size[2] / 2, size[0] / 2])).toEqual([
      [0, 0.008],
      [expect.closeTo(0.06, 9), 0.04],
    ]);
    expect(carriage[0].size[0]).toBe(0.2);
  });

  it.each([
    [{ tool_body: [0, 0.01, 0.05] }, /tool_body = .* pairs of a height and a radius/],
    [{ tool_body: 0.01 }, /must be a list of finite numbers/],
    [{ tool_body: [0.01, 0.01] }, /start at the tip/],
    [{ tool_body: [0, 0.01, 0.2, 0.03, 0.1, 0.05] }, /rising order/],
    [{ tool_body: [0, 8, 60, 40] }, /between 0 and 2 m/],
    [{ tool_body: [0, 0.6] }, /arm.right.home = .* at least the width of tool_body, 1.2, and 0.001 more beyond/],
    [{ carriage_width: 1.2 }, /arm.right.home = .* at least carriage_width = 1.2 and 0.001 more beyond/],
  ])('cannot be %j', (overrides, error) => expect(() => resolveParameters(overrides)).toThrow(error));
});

it('takes obstacles in millimetres for bad input', () => {
  const planning = () => planField({ points: [], obstacles: [[100, 600, 990, 5]] }, parameters);
  expect(planning).toThrow(InputError);
  expect(planning).toThrow(/seems to be in millimetres/);
});
