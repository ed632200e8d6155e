import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { readCycles, readProgress, readTail } from '../../src/control/log/reader.js';
import { openHarvestLog } from '../../src/control/log/writer.js';

const folder = mkdtempSync(join(tmpdir(), 'harvest-'));
afterAll(() => rmSync(folder, { recursive: true }));

const record = (index, changes = {}) => ({
  ...{ format: 1, time: '2026-01-01T00:00:00.000Z', event: 'picked', plan: 'p', cycle: 'c', arm: 'left', index },
  ...{ position: [0, 0, 0], retry: false, simulated: false, ...changes },
});

function read(content, simulated = false) {
  writeFileSync(join(folder, 'read.jsonl'), content);
  return readProgress(join(folder, 'read.jsonl'), 'p', simulated, () => {});
}
const linesOf = (...records) => records.map((value) => `${JSON.stringify(value)}\n`).join('');

it('has each pick in the file at once, and goes on after a line torn anywhere', async () => {
  for (const length of [1, 5, 12, 60]) {
    const path = join(folder, 'new', `${length}.jsonl`);
    const first = openHarvestLog(path);
    first.append(record(1));
    expect(readFileSync(path, 'utf8')).toBe(linesOf(record(1)));
    await first.close();
    appendFileSync(path, JSON.stringify(record(2)).slice(0, length));
    const second = openHarvestLog(path);
    second.append(record(3, { event: 'interrupted' }));
    await second.close();
    const warnings = [];
    expect(readProgress(path, 'p', false, (text) => warnings.push(text))).toEqual({ picked: [1], interrupted: [3] });
    expect(warnings).toEqual([expect.stringMatching(/line 2 is torn/)]);
  }
});

it('counts all real runs of a plan, and only the last simulated one', () => {
  const simulated = [record(3, { simulated: true }), record(4, { simulated: true, cycle: 'd' })];
  const text = linesOf(record(0), record(1, { plan: 'other' }), record(2, { cycle: 'd' }), ...simulated);
  expect([read(text).picked, read(text, true).picked]).toEqual([[0, 2], [4]]);
});

it('is read as editors and power cuts leave it', () => {
  const text = linesOf(record(0), record(1));
  for (const content of [
    `\ufeff${text}`,
    text.replaceAll('\n', '\r\n\r\n'),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    `${text}\0\0\0`,
  ])
    expect(read(content).picked).toEqual([0, 1]);
  expect(read('').picked).toEqual([]);
});

it('refuses a newer format, and what is no log', () => {
  expect(() => read(linesOf(record(0), record(1, { format: 3 })))).toThrow(/line 2 has format 3/);
  expect(() => read('x,y,z\n')).toThrow(/line 1 is not a record/);
  expect(() => read(linesOf(record('7')))).toThrow(/its "index" is missing or wrong/);
  expect(() => read(linesOf(record(7)).replace('}', ',}'))).toThrow(/one JSON object/);
  expect(() => openHarvestLog(folder)).toThrow(/harvest log/);
});

it('loses only the torn line, whatever a power cut leaves of it, and nothing more to the next record', async () => {
  const torn = JSON.stringify(record(9));
  const [zeros, flash] = ['\0'.repeat(200_000), '\xff'.repeat(512)];
  const remains = [
    ...[`${zeros}${torn.slice(90)}\n`, `${torn.slice(0, 40)}\0${torn.slice(41)}\n`, `${torn.slice(90)}\n`],
    ...[torn.slice(0, 40) + zeros, torn.slice(0, 40) + flash, torn.slice(0, -1), 'stale bytes\n'],
  ];
  for (const [number, left] of remains.entries())
    for (const before of ['', linesOf(record(0))]) {
      const path = join(folder, `cut-${number}-${before.length}.jsonl`);
      writeFileSync(path, before + left, 'latin1');
      const log = openHarvestLog(path);
      log.append(record(1));
      await log.close();
      // Another writer may not begin a new line.
      appendFileSync(path, left + linesOf(record(2)), 'latin1');
      const warnings = [];
      const { picked } = readProgress(path, 'p', false, (text) => warnings.push(text));
      expect(picked, `remains ${number}`).toEqual(before ? [0, 1, 2] : [1, 2]);
      expect(warnings[0]).toMatch(/line.* is torn/);
    }
});

it('pairs each attempt of a retried pick with its own end', () => {
  const attempts = (index, ...events) => events.map((event) => record(index, { format: 2, event }));
  const text = linesOf(
    ...attempts(0, 'started', 'failed', 'started', 'picked'),
    ...attempts(1, 'started', 'failed', 'started', 'failed'),
    ...attempts(2, 'started', 'failed', 'started'),
  );
  expect(read(text)).toEqual({ picked: [0], interrupted: [2] });
});

it('reads back only to the latest runs of a plan', () => {
  const days = linesOf(record(0, { plan: 'other', cycle: 'x'.repeat(50_000) })).repeat(700);
  const path = join(folder, 'days.jsonl');
  const [early, late] = [1, 2].map((index) => linesOf(record(index, { plan: 'wanted' })));
  const pickedIn = (text) => (writeFileSync(path, text), readProgress(path, 'wanted', false, expect.fail).picked);
  expect([pickedIn(early + days), pickedIn(early + days + late)]).toEqual([[1], [2]]);
});

it('finds a plan, a period and the tail in a long log, without parsing the rest', () => {
  const hour = (hours) => new Date(3600_000 * hours).toISOString();
  const cycle = (hours, changes = {}) =>
    linesOf(
      ...[...Array(50).keys()].map((index) => record(index, { time: hour(hours), cycle: `c${hours}`, ...changes })),
    );
  const cycles = (from, to) => Array.from({ length: to - from }, (_, k) => cycle(from + k)).join('');
  const path = join(folder, 'season.jsonl');
  const wanted = (index, hours) => linesOf(record(index, { plan: 'wanted', time: hour(hours) }));
  const wrong = linesOf(record('wrong', { time: hour(200) }));
  // The computer then boots with a wrong clock.
  const tail = cycles(300, 1500) + wanted(8, 1500) + cycles(1501, 1503) + cycles(0, 20) + cycle(1503);
  writeFileSync(path, cycles(100, 150) + wanted(7, 150) + cycles(151, 200) + wrong + cycles(201, 300) + tail);
  const warn = (text) => expect.fail(text);
  expect(readProgress(path, 'wanted', false, warn).picked).toEqual([7, 8]);
  const period = [...readCycles(path, warn, { from: 400 * 3600, to: 402 * 3600 })];
  expect(period.map((own) => [own[0].cycle, own.length])).toEqual([
    ['c400', 50],
    ['c401', 50],
  ]);
  const recent = [...readTail(path, 1501.5 * 3600, warn)];
  expect([recent.length, recent[0].cycle, recent[99].cycle]).toEqual([100, 'c1502', 'c1503']);
  expect(() => [...readCycles(path, warn)]).toThrow(/line 4952 is not a record/);
});
