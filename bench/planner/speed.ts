import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { MAX_POINTS, readParameterFile, type Overrides, type Point } from '../../dist/index.js';
import { seededRandom } from '../../src/model/random.js';
import type { Material } from './material.js';
import { atMost, row } from './print.js';

function timed(name: string, points: Point[], runs: number, overrides: Overrides = {}): { ms: number; mb: number } {
  const input = JSON.stringify({ points, overrides, runs, warmUps: runs >> 1 });
  const result = JSON.parse(
    execFileSync(process.execPath, [join(import.meta.dirname, 'time-plan.mjs')], { input }).toString(),
  );
  row(name, result.ms.toFixed(0), result.mb.toFixed(0));
  return result;
}

export function speed({ folder, fields, pointsOf }: Material) {
  row('field', 'median ms', 'peak MB');
  const small = fields.filter((field) => field.endsWith('-73')).map((field) => timed(field, pointsOf(field), 11).ms);
  const paper = timed('73, ltsaco', pointsOf('scatter-73'), 21, { solver: 'ltsaco' });
  timed('73, four arms', pointsOf('scatter-73'), 11, readParameterFile(join(folder, 'robots', 'four-arms.yaml')));
  const large = timed('scatter-730', pointsOf('scatter-730'), 3);
  const random = seededRandom(1);
  const most = Array.from({ length: MAX_POINTS }, (): Point => [1.2 * random(), 1.2 * random(), 0.4 + 0.55 * random()]);
  timed(`${MAX_POINTS}, cold`, most, 1);
  atMost('73 flowers, slowest field, ms', Math.max(...small), 250);
  atMost('73 flowers with ltsaco, ms', paper.ms, 100);
  atMost('730 flowers, ms', large.ms, 5000);
  atMost('730 flowers, MB', large.mb, 300);
  atMost('730 against 73 flowers, time', large.ms / Math.min(...small), 20);
}

export function onRos() {
  const { status } = spawnSync(
    process.execPath,
    [...process.execArgv, join(import.meta.dirname, '..', 'ros.ts'), 'paths'],
    { stdio: 'inherit' },
  );
  if (status !== 0) process.exitCode = 1;
}
