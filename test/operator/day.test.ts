import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Day } from '../../src/operator/day.js';
import { scratchFolder } from '../formats/scratch.js';

const { folder } = scratchFolder();
const NOON = new Date(2026, 6, 1, 12).getTime() / 1000;

const record = (after: number, event: string, changes = {}) => ({
  ...{ format: 2, plan: 'p', cycle: 'c', arm: 'left', index: Math.abs(after), simulated: false, event },
  ...{ time: new Date(1000 * (NOON + after)).toISOString(), elapsed: after, ...changes },
});

test("today's figures take in the log once, go on from it, and end at midnight", () => {
  const path = join(folder(), 'harvest.jsonl');
  const logged = [
    record(-86400, 'picked', { cycle: 'yesterday' }),
    record(-60, 'picked', { cycle: 'desk', simulated: true }),
    record(10, 'picked'),
    record(999999, 'picked', { cycle: 'misdated' }),
    record(20, 'failed'),
  ];
  writeFileSync(path, logged.map((each) => `${JSON.stringify(each)}\n`).join(''));
  let now = NOON + 30;
  const day = new Day(() => now);
  day.recall(path, false);
  for (const each of [logged[2], logged[4], record(36, 'unconfirmed', { arm: 'right' })]) day.add(each);
  expect(day.tally()).toEqual({
    arms: [
      { name: 'left', harvested: 1, failed: 1 },
      { name: 'right', harvested: 1, failed: 0 },
    ],
    perHour: 200,
  });
  expect(day.report(false)).toContain('1 picked, 1 unconfirmed');
  expect(day.tally().perHour).toBe(200);
  now += 86400;
  expect(day.tally()).toEqual({ arms: [] });
});
