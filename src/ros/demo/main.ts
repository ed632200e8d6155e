import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../errors.js';
import { readFieldFile } from '../../formats/field-file.js';
import { quoted } from '../../formats/text.js';
import type { Point } from '../../geometry.js';
import type { Parameters } from '../../parameters/index.js';
import type { RosNode } from '../rcl/node.js';
import { runNode } from '../rcl/run.js';
import { showSeconds } from '../time.js';
import { DemoCamera } from './camera.js';

/** In seconds: between two looks of the camera, and to drive from one stop to the next. */
const [LOOK_PAUSE, DRIVE_TIME] = [3, 1];

interface HarvestResult {
  readonly error_code: number;
  readonly message: string;
  readonly picked: ArrayLike<number>;
  readonly skipped: readonly unknown[];
  readonly cycle_time: number;
}

/** Stands in for the code that drives the base: at each stop it sends a goal, and the camera looks until the arms start. */
async function driveAlongRow(node: RosNode, parameters: Parameters, fields: Point[][], stops: number): Promise<void> {
  const camera = new DemoCamera(node, parameters);
  const harvest = node.actionClient('safflower_picker/Harvest', 'harvest');
  while (!harvest.isActionServerAvailable()) await sleep(100);

  let total = 0;
  for (let stop = 1; stop <= stops; stop++) {
    await sleep(DRIVE_TIME * 1000);
    const look = camera.pointAt(fields[(stop - 1) % fields.length]);
    let isWaiting = true;
    const goal = await harvest.sendGoal({ timeout: 0 }, ({ phase }: { phase: string }) => {
      isWaiting &&= phase === 'waiting';
    });
    const ended = goal.getResult().finally(() => (isWaiting = false));
    while (isWaiting) await look().then(() => Promise.race([ended, sleep(LOOK_PAUSE * 1000)]));
    const result = (await ended) as HarvestResult;
    if (result.error_code) return node.log('error', `stop ${stop} ended the demo: ${result.message}`);
    const { picked, skipped, cycle_time } = result;
    total += picked.length;
    node.log('info', `stop ${stop}: picked ${picked.length}, skipped ${skipped.length}, in ${showSeconds(cycle_time)}`);
  }
  camera.showBareGround();
  node.log('info', `row finished: picked ${total} at ${stops} stops; Ctrl-C ends the demo`);
}

const OPTIONS = { samples: { type: 'string' }, stops: { type: 'string', default: '3' } } as const;

await runNode('demo', OPTIONS, async (node, parameters, options) => {
  const [folder, stops] = [options.samples as string | undefined, options.stops as string];
  if (!/^\d+$/.test(stops)) throw new InputError(`stops is ${quoted(stops)}, not a whole number; 0 goes on for ever`);
  if (!folder) throw new InputError('--samples must name a folder of stop-1.csv, stop-2.csv and so on');
  const names = readdirSync(folder).filter((name) => /^stop-\d+\./.test(name));
  if (names.length === 0) throw new InputError(`${folder} holds no stop-1.csv`);
  names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const fields = await Promise.all(names.map((name) => readFieldFile(join(folder, name))));
  const flowers = fields.map(({ points }) => points.filter((point) => point !== null));
  void driveAlongRow(node, parameters, flowers, Number(stops) || Infinity);
});
