import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { readParameterFile } from '../../src/formats/parameter-file/read.js';
import { flattenParameters } from '../../src/parameters/index.js';
import { Base } from './support/base.js';
import type { Message } from './support/client.js';
import { CLOUD, cloudOf, flowers, xyz } from './support/clouds.js';
import { LATCHED, Picker, picksIn } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

const REPORT = ['safflower_picker/StopReport', '/stop_report', LATCHED] as const;
const [NONE, NOT_READY, FAULT] = [0, 2, 5];
const reasonsIn = ({ skipped }: Message) => skipped.map(({ reason }: Message) => reason).sort();

test('a goal looks again and picks what still stands, up to harvest.max_attempts', async ({ rig }) => {
  const parameters = { 'harvest.passes': 5, 'harvest.max_attempts': 3, 'sim.speedup': 40 };
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch(parameters)]);
  const reports = await picker.client.subscribe(...REPORT);
  const cycles = await picker.client.subscribe('safflower_picker/Plan', '/bridge/plan', LATCHED);
  const goal = await picker.harvest(60);
  // One flower goes at the second try, and one never.
  for (const [pass, count] of [4, 2, 1, 1].entries()) {
    await picker.finished(pass);
    await picker.send(cloudOf(flowers(count)));
  }
  const { result } = await goal.result();
  expect([result.error_code, result.picked.toSorted(), result.skipped]).toEqual([
    NONE,
    [1, 2, 3],
    [{ index: 0, reason: 'failed' }],
  ]);
  expect(await reports.find()).toMatchObject({
    passes: 3,
    attempts: [3, 2, 1, 1],
    unconfirmed: [1, 2, 3],
    failed: [0],
    next_drive: 1.15,
  });
  // Each field was planned once: what ran is what the planner published, and so is the plan that left a flower alone.
  expect(cycles.all.map(({ id }) => id)).toEqual(picker.plans.all.slice(0, 3).map(({ id }) => id));
  expect(reasonsIn(await picker.plans.becomes(() => picker.plans.all.length === 4))).toEqual(['attempts_used']);
});

test('attempts are remembered from station to station with drift, and across a restart', async ({ rig }) => {
  const parameters = {
    odom_topic: 'odom',
    'base.odom_timeout': 3,
    'base.settle_time': 0.1,
    harvest_log: join(rig.folder, 'log.jsonl'),
  };
  const [picker, bridge] = await Promise.all([
    Picker.seenBy(rig.client()),
    rig.node('bridge', parameters),
    rig.node('planner', parameters),
  ]);
  const base = new Base(picker.client);
  async function harvestAt(y: number, seen: number[][]) {
    await base.report(1.01 * y);
    await sleep(1000);
    const goal = await picker.harvest(60);
    await picker.send(cloudOf(seen.map(([x, along]) => [x, along - y, 0.7])), 'picking_points', CLOUD, { hertz: 2 });
    const { result } = await goal.result();
    await picker.client.ask('cease', { topic: '/picking_points' });
    return [result.picked, reasonsIn(result)];
  }
  const [first, second, third] = [[0.3, 1.1], [0.3, 1.15], [0.9, 1.5]]; // prettier-ignore
  expect(await harvestAt(0, [first])).toEqual([[0], []]);
  expect(await harvestAt(1, [first, second])).toEqual([[1], ['attempts_used']]);
  await bridge.kill();
  await rig.node('bridge', parameters);
  expect(await harvestAt(0.8, [first, second, third])).toEqual([[2], ['attempts_used', 'attempts_used']]);
});

test('with config/row.yaml, a row retries on the spot and follows a drifting camera', async ({ rig }) => {
  const log = join(rig.folder, 'log.jsonl');
  const row = flattenParameters(readParameterFile('config/row.yaml'));
  const parameters = {
    ...row,
    'fusion.frames': 1,
    'base.odom_timeout': 10,
    'tool.timeout': 60,
    harvest_log: log,
    'sim.speedup': 40,
  };
  const [picker, launch] = await Promise.all([Picker.seenBy(rig.client()), rig.launch(parameters)]);
  const { client } = picker;
  const [running, reports, diagnostics] = await Promise.all([
    client.subscribe('safflower_picker/Plan', '/bridge/plan', LATCHED),
    client.subscribe(...REPORT),
    client.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics', { depth: 10 }),
  ]);
  const mount = { header: { frame_id: 'base_link' }, child_frame_id: 'camera', transform: { translation: { z: 2 } } };
  await client.publish('tf2_msgs/TFMessage', '/tf_static', { transforms: [mount] }, { qos: LATCHED, listeners: 2 });

  // A pick forgives 10 mm, and the camera's error grows past that. Every third flower needs a second try.
  let [field, error, stations] = [[] as Message[], 0, 0];
  const asSeen = ([x, y, z]: readonly number[]) => [x + error, y, z - 2];
  const aims = new Map<string, Message[]>();
  async function pick(arm: string) {
    const plan = await running.find(() => running.all.length > stations).then(() => running.last);
    const own = { arms: plan.arms.filter(({ name }: Message) => name === arm) };
    if (!aims.has(arm))
      aims.set(
        arm,
        picksIn(own).map((index) => ({ index, tries: 0 })),
      );
    const [aim] = aims.get(arm);
    const [{ x, y, z }, flower] = [plan.points[aim.index], field[aim.index]];
    const tip = { header: { frame_id: 'camera' }, point: xyz(asSeen([x, y, z])) };
    await client.publish('geometry_msgs/PointStamped', `/${arm}/tip`, tip, { stamp: true });
    const isHit = Math.hypot(x - flower.at[0], y - flower.at[1], z - flower.at[2]) < 0.01;
    const success = ++aim.tries >= flower.needs && isHit;
    if (success || aim.tries === 3) aims.get(arm).shift();
    return success;
  }
  for (const arm of ['left', 'right']) await client.serve(`/${arm}/pick`, () => pick(arm));

  const base = new Base(client);
  for (; stations < 3; stations++) {
    error = [0.008, 0.012, 0.015][stations];
    field = flowers(9, stations).map((at, index) => ({ at, needs: index % 3 ? 1 : 2 }));
    aims.clear();
    await base.report(2 * stations);
    await picker.status.becomes(({ message }) => !/odometry|nobody serves/.test(message));
    const goal = await picker.harvest(60);
    await picker.send(
      cloudOf(
        field.map(({ at }) => asSeen(at)),
        { frame: 'camera' },
      ),
      'picking_points',
      CLOUD,
      { hertz: 2 },
    );
    const { result } = await goal.result();
    await client.ask('cease', { topic: '/picking_points' });
    expect([result.error_code, result.picked.length], result.message).toEqual([NONE, 9]);
    await reports.find(() => reports.all.length > stations);
    expect(reports.last).toMatchObject({ passes: 1, attempts: field.map(({ needs }) => needs) });
  }
  const driftIn = ({ status }: Message) => status.find(({ name }: Message) => name === 'bridge: camera drift');
  await diagnostics.becomes((array) => Number(driftIn(array)?.values[0].value) > 10);
  const records = readFileSync(log, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(records.filter(({ event, attempt }) => event === 'picked' && attempt === 2)).toHaveLength(9);
  expect(records.at(-1).drift).toBeGreaterThan(0.01);
  expect(launch.output).not.toMatch(/\[WARN\].*\[bridge\]/);
});

test('a planner that dies is named in the status, the diagnostics and the result', async ({ rig }) => {
  const [picker, planner] = await Promise.all([Picker.seenBy(rig.client()), rig.node('planner'), rig.node('bridge')]);
  const diagnostics = await picker.client.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics', { depth: 10 });
  await picker.client
    .subscribe('safflower_picker/PlannerStatus', '/planner/status')
    .then((said) => said.find(() => said.all.length > 2));
  await planner.kill();
  const { message } = await picker.status.becomes(({ message }) => /planner node has been silent/.test(message));
  await diagnostics.find(({ status }) => status.some((each: Message) => each.message === message && each.level === 1));
  expect((await (await picker.harvest(1)).result()).result.message).toBe(`no plan within 1 s: ${message}`);
});

test.for(['hangs', 'dies', 'answers late'])(
  'a tool server that refuses and then %s loses no flower from the account',
  async (fate, { rig }) => {
    const log = join(rig.folder, 'log.jsonl');
    const parameters = { 'tool.service': 'pick', 'tool.timeout': 4, harvest_log: log };
    const [picker, launch] = await Promise.all([Picker.seenBy(rig.client()), rig.launch(parameters)]);
    const reports = await picker.client.subscribe(...REPORT);
    const harvest = async () => {
      const goal = await picker.harvest(60);
      await picker.send(cloudOf(flowers(8)));
      return (await goal.result()).result;
    };
    expect(await harvest()).toMatchObject({
      error_code: NOT_READY,
      message: expect.stringMatching(/nobody serves .*left\/pick/),
    });

    const server = rig.client();
    let calls = 0;
    for (const arm of ['left', 'right'])
      await server.serve(`/${arm}/pick`, () => {
        if (++calls === 4 && fate === 'dies') server.program.signal('SIGINT');
        return [true, false, true][calls - 1] ?? (fate === 'answers late' ? sleep(5000, true) : undefined);
      });
    // The bridge discovers the server in its own time.
    let result = await harvest();
    while (result.error_code === NOT_READY && /nobody serves/.test(result.message)) result = await harvest();
    expect([result.error_code, result.picked.length, reasonsIn(result), result.remaining.length]).toEqual([
      FAULT,
      2,
      ['failed'],
      5,
    ]);
    const report = await reports.find();
    if (fate === 'answers late') await launch.says(/answered too late/);
    const events = readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    for (const end of ['picked', 'failed', 'interrupted'])
      expect(
        events
          .filter(({ event }) => event === end)
          .map(({ index }) => index)
          .sort(),
      ).toEqual(report[end]);
    expect([report.interrupted.length > 0, report.next_drive]).toEqual([true, 0]);
    expect((await picker.trigger('recover')).message).toMatch(/the arms are home; .* 6 picks/);
  },
);

test('the row demo drives, picks and looks again, and its log makes a report', async ({ rig }) => {
  const log = join(rig.folder, 'harvest.jsonl');
  const parameters = {
    'fusion.frames': 12,
    odom_topic: 'odom',
    'base.odom_timeout': 10,
    'tool.service': 'pick',
    'harvest.passes': 3,
    'harvest.max_attempts': 3,
  };
  const options = ['row:=1.6', 'speedup:=40', `params_file:=${rig.parameterFile({ ...parameters, harvest_log: log })}`];
  const demo = rig.start(['ros2', 'launch', 'safflower_picker', 'row.launch.py', ...options]);
  const [, standing, picked] = await demo.says(
    /(\d+) ripe flowers are left standing[^]*row finished: picked (\d+) at 2 stops/,
    170,
  );
  expect(Number(picked)).toBeGreaterThan(Math.max(18, 2 * Number(standing)));
  expect(await rig.ros2('run', 'safflower_picker', 'safflower', 'report', log)).toMatch(`${picked} flowers in`);
});
