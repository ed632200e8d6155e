// This uses the built code in dist/, since the thread that verifies plans needs that.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import { createMachine, simulateCycle } from '../dist/runtime/machine.js';
import { planField, resolveParameters, type Overrides, type Point } from '../dist/index.js';
import { seededRandom } from '../dist/model/random.js';
import { openPty } from '../test/control/pty.js';
import { serveSimulatedArm } from '../test/control/serve.js';
import { commandOf, count } from './command.js';
import { atMost, show } from './print.js';

const { stops } = commandOf('control').option('--stops <count>', 'in each situation', count, 200).parse().opts();
const random = seededRandom(1);
const field = (length: number) => ({
  points: Array.from({ length }, (): Point => [1.2 * random(), 1.2 * random(), 0.4 + 0.55 * random()]),
});
const now = () => Number(process.hrtime.bigint()) / 1e6;

async function streamingCost() {
  const fields = [20, 47, 73].map(field);
  const worst = async (overrides: Overrides, against?: Overrides) => {
    const parameters = resolveParameters(overrides);
    let ratio = 0;
    for (const plan of fields.map((each) => planField(each, parameters))) {
      const { outcome, message, seconds } = await simulateCycle(plan, parameters);
      if (outcome !== 'finished') throw new Error(message);
      const base = against && (await simulateCycle(plan, resolveParameters(overrides, against))).seconds;
      ratio = Math.max(ratio, seconds / (base ?? plan.cycle_time));
    }
    return 100 * (ratio - 1);
  };
  atMost('grblHAL at 115200 baud, % over the planned cycle, worst of 20, 47 and 73 flowers', await worst({}), 1);
  const fastLine = { 'arm.left.baud': 4000000, 'arm.right.baud': 4000000 };
  for (const [name, overrides] of [
    ['Grbl 1.1', { 'sim.grbl': 'grbl' }],
    ['Marlin', { dialect: 'marlin' }],
  ] as const) {
    show(`${name}, with its 15-move look-ahead, % over the planned cycle`, await worst(overrides));
    show(`${name} at 115200 baud, % over the same at 4000000`, await worst(overrides, fastLine));
  }
}

async function stopLatency() {
  const arms = [await openPty(), await openPty()];
  const simulated = resolveParameters({ 'sim.speedup': 20 });
  arms.forEach(({ stream }, index) => serveSimulatedArm(simulated, simulated.arms[index], stream));
  const parameters = resolveParameters({ 'arm.left.port': arms[0].path, 'arm.right.port': arms[1].path, effort: 0.1 });
  const [small, large] = [20, 730].map((size) => planField(field(size), parameters));
  const lines = large.arms.flatMap(({ steps }) => steps.flatMap(({ gcode }) => gcode)).length;
  const machine = createMachine(parameters, { openLog: () => undefined });
  await machine.connect();

  // Timed from when the request was due, so a busy event loop counts against it.
  async function stopIn(milliseconds: number) {
    const due = now() + milliseconds;
    const holds = Promise.all(arms.map((arm) => arm.nextHold()));
    await delay(milliseconds);
    await machine.stop('benchmark');
    return Math.max(...(await holds)) - due;
  }

  const situations = {
    'during a cycle': async () => {
      await machine.load(small);
      const cycle = machine.start();
      const latency = await stopIn(Math.ceil(200 * random()));
      await cycle;
      await machine.recover(async () => small);
      return latency;
    },
    [`while a 730-flower plan of ${lines} lines arrives`]: async () => {
      // Half of the requests fall into the first moments, when the plan is copied to its thread.
      const stop = stopIn(Math.ceil((random() < 0.5 ? 10 : 150) * random()));
      return (await Promise.all([stop, machine.load(large)]))[0];
    },
  };
  for (const [name, measure] of Object.entries(situations)) {
    const loop = monitorEventLoopDelay({ resolution: 1 });
    loop.enable();
    const latencies: number[] = [];
    while (latencies.push(await measure()) < stops)
      if (latencies.length % 50 === 0) console.error(`${latencies.length} of ${stops} stops`);
    loop.disable();
    latencies.sort((a, b) => a - b);
    show(`stop to hold byte on both PTYs ${name}, median ms`, latencies[stops >> 1]);
    atMost('  99th percentile', latencies[Math.ceil(0.99 * stops) - 1], 20);
    atMost('  longest stall of the event loop', loop.max / 1e6, 30);
  }
  await machine.close();
  for (const arm of arms) arm.close();
}

await streamingCost();
await stopLatency();
