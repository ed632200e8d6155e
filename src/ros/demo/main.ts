import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cropAround, type Head } from '../../simulation/crop.js';
import { readFieldFile } from '../../formats/field-file.js';
import { InputError } from '../../model/errors.js';
import { seededRandom } from '../../model/random.js';
import { quoted } from '../../model/text.js';
import { showSeconds } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import type { RosNode } from '../rcl/node.js';
import { runNode } from '../rcl/run.js';
import { DemoCamera } from './camera.js';
import { DemoRow } from './row.js';

/** In seconds: between two looks of the camera, and to drive from one station to the next. */
const [LOOK_PAUSE, DRIVE_TIME] = [3, 1];

interface HarvestResult {
  readonly error_code: number;
  readonly message: string;
  readonly picked: ArrayLike<number>;
  readonly skipped: readonly unknown[];
  readonly cycle_time: number;
}

type Harvest = (name: string, heads: () => readonly Head[]) => Promise<number | undefined>;

/** Gives a function that sends one goal, has the camera look whenever the goal waits, and says how many were picked. */
async function harvester(node: RosNode, camera: DemoCamera): Promise<Harvest> {
  const client = node.actionClient('safflower_picker/Harvest', 'harvest');
  while (!client.isActionServerAvailable()) await sleep(100);
  return async (name, heads) => {
    let [isOver, nextLook] = [false, 0];
    const goal = await client.sendGoal({ timeout: 0 }, ({ phase }: { phase: string }) => {
      nextLook = phase !== 'waiting' ? Infinity : nextLook === Infinity ? 0 : nextLook;
    });
    const ended = goal.getResult().finally(() => (isOver = true));
    for (; !isOver; await sleep(50)) {
      if (node.steady() < nextLook) continue;
      await camera.look(heads());
      if (nextLook < Infinity) nextLook = node.steady() + LOOK_PAUSE;
    }
    const { error_code, message, picked, skipped, cycle_time } = (await ended) as HarvestResult;
    if (error_code) return void node.log('error', `${name} ended the demo: ${message}`);
    node.log('info', `${name}: picked ${picked.length}, skipped ${skipped.length}, in ${showSeconds(cycle_time)}`);
    return picked.length;
  };
}

/** `arrive` brings the robot to a station, counted from 1, and gives what stands there; or nothing at the end of the row. */
async function harvestStations(
  node: RosNode,
  parameters: Parameters,
  arrive: (station: number) => Promise<(() => readonly Head[]) | undefined>,
): Promise<void> {
  const camera = new DemoCamera(node, parameters);
  const harvest = await harvester(node, camera);
  let [total, stations] = [0, 0];
  for (let heads; (heads = await arrive(stations + 1));) {
    const picked = await harvest(`stop ${++stations}`, heads);
    if (picked === undefined) return;
    total += picked;
  }
  camera.showBareGround();
  node.log('info', `row finished: picked ${total} at ${stations} stops; Ctrl-C ends the demo`);
}

function driveRow(node: RosNode, parameters: Parameters, metres: string): Promise<void> {
  const length = Number(metres);
  if (!(length > 0 && length <= 200))
    throw new InputError(`row is ${quoted(metres)}, not a length of up to 200 metres`);
  if (!parameters.odom_topic || !parameters['tool.service'])
    throw new InputError('the row demo needs odom_topic and tool.service');
  const row = new DemoRow(node, parameters, length);
  const advice: number[] = [];
  node.subscribe<{ next_drive: number }>('safflower_picker/StopReport', 'stop_report', {}, (report) =>
    advice.push(report.next_drive),
  );
  return harvestStations(node, parameters, async (station) => {
    while (advice.length < station - 1) await sleep(50);
    await row.drive(advice[station - 2] ?? 0);
    if (row.travelled < length) return () => row.inView;
    return void node.log('info', `${row.standing} ripe flowers are left standing`);
  });
}

const OPTIONS = {
  samples: { type: 'string' },
  stops: { type: 'string', default: '3' },
  row: { type: 'string' },
} as const;

await runNode('demo', OPTIONS, async (node, parameters, options) => {
  if (options.row) return void driveRow(node, parameters, options.row as string);
  const [folder, stops] = [options.samples as string | undefined, options.stops as string];
  if (!/^\d+$/.test(stops)) throw new InputError(`stops is ${quoted(stops)}, not a whole number; 0 goes on for ever`);
  if (!folder) throw new InputError('--samples must name a folder of stop-1.csv, stop-2.csv and so on');
  const names = readdirSync(folder).filter((name) => /^stop-\d+\./.test(name));
  if (names.length === 0) throw new InputError(`${folder} holds no stop-1.csv`);
  names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const fields = await Promise.all(names.map((name) => readFieldFile(join(folder, name))));
  const crops = fields.map(({ points }) =>
    cropAround(
      points.filter((point) => point !== null),
      seededRandom(points.length),
    ),
  );
  void harvestStations(node, parameters, async (station) => {
    if (station > (Number(stops) || Infinity)) return undefined;
    await sleep(DRIVE_TIME * 1000);
    return () => crops[(station - 1) % crops.length];
  });
});
