import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BENCHMARKS } from '../bench/catalogue.js';

const SHARED = ['catalogue.ts', 'command.ts', 'main.ts', 'print.ts', 'ros-support.ts'];

const bench = (...words: string[]) =>
  spawnSync(process.execPath, ['--import', 'tsx', 'bench/main.ts', ...words], { encoding: 'utf8' });

describe('npm run bench', () => {
  it('lists every benchmark in bench/', () => {
    const files = readdirSync('bench').filter((name) => name.endsWith('.ts') && !SHARED.includes(name));
    const listed = new Set(Object.values(BENCHMARKS).map(({ file }) => `${file}.ts`));
    expect(listed, 'add it to bench/catalogue.ts').toEqual(new Set([...files, 'paper/main.ts']));
    expect(bench('--help').stdout.match(/(?<=^ {2})[a-z-]+/gm)).toEqual(Object.keys(BENCHMARKS));
  });

  it('runs one by name, with its options', () => {
    const { status, stdout, stderr } = bench('row', '--length', '0.3', '--seeds', '1', '-p', 'fusion.frames:=1');
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(/^1 x 0.3 m +two arms +four arms$/m);
    expect(stdout).toMatch(/^flowers an hour +[1-9]\d* +[1-9]\d*$/m);
  });

  it('refuses a name that it does not know', () => {
    const { status, stderr } = bench('rows');
    expect(status).toBe(2);
    expect(stderr).toMatch(/^rows is neither/);
  });
});
