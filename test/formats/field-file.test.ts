import { truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readFieldFile, readCloudFile } from '../../src/formats/field-file.js';
import { pointsIn } from '../../src/model/sensing.js';
import { collector } from './clouds.js';
import { fieldReader } from './field-cases.js';
import { FLOWERS } from './scratch.js';

const { read, save, folder, expectRefusal } = fieldReader();
const METRES = FLOWERS.join('\n');
const MILLIMETRES = FLOWERS.map((point) => point.map((value) => value * 1000)).join('\n');

describe('units', () => {
  it('converts millimetres to the very numbers that metres give', async () => {
    expect(await read(MILLIMETRES, { units: 'mm' })).toEqual(FLOWERS);
  });

  it('hints at the other unit rather than skip every flower', async () => {
    await expectRefusal(MILLIMETRES, /in reach as millimetres; use --units mm$/);
    await expectRefusal(METRES, /in reach as metres; use --units m$/, { units: 'mm' });
    await expectRefusal(`x_m,y_m,z_m\n${MILLIMETRES}`, /correct the unit in the file/);
    await expectRefusal(`x_m,y_m,z_m\n${METRES}`, /the file says m, but --units says mm/, { units: 'mm' });
  });

  it('does not silently lose obstacles that are in millimetres', async () => {
    await expect(readCloudFile(save(MILLIMETRES))).rejects.toThrow('--obstacle-units mm');
  });

  it('leaves a stray far point to the planner, and believes --units m', async () => {
    expect(await read(`${METRES}\n500,500,500`)).toHaveLength(4);
    expect(await read('500,500,500', { units: 'm' })).toEqual([[500, 500, 500]]);
  });
});

describe('limits', () => {
  it('reads 5,000 picking points, and stops at the next', async () => {
    const full = '0.5,0.5,0.5\n'.repeat(5000);
    expect(await read(full)).toHaveLength(5000);
    await expectRefusal(`${full}0.5,0.5,0.5\nnever reached`, /at least 5001 .* raw camera cloud/);
  });

  it('reads 2 million obstacle points, and no more', async () => {
    const cloud = (count: number) =>
      save(
        Buffer.concat([
          Buffer.from(`FIELDS x y z\nSIZE 1 1 1\nTYPE U U U\nPOINTS ${count}\nDATA binary\n`),
          Buffer.alloc(count * 3, 1),
        ]),
      );
    expect((await readCloudFile(cloud(2_000_000)))[0].xyz.length).toBe(3 * 2_000_000);
    await expect(readCloudFile(cloud(2_000_001))).rejects.toThrow('2,000,000 obstacle points');
  });

  // Parsing any of these whole would stumble on the zeros that fill the rest of the file.
  it.each([
    ['JSON', '{"obstacles": [', '[1,1,1],', 2_200_000],
    ['JSON Lines', '', '[1,1,1]\n', 2_200_000],
    ["JSON's list of x", '{"x": [', '1,', 8_400_000],
    ['JSON of holes', '[', 'null,', 8_400_000],
    ['CSV', 'id,x,y,z\n', 'a,1,1,1\n', 2_200_000],
    ['OBJ', '', 'v 1 1 1\n', 2_200_000],
    ['PCD', 'FIELDS x y z\nPOINTS 17000000\nDATA ascii\n', '', 0],
    ['PLY', 'ply\nformat ascii 1.0\nelement vertex 17000000\n', '', 0],
  ])('stops loading %s once it has passed the limit', async (_, start, entry, count) => {
    const path = save(start + entry.repeat(count));
    truncateSync(path, 245 * 2 ** 20);
    await expect(readCloudFile(path)).rejects.toThrow('limit of 2,000,000');
  });

  it("counts neither holes nor a field's obstacles against the limit", async () => {
    const holes = save(`[${'[1,null,1],'.repeat(2_000_001)}[1,1,1]]`);
    expect(pointsIn((await readCloudFile(holes))[0].xyz)).toEqual([[1, 1, 1]]);
    expect(await read(JSON.stringify({ obstacles: Array(6000).fill([1, 1, 1]), points: FLOWERS }))).toEqual(FLOWERS);
  });

  it('refuses a large file by its size alone', async () => {
    const path = save('');
    truncateSync(path, 257 * 2 ** 20);
    await expect(readFieldFile(path)).rejects.toThrow('limit of 32 MB');
    await expect(readCloudFile(path)).rejects.toThrow('limit of 256 MB');
  });
});

it('tells the flowers from the obstacles in one JSON file', async () => {
  const path = save(JSON.stringify({ obstacles: [[1, 1, 1]], points: FLOWERS }));
  const [[obstacles], notes] = [await readCloudFile(path), []];
  expect(await readFieldFile(path, { note: (note) => notes.push(note) })).toEqual({ points: FLOWERS });
  expect([pointsIn(obstacles.xyz), notes]).toEqual([[[1, 1, 1]], [expect.stringContaining('only if --obstacles')]]);
});

describe('ripeness', () => {
  it.each([
    `x,y,z,Score\n${FLOWERS.map((point, k) => `${point},${[0.7, 0.2, 0.9][k]}`).join('\n')}`,
    JSON.stringify(FLOWERS.map(([x, y, z], k) => ({ x, y, z, score: [0.7, 0.2, 0.9][k] }))),
    `FIELDS score x y z\nPOINTS 3\nDATA ascii\n${FLOWERS.map((p, k) => [[0.7, 0.2, 0.9][k], ...p].join(' ')).join('\n')}`,
  ])('hands unripe points on as obstacles: %#', async (contents) => {
    const rest = collector();
    expect(await read(contents, { select: { field: 'score', min: 0.7 }, rest })).toEqual([FLOWERS[0], FLOWERS[2]]);
    expect(rest.points).toEqual([FLOWERS[1]]);
  });

  it('says so when the file has no such field', async () => {
    const notes: string[] = [];
    expect(await read(METRES, { select: { field: 'score', min: 0.7 }, note: (note) => notes.push(note) })).toEqual(
      FLOWERS,
    );
    expect(notes).toEqual([expect.stringContaining('no "score" field')]);
  });
});

describe('files that hold no field', () => {
  it('names the cause', async () => {
    await expect(readFieldFile(`${folder()}/none.csv`)).rejects.toThrow(/none.csv: no such file/);
    await expect(readFieldFile(folder())).rejects.toThrow(/a folder with no .mcap or .db3 file/);
    await expect(readFieldFile(save('', 'export.ply'))).rejects.toThrow(/it is empty/);
    await expectRefusal('PK\x03\x04', /save the sheet as CSV/);
    await expectRefusal('SQLite format 3\0', /damaged|not a ROS 2 bag/);
    await expectRefusal(Buffer.from([1, 2, 0, 0, 3]), /not a text file/);
    await expectRefusal(METRES, /not a bag/, { topic: '/points' });
  });
});
