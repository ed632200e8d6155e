import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { MAX_POINTS, type Overrides, type Point } from '../../dist/index.js';
import { scatter } from '../../test/planning/worlds.js';
import type { Bench } from './material.js';
import { atMost, mean, row } from '../print.js';

const WARM_UPS = 10;

function timed(name: string, points: Point[], settings: Overrides[], seeds: number[], warmUps: number) {
  const input = JSON.stringify({ points, settings, seeds, warmUps });
  const { ms, mb }: { ms: number[]; mb: number } = JSON.parse(
    execFileSync(process.execPath, [join(import.meta.dirname, 'time-plan.mjs')], { input }).toString(),
  );
  row(name, mb.toFixed(0), ...ms.map((each) => each.toFixed(0)));
  return { ms, mb };
}

export function speed({ fields, fieldsOf, robot, seeds }: Bench) {
  row('median ms', 'peak MB', 'fastest', 'ltsaco', 'four arms', 'one thread');
  const settings = [{}, { solver: 'ltsaco' }, robot('four-arms'), { threads: 1 }];
  const small = fieldsOf(73).map(
    (field) => timed(field, fields.get(field)!, settings, [...seeds, ...seeds], WARM_UPS).ms,
  );
  const [ours, paper, fourArms] = settings.map((_, i) => mean(small.map((ms) => ms[i])));
  const [large] = fieldsOf(730).map((field) => timed(field, fields.get(field)!, [{}], seeds, 3));
  const most = timed(`even-${MAX_POINTS}`, scatter(MAX_POINTS), [{}], seeds.slice(0, 1), 0);
  atMost('73 flowers against ltsaco', ours / paper, 1);
  atMost('four arms against two', fourArms / ours, 2);
  atMost('730 flowers against 73', large.ms[0] / ours, 10);
  atMost(`${MAX_POINTS} flowers, cold, against 73`, most.ms[0] / ours, 75);
  atMost('peak MB', Math.max(large.mb, most.mb), 300);
}

export function onRos() {
  if (!process.env.ROS_DISTRO) return console.log('Skipped: ROS is not sourced.');
  const { status } = spawnSync(
    process.execPath,
    [...process.execArgv, join(import.meta.dirname, '..', 'ros.ts'), 'paths'],
    { stdio: 'inherit' },
  );
  if (status !== 0) process.exitCode = 1;
}
