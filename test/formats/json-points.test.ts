import { describe, expect, it } from 'vitest';
import { fieldReader } from './field-cases.js';
import { FLOWERS } from './scratch.js';

const { read, expectRefusal } = fieldReader();
const objects = FLOWERS.map(([x, y, z]) => ({ x, y, z }));
const column = (axis: number) => FLOWERS.map((point) => point[axis]);

describe('JSON fields', () => {
  it.each(
    Object.entries({
      triples: FLOWERS,
      objects,
      'other names and order': FLOWERS.map(([x, y, z], id) => ({ id, Z_mm: z * 1000, X_mm: x * 1000, Y_mm: y * 1000 })),
      'numbers as text': FLOWERS.map((point) => point.map(String)),
      'a stated unit and frame': {
        units: 'mm',
        frame_id: 'base_link',
        points: FLOWERS.map((p) => p.map((v) => v * 1000)),
      },
      'a PoseArray': { header: { frame_id: '/base_link' }, poses: objects.map((position) => ({ position })) },
      columns: { x: column(0), y: column(1), z: column(2) },
    }),
  )('reads %s', async (_, value) => {
    expect(await read(JSON.stringify(value))).toEqual(FLOWERS);
    expect(await read(JSON.stringify(value, null, 2))).toEqual(FLOWERS);
  });

  it("reads JSON Lines, an empty list, and Python's NaN", async () => {
    expect(await read(objects.map((point) => JSON.stringify(point)).join('\n'))).toEqual(FLOWERS);
    expect(await read('[]')).toEqual([]);
    expect(await read('[[NaN, 1, 1], [1, -Infinity, 1], null, [1, 1, 1]]')).toEqual([null, null, null, [1, 1, 1]]);
  });

  it.each([
    ['[[1, 1, 1],\n[1, 1, 1],\n]', /line 3: not valid JSON/],
    ['// by hand\n[[1, 1, 1]]', /line 1: not valid JSON/],
    ['[[1, 1, 1], [1, 1]]', /point 1: \[1,1\] is not \[x, y, z\]/],
    ['[[1, true, 1]]', /point 0: y is true/],
    ['[[1, "", 1]]', /point 0: y is ""/],
    ['[{"x": 1, "y": 1}]', /point 0: needs members named x, y and z/],
    ['[{"x_mm": 1, "y_mm": 1, "z_mm": 1}, {"x": 1, "y": 1, "z": 1}]', /point 1: its units differ/],
    ['{"x": [1], "y": [1], "z": []}', /have 1, 1, 0 numbers/],
    ['{"frame_id": "camera", "points": []}', /frame "camera", but the robot's frame_id is "base_link"/],
    ['{"units": "in", "points": []}', /"in" is not m, cm or mm/],
    ['{"heads": []}', /it has "heads"/],
  ])('refuses %j', (contents, cause) => expectRefusal(contents, cause));
});
