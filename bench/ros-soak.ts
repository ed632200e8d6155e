// Both nodes under 30 Hz of flowers and 30 Hz of 640 x 480 obstacles.
import { setTimeout as sleep } from 'node:timers/promises';
import { CLOUD, cloudOf, depthImage, flowers } from '../test/ros/support/clouds.js';
import { LATCHED, type Rig } from '../test/ros/support/rig.js';
import { commandOf, positive } from './command.js';
import { atMost, show } from './print.js';
import { diagnosed, DIAGNOSTICS, percentile, runOnRigs } from './ros-support.js';

const [MINUTES] = commandOf('ros-soak').argument('[minutes]', 'how long', positive, 10).parse().processedArgs;
const FIFTHS = 5;

async function soak(rig: Rig): Promise<void> {
  await rig.launch({ auto_execute: true, 'sim.speedup': 10 });
  const [watcher, detector, camera] = [rig.client(), rig.client(), rig.client()];
  const diagnostics = await watcher.subscribe(DIAGNOSTICS, '/diagnostics');
  const paths = await watcher.subscribe('nav_msgs/Path', '/left/path', LATCHED, true);
  const stream = { stamp: true, hertz: 30 };
  await camera.publish(CLOUD, '/obstacles', depthImage(640, 480), { ...stream, qos: { bestEffort: true, depth: 1 } });
  const first = await detector.publish(CLOUD, '/picking_points', cloudOf(flowers(73)), { ...stream, listeners: 2 });
  const wallOffset = first.stamp.sec + first.stamp.nanosec / 1e9 - first.sent;

  const fifths: { planner: number; bridge: number; age: number }[] = [];
  for (let fifth = 1; fifth <= FIFTHS; fifth++) {
    const [reports, plans] = [diagnostics.all.length, paths.all.length];
    await sleep((MINUTES * 60_000) / FIFTHS);
    const memory = (node: string) => percentile(diagnosed(diagnostics, `${node}: process`, 'memory_mb', reports), 0.5);
    const ages = paths.all
      .map(({ header: { stamp } }, at) => 1000 * (paths.times[at] + wallOffset - stamp.sec - stamp.nanosec / 1e9))
      .slice(plans);
    const now = { planner: memory('planner'), bridge: memory('bridge'), age: percentile(ages, 0.5) ?? Infinity };
    fifths.push(now);
    console.log(
      `${fifth}/${FIFTHS}: ${ages.length} plans from clouds ${now.age.toFixed(0)} ms old;` +
        ` planner ${now.planner} MB, bridge ${now.bridge} MB (medians)`,
    );
  }
  const sent =
    (await camera.ask('cease', { topic: '/obstacles' })) + (await detector.ask('cease', { topic: '/picking_points' }));
  await sleep(2000);
  const count = (name: string, key: string) => diagnosed(diagnostics, name, key).at(-1);
  console.log(
    `${sent} clouds sent, ${count('planner: planning', 'received')} received, ${count('planner: planning', 'read')} read;` +
      ` ${count('bridge: cycle', 'cycles_finished')} cycles finished`,
  );

  // The first fifth is for the heaps to find their size.
  const growth = (key: keyof (typeof fifths)[0]) => 100 * (fifths[FIFTHS - 1][key] / fifths[1][key] - 1);
  atMost("growth of the planner's memory, last fifth against second, %", growth('planner'), 10);
  atMost("growth of the bridge's memory, %", growth('bridge'), 10);
  atMost("growth of the age of a plan's cloud, which a backlog would raise, %", growth('age'), 25);
  show(
    "longest stall of the planner's event loop, ms",
    Math.max(...diagnosed(diagnostics, 'planner: process', 'longest_stall_ms')),
  );
}

await runOnRigs(soak);
