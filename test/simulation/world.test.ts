import { describe, expect, it } from 'vitest';
import { readParameterFile, resolveParameters } from '../../src/index.js';
import { plus } from '../../src/model/geometry.js';
import { simulateRow } from '../../src/simulation/simulate-row.js';
import { CropWorld } from '../../src/simulation/world.js';

const ROW = readParameterFile('config/row.yaml');
const EXACT = resolveParameters(ROW, { 'fusion.frames': 1, tool_body: [0, 0.006], effort: 0 });

describe('our own row', () => {
  it('holds only the plants near the robot, and counts each flower once however the base drives', () => {
    const [long, short] = [1.1, 0.25].map((step) => {
      const world = new CropWorld(EXACT, { length: 11 });
      while (world.travelled < 10) {
        world.drive({ time: 0, metres: step });
        expect(world.heads.length).toBeLessThan(1300);
      }
      return world.score;
    });
    expect(short).toEqual(long);
    expect(long.ripe / (11 / 1.2)).toBeGreaterThan(28);
    expect(long.ripe / (11 / 1.2)).toBeLessThan(42);
  });

  it('has one first try in five fail, and takes the tuft off at a success', () => {
    const world = new CropWorld(EXACT, { length: 30 });
    let tries = 0;
    for (; world.travelled < 30; world.drive({ time: 0, metres: 1.2 }))
      for (const at of world.exactFrame().points.filter(([, y]) => y >= 0 && y < 1.2)) {
        tries++;
        if (world.pick({ time: 0, arm: 'left', at }).success)
          expect(world.pick({ time: 0, arm: 'left', at }).success).toBe(false);
      }
    expect(world.score.harvested / tries).toBeCloseTo(0.8, 1);
    expect(world.score.wasted).toBe(world.score.harvested);
  });

  it('counts a head once that a tool runs into twice', () => {
    const world = new CropWorld(EXACT, { length: 1.2, flowers: [[0.5, 0.5, 0.7]] });
    const [at] = world.exactFrame().points;
    const path = [0.1, -0.02].map((height) => plus(at, [0, 0, height]));
    for (const start of [0, 1]) world.moved({ arm: 'left', start, end: start + 1, path });
    expect(world.score.struckHeads).toBe(1);
  });

  it('is harvested with exact sight, as the tools report it and with no strike', async () => {
    const world = new CropWorld(EXACT, { length: 2 });
    const { isFinished, harvested } = await simulateRow(world, EXACT);
    expect([isFinished, world.score]).toMatchObject([true, { harvested, wasted: 0, struckHeads: 0 }]);
    expect(harvested).toBeGreaterThan(0.7 * world.score.free);
  });

  it('stands within the reach and the sight of a robot of another size, whose origin is elsewhere', async () => {
    const arm = { home: [-0.4, 0, -0.1], reach_min: [-0.4, -0.8, -0.8], reach_max: [0.4, 0.8, -0.1] };
    const robot = resolveParameters(ROW, readParameterFile('config/depth-camera.yaml'), {
      arms: ['only'],
      arm: { only: arm },
      effort: 0,
    });
    const world = new CropWorld(robot, { length: 1.6 });
    expect((await simulateRow(world, robot)).isFinished).toBe(true);
    expect(world.score.harvested).toBeGreaterThan(0.5 * world.score.ripe);
    expect(world.score.ripe).toBeGreaterThan(15);
  });
});
