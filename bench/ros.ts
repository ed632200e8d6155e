// Latencies on real ROS 2, as rclpy clients see them.
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../src/model/random.js';
import { Base } from '../test/ros/support/base.js';
import { CLOUD, cloudOf, depthImage, flowers } from '../test/ros/support/clouds.js';
import { controllerOnPty } from '../test/ros/support/controllers.js';
import { until } from '../test/ros/support/program.js';
import { LATCHED, Picker, type Rig } from '../test/ros/support/rig.js';
import { commandOf, partsArgument } from './command.js';
import { atMost, show } from './print.js';
import { diagnosed, DIAGNOSTICS, percentile, runOnRigs } from './ros-support.js';

const SENSOR = { stamp: true, listeners: 2 };

async function paths(rig: Rig): Promise<void> {
  await rig.launch();
  const client = rig.client();
  const diagnostics = await client.subscribe(DIAGNOSTICS, '/diagnostics');
  const arms = await Promise.all(
    ['left', 'right'].map((arm) => client.subscribe('nav_msgs/Path', `/${arm}/path`, LATCHED, true)),
  );
  await sleep(2000);
  const quiet = diagnostics.all.length;
  const delays: number[] = [];
  for (let round = 0; round < 60; round++) {
    const { sent } = await client.publish(CLOUD, '/picking_points', cloudOf(flowers(73, round)), SENSOR);
    await Promise.all(arms.map((arm) => arm.find(() => arm.all.length > round)));
    delays.push(1000 * (Math.max(...arms.map(({ times }) => times[round])) - sent));
    if (round % 20 === 19) console.log(`  ${round + 1} of 60 fields`);
    await sleep(300);
  }
  await sleep(1100);
  show('73 flowers, cloud to both Paths: the first after start, ms', delays[0]);
  show('73 flowers, cloud to both Paths: median, ms', percentile(delays, 0.5));
  atMost('73 flowers, cloud to both Paths: 95th percentile, ms', percentile(delays, 0.95), 400);
  for (const node of ['planner', 'bridge']) {
    const stalls = diagnosed(diagnostics, `${node}: process`, 'longest_stall_ms', quiet);
    atMost(`longest stall of the ${node}'s event loop meanwhile, ms`, Math.max(...stalls), 30);
  }
}

async function obstacles(rig: Rig): Promise<void> {
  await rig.node('planner');
  const client = rig.client();
  const diagnostics = await client.subscribe(DIAGNOSTICS, '/diagnostics');
  const mount = { translation: { z: 0.01 }, rotation: { x: Math.sin(0.01), w: Math.cos(0.01) } };
  const transforms = [{ header: { frame_id: 'base_link' }, child_frame_id: 'camera', transform: mount }];
  await client.publish('tf2_msgs/TFMessage', '/tf_static', { transforms }, { qos: LATCHED });
  const cloud = { ...depthImage(640, 480), header: { frame_id: 'camera' } };
  await client.publish(CLOUD, '/obstacles', cloud, { stamp: true, hertz: 30, qos: { bestEffort: true, depth: 1 } });
  await sleep(2000);
  const warm = diagnostics.all.length;
  console.log('  30 s at 30 Hz');
  await sleep(30_000);
  const folds = diagnosed(diagnostics, 'planner: planning', 'obstacle_fold_ms', warm);
  const read = diagnosed(diagnostics, 'planner: planning', 'read', warm);
  atMost('640 x 480 obstacles, decoded, transformed and cleaned: median, ms', percentile(folds, 0.5), 66);
  show('the same: 95th percentile, ms', percentile(folds, 0.95));
  show('clouds read each second, Hz', (read[read.length - 1] - read[0]) / (read.length - 1));
}

async function stop(rig: Rig): Promise<void> {
  const controllers = await Promise.all(['left', 'right'].map((arm) => controllerOnPty(rig, arm)));
  await rig.launch({ 'arm.left.port': controllers[0].path, 'arm.right.port': controllers[1].path });
  const [picker, flooder] = [await Picker.seenBy(rig.client()), rig.client()];
  const diagnostics = await flooder.subscribe(DIAGNOSTICS, '/diagnostics');
  await sleep(2000);
  const quiet = diagnostics.all.length;
  const large = await picker.offer(flowers(730));
  await sleep(1100);
  const stalls = diagnosed(diagnostics, 'bridge: process', 'longest_stall_ms', quiet);
  show('longest stall of an idle bridge while it verifies a 730-flower plan, ms', Math.max(...stalls));

  // The client that is timed must not be busy unpacking these plans.
  await picker.client.ask('unsubscribe', { key: picker.plans.key });
  const header = { frame_id: 'base_link', stamp: { sec: 1 } };
  const delays: number[] = [];
  for (let round = 0; round < 100; round++) {
    await picker.send(cloudOf(flowers(6, round)));
    await picker.status.becomes(({ waiting_plan_id: id }) => id && id !== large.id);
    await flooder.publish('safflower_picker/Plan', '/plan', { ...large, header }, { hertz: 20, qos: { depth: 1 } });
    const started = await picker.trigger('start');
    if (!started.success) throw new Error(started.message);
    await sleep(100 + (round % 50));
    const before = controllers.map(({ holds }) => holds.length);
    const { sent } = await picker.trigger('stop');
    await until(() => controllers.every(({ holds }, arm) => holds.length > before[arm]), () => 'the hold'); // prettier-ignore
    delays.push(1000 * (Math.max(...controllers.map(({ holds }, arm) => holds[before[arm]])) - sent));
    await flooder.ask('cease', { topic: '/plan' });
    const recovered = await picker.trigger('recover');
    if (!recovered.success) throw new Error(recovered.message);
    await picker.trigger('start');
    await picker.status.becomes(({ state, waiting_plan_id }) => state === 'idle' && !waiting_plan_id);
    if (round % 20 === 19) console.log(`  ${round + 1} of 100 stops`);
  }
  const measure = 'bridge/stop to hold on both PTYs, under 730-flower plans at 20 Hz';
  show(`${measure}: median, ms`, percentile(delays, 0.5));
  atMost('the same: 99th percentile, ms', percentile(delays, 0.99), 20);
}

async function base(rig: Rig): Promise<void> {
  const [timeout, random] = [0.5, seededRandom(1)];
  const controllers = await Promise.all(['left', 'right'].map((arm) => controllerOnPty(rig, arm, 40)));
  const ports = { 'arm.left.port': controllers[0].path, 'arm.right.port': controllers[1].path };
  await rig.launch({
    ...ports,
    odom_topic: 'odom',
    'base.odom_timeout': timeout,
    'base.settle_time': 0.05,
    effort: 0,
    reply_timeout: 10,
  });
  const [picker, driver] = [await Picker.seenBy(rig.client()), rig.client()];
  const [wheels, lock] = [new Base(driver), await driver.subscribe('std_msgs/Bool', '/base_lock')];
  const heard = await driver.subscribe('nav_msgs/Odometry', '/odom', {}, true);
  const delays = { moved: [] as number[], cut: [] as number[] };
  let breaches = 0;
  await wheels.report(0);
  await sleep(2000);
  for (let round = 0; round < 200; round++) {
    await sleep(150);
    await picker.offer(flowers(24, round));
    const started = await picker.trigger('start');
    if (!started.success) throw new Error(started.message);
    await sleep(50 + 600 * random());
    const [before, locks] = [controllers.map(({ holds }) => holds.length), lock.all.length];
    const sent = round % 2 ? await wheels.fallSilent() : await wheels.report(0, 0.2);
    await until(() => controllers.every(({ holds }, arm) => holds.length > before[arm]), () => 'the hold'); // prettier-ignore
    const held = Math.max(...controllers.map(({ holds }, arm) => holds[before[arm]]));
    delays[sent ? 'moved' : 'cut'].push(1000 * (held - (sent || heard.times[heard.times.length - 1] + timeout)));
    await wheels.report(0);
    await picker.status.becomes(({ state }) => state === 'stopped');
    await sleep(150);
    breaches += lock.all.slice(locks).filter(({ data }) => !data).length;
    let recovered = await picker.trigger('recover');
    for (let tries = 0; tries < 100 && /^the base/.test(recovered.message); tries++)
      recovered = await sleep(50).then(() => picker.trigger('recover'));
    if (!recovered.success) throw new Error(recovered.message);
    if (round % 20 === 19) console.log(`  ${round + 1} of 200 cycles`);
  }
  for (const [event, times] of Object.entries(delays)) {
    show(`base ${event}, from its message or timeout to hold on both PTYs: median, ms`, percentile(times, 0.5));
    atMost('the same: longest, ms', Math.max(...times), 100);
  }
  atMost('times that base_lock was false between the motion and the recovery', breaches, 0);
}

const PARTS = { paths, obstacles, stop, base };
const { args } = commandOf('ros').addArgument(partsArgument(PARTS)).parse();
const chosen = args.length > 0 ? args : Object.keys(PARTS);
await runOnRigs(...chosen.map((name) => PARTS[name as keyof typeof PARTS]));
