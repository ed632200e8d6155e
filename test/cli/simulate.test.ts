import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { workplace } from './workplace.js';

const QUICK = ['--length', '1.2', '-p', 'fusion.frames:=1', '-p', 'effort:=0'];

describe('safflower simulate', () => {
  it("says what a row yields and where the time goes, and makes a report of this run's log alone", () => {
    const { cwd, safflower, text } = workplace();
    const run = () => safflower('simulate', ...QUICK, '-p', 'harvest_log:=real.jsonl', '--out', 'out');
    const [first, { status, stdout, stderr }] = [run(), run()];
    expect([status, stderr, stdout]).toEqual([0, '', first.stdout]);
    const [, harvested] = /^Harvested (\d+) of \d+ ripe flowers/m.exec(stdout);
    expect(stdout).toContain(`Station 1, at 0.0 of 1.2 m: ${harvested} harvested`);
    const shares = [...stdout.matchAll(/^ +(\d+)% /gm)].map(([, share]) => Number(share));
    expect(Math.abs(shares.reduce((a, b) => a + b) - 100)).toBeLessThanOrEqual(3);
    expect(text('out/simulated-row.jsonl').match(/"picked"/g)).toHaveLength(Number(harvested));
    expect(text('out/simulated-row.html')).toContain('1.2 m of a made-up crop');
    expect(existsSync(join(cwd, 'real.jsonl'))).toBe(false);
  });

  it('picks faster with the shipped four arms than with two', () => {
    const rate = (...more: string[]) =>
      Number(
        /([\d,]+) flowers an hour/
          .exec(workplace().safflower('simulate', ...QUICK, ...more).stdout)[1]
          .replace(',', ''),
      );
    const configs = ['row', 'four-arms'].flatMap((name) => ['--config', resolve(`config/${name}.yaml`)]);
    expect(rate(...configs)).toBeGreaterThan(1.2 * rate());
  });

  it.each([
    [['--length', '12m'], /number of metres, from 0.1/],
    [['--length', '0'], /number of metres, from 0.1/],
    [['--drift', '1', ...QUICK], /--drift needs the camera/],
    [['--out', 'field.csv', ...QUICK], /field.csv/],
  ])('refuses %j', (options, cause) => {
    const { status, stderr } = workplace().safflower('simulate', ...options);
    expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
  });
});
