import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readFieldFile } from '../../formats/field-file.js';
import { rowLeft } from '../../harvest/next-drive.js';
import { InputError } from '../../model/errors.js';
import type { Point } from '../../model/geometry.js';
import { quoted } from '../../model/text.js';
import { showSeconds } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import { cameraOver, CropWorld } from '../../simulation/world.js';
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

type Harvest = (name: string, world: CropWorld) => Promise<number | undefined>;

/** Gives a function that sends one goal, has the camera look whenever the goal waits, and says how many were picked. */
async function harvester(node: RosNode, camera: DemoCamera): Promise<Harvest> {
  const client = node.actionClient('safflower_picker/Harvest', 'harvest');
  while (!client.isActionServerAvailable()) await sleep(100);
  return async (name, world) => {
    camera.forgetView();
    let [isOver, nextLook, pause] = [false, 0, LOOK_PAUSE];
    const goal = await client.sendGoal({ timeout: 0 }, ({ phase }: { phase: string }) => {
      if (phase !== 'waiting') nextLook = Infinity;
      else if (nextLook === Infinity) {
        camera.forgetView();
        [nextLook, pause] = [0, LOOK_PAUSE];
      }
    });
    const ended = goal.getResult().finally(() => (isOver = true));
    for (; !isOver; await sleep(50)) {
      if (node.steady() < nextLook) continue;
      await camera.look(world);
      if (nextLook < Infinity) nextLook = node.steady() + pause;
      // New frames abandon a plan in progress, so double the pause to let a slow computer finish.
      pause *= 2;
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
  arrive: (station: number) => Promise<CropWorld | undefined>,
): Promise<void> {
  const camera = new DemoCamera(node, parameters, cameraOver(wholeReachOf(parameters)));
  const harvest = await harvester(node, camera);
  let [total, stations] = [0, 0];
  for (let world; (world = await arrive(stations + 1));) {
    const picked = await harvest(`stop ${++stations}`, world);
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
  const world = new CropWorld(parameters, { length });
  const row = new DemoRow(node, parameters, world);
  const advice: number[] = [];
  node.subscribe<{ next_drive: number }>('safflower_picker/StopReport', 'stop_report', {}, (report) =>
    advice.push(report.next_drive),
  );
  return harvestStations(node, parameters, async (station) => {
    while (advice.length < station - 1) await sleep(50);
    const left = rowLeft(length, world.travelled, parameters);
    if (station > 1 && left === 0)
      return void node.log('info', `${world.score.ripe - world.score.harvested} ripe flowers are left standing`);
    await row.drive(Math.min(left, advice[station - 2] ?? 0));
    return world;
  });
}

/** The flowers of stop-1.csv, stop-2.csv and so on. */
async function stationsIn(folder: string): Promise<Point[][]> {
  const names = readdirSync(folder).filter((name) => /^stop-\d+\./.test(name));
  if (names.length === 0) throw new InputError(`${folder} holds no stop-1.csv`);
  names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const fields = await Promise.all(names.map((name) => readFieldFile(join(folder, name))));
  return fields.map(({ points }) => points.filter((point) => point !== null));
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
  const [given, { min, max }] = [folder ? await stationsIn(folder) : [], wholeReachOf(parameters)];
  void harvestStations(node, parameters, async (station) => {
    if (station > (Number(stops) || Infinity)) return undefined;
    await sleep(DRIVE_TIME * 1000);
    const flowers = given[(station - 1) % given.length];
    return new CropWorld(parameters, { length: max[1] - min[1], seed: station, flowers });
  });
});
