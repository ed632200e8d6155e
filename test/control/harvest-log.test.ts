import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { readProgress } from '../../src/control/log/reader.js';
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
