// The operator's page under load: ten open pages, and a client that asks and never reads.
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { readParameterFile, resolveParameters } from '../dist/index.js';
import { serveSimulation } from '../dist/operator/simulated-robot.js';
import { BROWSER, FLAGS } from '../test/report/chromium.js';
import { CLOUD, cloudOf, flowers } from '../test/ros/support/clouds.js';
import { controllerOnPty } from '../test/ros/support/controllers.js';
import { commandOf, count, runParts } from './command.js';
import { atMost, computer, row, show } from './print.js';
import { percentile, runOnRigs } from './ros-support.js';

const PAGES = 10;
const wallTime = () => performance.timeOrigin + performance.now();

function apiAt(address: string) {
  const { origin, hash } = new URL(address);
  const headers = { authorization: `Bearer ${hash.split('=')[1]}` };
  // Not fetch, whose own garbage would drown what the server keeps.
  const ask = async (route: string, method = 'GET') => {
    const [answer] = await once(request(`${origin}/api/${route}`, { method, headers }).end(), 'response');
    const body = await text(answer);
    if (answer.statusCode !== 200) throw new Error(`${route}: ${body}`);
    return JSON.parse(body);
  };
  const until = async (test: (status) => boolean) => {
    for (const deadline = Date.now() + 120_000; !test(await ask('status')); await sleep(100))
      if (Date.now() > deadline) throw new Error(`waited in vain for ${test}: ${(await ask('status')).message}`);
  };
  return { ask, until, headers };
}

/** Asks for the largest answer five times a second, and comes back whenever it is dropped. Gives a way to end it. */
function neverRead(address: string) {
  const { hostname, port, host } = new URL(address);
  const open = () =>
    connect(Number(port), hostname)
      .pause()
      .on('error', () => {});
  let socket = open();
  const timer = setInterval(() => {
    if (socket.destroyed) socket = open();
    socket.write(
      `GET /api/scene HTTP/1.1\r\nHost: ${host}\r\nAuthorization: ${apiAt(address).headers.authorization}\r\n\r\n`,
    );
  }, 200);
  return () => (clearInterval(timer), socket.destroy());
}

/** `holds` has, for each controller, the wall times in milliseconds at which a hold byte reached its port. */
async function timeStops(address: string, holds: () => number[][], presses: number) {
  const { ask, until } = apiAt(address);
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({ executablePath: BROWSER, args: FLAGS });
  const endReader = neverRead(address);
  try {
    const context = await browser.newContext({ viewport: { width: 390, height: 760 } });
    for (let opened = 0; opened < PAGES; opened++) {
      const page = await context.newPage();
      await page.goto(address);
      await page.locator('#map').waitFor();
    }
    const page = context.pages()[PAGES - 1];
    await page.evaluate(
      'addEventListener("pointerdown", (event) => (self.pressed = performance.timeOrigin + event.timeStamp), true)',
    );
    const [delays, outside]: number[][] = [[], []];
    while (delays.length < presses) {
      await until(({ offered }) => offered.includes('start'));
      await ask('start', 'POST');
      await until(({ state }) => state === 'running');
      // The first presses come while the pages still load the new plan.
      await sleep(150 * (delays.length % 10));
      const before = holds().map(({ length }) => length);
      const [answer] = await Promise.all([
        page.waitForResponse('**/api/stop?*'),
        page.locator('#stop').click({ force: true }),
      ]);
      await until(({ state }) => state === 'stopped');
      const held = Math.max(...holds().map((times, arm) => times[before[arm]]));
      const { startTime, requestStart } = answer.request().timing();
      delays.push(held - (await page.evaluate<number>('self.pressed')));
      outside.push(held - startTime - requestStart);
      await ask('recover', 'POST');
    }
    show(`from a press of Stop to the last controller's port, ms, median of ${presses}`, percentile(delays, 0.5));
    atMost('the same, at worst', Math.max(...delays), 100);
    show('from when the browser, which shares these cores, sent the request, at worst', Math.max(...outside));
  } finally {
    endReader();
    await browser.close();
  }
}

const rowWith = (overrides: object) =>
  resolveParameters(...['depth-camera', 'row'].map((name) => readParameterFile(`config/${name}.yaml`)), overrides);

async function stop(presses: number) {
  const { addresses, simulation, close } = await serveSimulation(
    rowWith({ 'sim.speedup': 2 }),
    { length: 1000 },
    { port: 0 },
  );
  const holds = simulation.arms.map(({ cable }) => {
    const times: number[] = [];
    cable.toBoard = (bytes) => (bytes.includes('!') && times.push(wallTime()), bytes);
    return times;
  });
  await timeStops(addresses[0], () => holds, presses).finally(close);
}

const stopOnRos = (presses: number) =>
  runOnRigs(async (rig) => {
    const arms = await Promise.all(['left', 'right'].map((arm) => controllerOnPty(rig, arm, 2)));
    const ports = { 'arm.left.port': arms[0].path, 'arm.right.port': arms[1].path };
    const launch = await rig.launch(ports, 'operator:=true', 'operator_port:=0');
    const [address] = await launch.says(/http:\S+token=\w{32}/);
    await rig
      .client()
      .publish(CLOUD, '/picking_points', cloudOf(flowers(73)), { stamp: true, hertz: 0.5, listeners: 2 });
    const offset = wallTime() - Number(process.hrtime.bigint()) / 1e6;
    await timeStops(address, () => arms.map(({ holds }) => holds.map((seconds) => 1000 * seconds + offset)), presses);
  });

/** Plain clients make the requests that ten pages would, by the simulation's clock. They are in this process too. */
async function memory() {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const parameters = rowWith({ 'sim.speedup': 20, 'fusion.frames': 1, 'depth.required': false });
  const { addresses, simulation, close } = await serveSimulation(parameters, { length: 1000 }, { port: 0 });
  const [{ ask }, endReader] = [apiAt(addresses[0]), neverRead(addresses[0])];
  const seen = Array.from({ length: PAGES }, () => ({ polls: 0, sceneId: '' }));
  await ask('start', 'POST');
  row('minutes', 'requests', 'flowers', 'heap, MB', 'process, MB');
  const samples: { heap: number; rss: number }[] = [];
  for (let minutes = 10; minutes <= 70; minutes += 10) {
    const follow = async (page: (typeof seen)[number]) => {
      for (; page.polls < 5 * 60 * minutes; page.polls++) {
        while (page.polls > 5 * simulation.summary.seconds) await sleep(5);
        const { sceneId, state, message } = await ask('status');
        if (message && state !== 'idle') throw new Error(message);
        if (sceneId !== page.sceneId) page.sceneId = (await ask('scene')).sceneId;
      }
    };
    await Promise.all(seen.map(follow));
    for (let round = 0; round < 3; round++) await sleep(50).then(() => collect());
    const { heapUsed, external, rss } = process.memoryUsage();
    samples.push({ heap: (heapUsed + external) / 2 ** 20, rss: rss / 2 ** 20 });
    const { heap, rss: whole } = samples[samples.length - 1];
    row(String(minutes), PAGES * seen[0].polls, simulation.summary.harvested, heap.toFixed(1), whole.toFixed(0));
  }
  endReader();
  await close();
  const [first, last] = [samples[0], samples[samples.length - 1]];
  atMost("growth of the server's heap and buffers over the last hour, MB", last.heap - first.heap, 5);
  show('growth of the whole process, with the threads of the crop and the planner, MB', last.rss - first.rss);
}

const command = commandOf('operator')
  .argument('[names...]', 'stop, memory or ros, which needs ROS 2; by default the first two')
  .option('--presses <count>', 'of Stop', count, 20)
  .parse();
const { presses } = command.opts();
const PARTS = { stop: () => stop(presses), memory, ros: () => stopOnRos(presses) };
const unknown = command.args.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) command.error(`${unknown} is not one of ${Object.keys(PARTS).join(', ')}`);
console.log(`On ${computer()}, with simulated controllers, over loopback`);
await runParts(PARTS, command.args.length > 0 ? command.args : ['stop', 'memory']);
