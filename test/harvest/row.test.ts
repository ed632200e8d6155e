import { describe, expect, it } from 'vitest';
import { FlowerMemory } from '../../src/harvest/memory.js';
import { nextDrive } from '../../src/harvest/next-drive.js';
import { StationAccount } from '../../src/harvest/station-account.js';
import { plus, type Point } from '../../src/model/geometry.js';
import { IDENTITY } from '../../src/model/rigid-transform.js';
import { resolveParameters } from '../../src/parameters/index.js';

const baseAt = (y: number) => ({ ...IDENTITY, translation: [0, y, 0] as Point });

describe('FlowerMemory', () => {
  const [tried, neighbour]: Point[] = [[0.5, 1.15, 0.7], [0.5, 1.185, 0.7]]; // prettier-ignore
  function afterOneTry(overrides = {}) {
    const memory = new FlowerMemory(() => resolveParameters({ 'harvest.passes': 2, ...overrides }));
    const flowers = memory.see([tried, neighbour], baseAt(0), 0);
    memory.noteAttempt(flowers[0], 0);
    return { memory, flowers };
  }

  it('tells two neighbours apart from the next station, though the odometry has drifted by half their gap', () => {
    const { memory, flowers } = afterOneTry();
    const seen = [neighbour, null, tried, plus(tried, [0, 0, -0.2])].map((at) => at && plus(at, [0, -1.1, 0]));
    const found = memory.see(seen, baseAt(1.1 + 0.016), 60);
    expect(found.map((flower) => flowers.indexOf(flower))).toEqual([1, -1, 0, -1]);
  });

  it('allows for no drift where the base has not moved', () => {
    expect(afterOneTry().memory.see([plus(tried, [0.02, 0, 0])], baseAt(0), 1)[0].attempts).toBe(0);
  });

  it('gives a flower in an overlap no more tries than one station gives', () => {
    const { memory, flowers } = afterOneTry({ 'harvest.passes': 1 });
    expect([0, 1].map((y) => memory.reasonToLeave(flowers[0], baseAt(y)))).toEqual([undefined, 'attempts_used']);
    memory.noteAttempt(flowers[0], 1);
    expect(memory.reasonToLeave(flowers[0], baseAt(0))).toBe('attempts_used');
    expect(memory.reasonToLeave({ ...flowers[1], isPicked: true }, baseAt(0))).toBe('already_picked');
  });

  it('forgets an attempt after harvest.regrow_after', () => {
    const { memory } = afterOneTry({ 'harvest.regrow_after': 100 });
    expect([99, 101].map((time) => memory.see([tried], baseAt(0), time)[0]?.attempts)).toEqual([1, 0]);
  });
});

it('the account of a station lists each flower once, and knows that a flower which still stands was not picked', () => {
  const planOf = (picks: number[], skipped = []) => ({
    field: { points: Array(picks.length + skipped.length).fill([0, 0, 0]) },
    arms: [{ steps: picks.map((pick) => ({ pick })) }],
    skipped,
  });
  const account = new StationAccount();
  account.see(planOf([0, 1, 2, 3], [{ index: 4, reason: 'unsure' }]), [...'abcde']);
  (['unconfirmed', 'unconfirmed', 'failed', 'picked'] as const).forEach((end, index) => account.noteEnd(index, end));
  account.see(planOf([0, 1, 2], [{ index: 3, reason: 'attempts_used' }]), [...'cefb']);
  account.noteEnd(0, 'picked');
  account.noteEnd(1, 'interrupted');
  expect(account.tally()).toMatchObject({
    attempts: [1, 1, 2, 1, 1, 0],
    unconfirmed: [0],
    failed: [1],
    picked: [2, 3],
    interrupted: [4],
    remaining: [5],
    skipped: [],
  });
  expect([account.harvested, account.chance]).toEqual([[0, 3, 2], 0.5]);
});

describe('nextDrive', () => {
  function driveWith(others: [Point, string][], overrides = {}, count = 30, coverage?) {
    const tally = {
      points: others.map(([at]) => at),
      skipped: others.map(([, reason], index) => ({ index, reason })),
      attempts: Array(count).fill(1),
      picked: Array(count).fill(0),
      unconfirmed: [],
    };
    return nextDrive(tally, 3 * count, resolveParameters(overrides), coverage);
  }

  it('goes a reach on, less the overlap, where nothing is seen ahead', () => {
    expect(driveWith([])).toEqual({ distance: 1.15, rate: expect.closeTo((3600 * 28.75) / (86.25 + 10)) });
    expect(driveWith([], {}, 0)).toEqual({ distance: 1.15, rate: 0 });
  });

  it('crosses a gap up to the first flower ahead that an arm could reach, whichever way the row runs', () => {
    const far: [Point, string][] = [[0.5, 1.7, 0.7], [2, 1.3, 0.7], [0.5, -0.3, 0.7]].map((at) => [at, 'unreachable']); // prettier-ignore
    expect(driveWith(far).distance).toBeCloseTo(1.65);
    expect(driveWith(far, { 'base.row_direction': '-y' }).distance).toBeCloseTo(1.45);
  });

  it("crosses no gap beyond a depth camera's view, which shows low flowers further off than tall ones", () => {
    const view = { min: [0, 0, 0.3], max: [1.2, 1.2, 1] };
    expect(driveWith([[[0.5, 1.4, 0.5], 'unreachable']], {}, 30, view).distance).toBeCloseTo(1.15);
  });

  it('stops short for doubtful flowers only where a station costs enough for them to pay', () => {
    const doubtful = [0.2, 0.4, 0.6, 0.8].map((x): [Point, string] => [[x, 1.15, 0.7], 'unsure']);
    expect([1, 600].map((time) => driveWith(doubtful, { 'base.stop_time': time }).distance)).toEqual([
      1.15,
      expect.closeTo(1.1),
    ]);
  });
});
