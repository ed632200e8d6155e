import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { marginOf, verdictOf } from '../../bench/paper/claims.js';
import { fieldsIn } from '../../bench/paper/fields.js';
import { withBlocks } from '../../bench/paper/page.js';
import { ticksFor } from '../../bench/paper/plot.js';

const scratch = mkdtempSync(join(tmpdir(), 'experiments-'));
afterAll(() => rmSync(scratch, { recursive: true }));

function folderWith(...samples: string[]): string {
  const folder = mkdtempSync(join(scratch, 'fields-'));
  for (const name of samples) copyFileSync(join('samples', name), join(folder, name));
  return folder;
}

const experiments = (...words: string[]) =>
  spawnSync(process.execPath, ['--import', 'tsx', 'bench/paper/main.ts', ...words], { encoding: 'utf8' });

describe('the experiments command', () => {
  it('fills every table and draws every plot of the page from a folder of fields', () => {
    const out = join(scratch, 'out');
    const { status, stderr } = experiments(folderWith('stop-3.csv'), '--seeds', '1', '--out', out);
    expect(status, stderr).toBe(0);
    const page = readFileSync(join(out, 'paper.md'), 'utf8');
    const blocksOf = (text: string) =>
      [...text.matchAll(/<!-- (\S+) -->([^]*?)<!-- \/\1 -->/g)].map(([, , block]) => block);
    const standard = blocksOf(readFileSync('docs/paper.md', 'utf8'));
    expect(blocksOf(page).map((block) => standard.includes(block))).toEqual(Array(9).fill(false));
    const plots = readdirSync(join(out, 'paper')).sort();
    expect(plots).toEqual([...page.matchAll(/\(paper\/(.+\.svg)\)/g)].map(([, name]) => name).sort());
    for (const text of [page, ...plots.map((name) => readFileSync(join(out, 'paper', name), 'utf8'))])
      expect(text).not.toMatch(/NaN|undefined|Infinity|∞/);
  });

  it('refuses a folder that does not exist', () => {
    const { status, stderr } = experiments(join(scratch, 'missing'));
    expect(status).toBe(2);
    expect(stderr).toMatch(/cannot list .*missing/);
  });
});

describe('fields from a folder', () => {
  it('are those nearest to each size, and other files are named', async () => {
    const folder = folderWith('field-47.csv', 'stop-1.csv', 'stop-2.csv');
    writeFileSync(join(folder, 'notes.txt'), 'sown in April\n');
    const notes: string[] = [];
    const fields = await fieldsIn(folder, (note) => notes.push(note));
    expect(Object.values(fields).map((some) => some.map(({ length }) => length))).toEqual([[18], [47], [47]]);
    expect(notes).toEqual([expect.stringContaining('notes.txt')]);
  });

  it('must exist', async () => {
    await expect(fieldsIn(folderWith(), () => undefined)).rejects.toThrow(/holds no field/);
  });
});

describe('the page', () => {
  it('has its blocks replaced and its prose kept', () => {
    const page = 'before\n<!-- a -->\nold\n<!-- /a -->\nafter';
    expect(withBlocks(page, { a: '$& new' })).toBe('before\n<!-- a -->\n\n$& new\n\n<!-- /a -->\nafter');
    expect(() => withBlocks(page, { b: '' })).toThrow('<!-- b -->');
  });

  it("judges a claim by Student's interval", () => {
    expect(marginOf([1, 2, 3])).toBeCloseTo(2.48, 2);
    const around = (centre: number) => [centre - 1, centre, centre + 1];
    const verdict = (paper: number, ours: number[]) => verdictOf({ text: '', paper, ours });
    expect(verdict(10, around(9))).toBe('yes');
    expect(verdict(10, around(5))).toBe('smaller');
    expect(verdict(10, around(1))).toBe('**no**');
    expect(verdict(1, around(1))).toBe('unclear');
    expect(verdict(1, [50])).toBe('unclear');
  });

  it('has axes that enclose the data, even where it is flat', () => {
    expect(ticksFor([11_340, 11_690])).toEqual([11_300, 11_400, 11_500, 11_600, 11_700]);
    expect(ticksFor([7, 7])).toEqual([7, 8]);
  });
});
