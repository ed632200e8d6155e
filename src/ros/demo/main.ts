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

const FLOAT64 = 8;
/** In seconds: between two clouds of the stand-in detector, and to drive from one stop to the next. */
const [CAMERA_PERIOD, DRIVE_TIME] = [3, 1];

interface HarvestResult {
  readonly error_code: number;
  readonly message: string;
  readonly picked: ArrayLike<number>;
  readonly skipped: readonly unknown[];
  readonly cycle_time: number;
}

function cloudOf(points: readonly (Point | null)[]): object {
  const data = new Uint8Array(Float64Array.from(points.flatMap((point) => point ?? [NaN, NaN, NaN])).buffer);
  const fields = ['x', 'y', 'z'].map((name, axis) => ({ name, offset: 8 * axis, datatype: FLOAT64, count: 1 }));
  return { height: 1, width: points.length, fields, point_step: 24, row_step: data.length, data };
}

/** Stands in for a detector and for the code that drives the base: at each stop it sends a goal, then the flowers. */
async function driveAlongRow(node: RosNode, parameters: Parameters, clouds: object[], stops: number): Promise<void> {
  const cameras = parameters.point_topics.map((topic) => node.publisher('sensor_msgs/PointCloud2', topic));
  const harvest = node.actionClient('safflower_picker/Harvest', 'harvest');
  while (!harvest.isActionServerAvailable()) await sleep(100);

  let total = 0;
  for (let stop = 1; stop <= stops; stop++) {
    await sleep(DRIVE_TIME * 1000);
    let isWaiting = true;
    const goal = await harvest.sendGoal({ timeout: 0 }, ({ phase }: { phase: string }) => {
      isWaiting = phase === 'waiting';
    });
    const look = (): void => {
      const header = { stamp: node.stamp(), frame_id: parameters.frame_id };
      if (isWaiting) for (const publish of cameras) publish({ header, ...clouds[(stop - 1) % clouds.length] });
    };
    look();
    const camera = node.every(CAMERA_PERIOD, look);
    const result = (await goal.getResult()) as HarvestResult;
    clearInterval(camera);
    if (result.error_code) return node.log('error', `stop ${stop} ended the demo: ${result.message}`);
    const { picked, skipped, cycle_time } = result;
    total += picked.length;
    node.log('info', `stop ${stop}: picked ${picked.length}, skipped ${skipped.length}, in ${showSeconds(cycle_time)}`);
  }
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
  const clouds = fields.map(({ points }) => cloudOf(points));
  void driveAlongRow(node, parameters, clouds, Number(stops) || Infinity);
});
