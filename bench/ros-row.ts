// Usage: npx tsx bench/ros-row.ts FOLDER [METRES [SEED]]. A row of FOLDER/world.mjs on real ROS 2, driven by rclpy clients.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Base } from '../test/ros/support/base.js';
import type { Message } from '../test/ros/support/client.js';
import { CLOUD, cloudOf } from '../test/ros/support/clouds.js';
import { until } from '../test/ros/support/program.js';
import { LATCHED, Picker, type Rig } from '../test/ros/support/rig.js';
import { atLeast, atMost } from './planner/print.js';
import { runParts } from './ros-support.js';

const [folder, metres = '20', seed = '1'] = process.argv.slice(2);
const world = await import(pathToFileURL(join(folder, 'world.mjs')).href);
const [FRAMES, STOP_TIME, FAILING, DRIFT, ATTEMPTS] = [30, 10, 0.2, 0.01, 3];
const COMMON = { 'fusion.frames': FRAMES, 'sim.speedup': 300, 'base.stop_time': STOP_TIME, reply_timeout: 20 };
const CLOSED_LOOP = {
  odom_topic: 'odom',
  'base.odom_timeout': 10,
  'base.settle_time': 0.1,
  'tool.service': 'pick',
  'harvest.passes': ATTEMPTS,
  'harvest.max_attempts': ATTEMPTS,
};

async function traverse(rig: Rig, isClosed: boolean): Promise<void> {
  const heads: Message[] = world.grow(Number(seed), Number(metres));
  const [ripe, random, luck] = [
    heads.filter((head) => head.ripe),
    world.dice(Number(seed) + 1),
    world.dice(Number(seed) + 2),
  ];
  const [picker] = await Promise.all([
    Picker.seenBy(rig.client()),
    rig.launch({ ...COMMON, ...(isClosed && CLOSED_LOOP) }),
  ]);
  const wheels = rig.client();
  const [plans, reports] = await Promise.all([
    picker.client.subscribe('safflower_picker/Plan', '/bridge/plan', LATCHED),
    picker.client.subscribe('safflower_picker/StopReport', '/stop_report', LATCHED),
  ]);
  await picker.client.ask('unsubscribe', { key: picker.plans.key });
  let [y, seconds, struck] = [0, 0, 0];
  const tries = new Map<Message, number>();
  const shifted = (head: Message) => ({
    ...head,
    at: head.at.with(1, head.at[1] - y),
    stem: head.stem.with(1, head.stem[1] - y),
  });
  const inView = () => heads.map(shifted).filter(({ at }) => at[1] > -0.05 && at[1] < 1.25);

  /** The tool is where the plan's G-code has it at that arm's next pick. */
  const queues = new Map<string, number[][]>();
  function pick(arm: string): boolean {
    const [x, along, z] = queues.get(arm)?.shift() ?? [];
    const { side, height } = world.TOLERANCE;
    const flower = heads.find(
      ({ at, ripe }) => ripe && Math.hypot(at[0] - x, at[1] - y - along) <= side && Math.abs(at[2] - z) <= height,
    );
    if (flower) tries.set(flower, (tries.get(flower) ?? 0) + 1);
    const works = flower !== undefined && luck.uniform() >= FAILING;
    if (works) flower.ripe = false;
    return works;
  }
  plans.onMessage = (plan) => {
    seconds += plan.cycle_time;
    struck += world.score(inView(), world.movesOf(plan)).struckHeads;
    for (const arm of plan.arms) queues.set(arm.name, world.movesOf({ arms: [arm] }).picks);
    if (!isClosed) for (const [arm, queue] of queues) while (queue.length) pick(arm);
  };
  const served = (arm: string) =>
    until(
      () => Boolean(queues.get(arm)?.length),
      () => 'the plan',
    ).then(() => pick(arm));
  if (isClosed) for (const arm of ['left', 'right']) await wheels.serve(`/${arm}/pick`, () => served(arm));

  async function look() {
    const [seen, { width, height }] = [inView(), world.SENSOR];
    const data = Buffer.from(world.photograph(seen, random).buffer).toString('base64');
    await picker.send({ ...cloudOf([[0, 0, 0]]), width, height, row_step: 12 * width, data }, 'obstacles');
    for (let frame = 0; frame < FRAMES; frame++)
      await picker.send(cloudOf(world.detect(seen, random, world.SENSOR, frame)), 'picking_points', CLOUD, {
        qos: { depth: 100 },
      });
  }

  for (let stop = 0; y < Number(metres); stop++) {
    if (isClosed) await new Base(wheels).report(y * (1 + DRIFT));
    await sleep(600);
    const [goal, before] = [await picker.harvest(120), picker.status.last.cycles_finished];
    for (let pass = 0; pass < (isClosed ? ATTEMPTS : 1) && reports.all.length === stop; pass++) {
      // An image is masked where the arms were within 0.3 s, which at this speedup is much of their cycle.
      if (pass > 0) await sleep(600);
      await look();
      seconds += pass > 0 ? FRAMES / world.SENSOR.framesPerSecond : STOP_TIME;
      await until(
        () => reports.all.length > stop || picker.status.last.cycles_finished > before + pass,
        () => 'the pass',
        150,
      );
    }
    const { result } = await goal.result();
    if (result.error_code) throw new Error(result.message);
    await reports.find(() => reports.all.length > stop);
    y += reports.last.next_drive / (1 + DRIFT);
    if (stop % 5 === 4) console.log(`  ${y.toFixed(1)} m`);
  }
  const harvested = ripe.filter((head) => !head.ripe).length;
  console.log(
    `${isClosed ? 'closed' : 'open'} loop: ${harvested} of ${ripe.length} flowers, ${Math.round((3600 * harvested) / seconds)} an hour, ${struck} struck`,
  );
  if (!isClosed) return;
  const left = ripe.filter((head) => head.ripe).map((head) => tries.get(head) ?? 0);
  for (let count = 0; count <= ATTEMPTS; count++)
    console.log(`  left standing after ${count} tries: ${left.filter((each) => each === count).length}`);
  atLeast('harvested, %', (100 * harvested) / ripe.length, 98);
  atMost('most tries at one flower', Math.max(...tries.values()), ATTEMPTS);
  atMost('heads struck', struck, 0);
}

await runParts(
  (rig) => traverse(rig, true),
  (rig) => traverse(rig, false),
);
