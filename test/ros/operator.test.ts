import { join } from 'node:path';
import { expect } from 'vitest';
import { expectReplay, PATIENCE, Visitor } from '../operator/visit.js';
import { BROWSER } from '../report/browser.js';
import { Base } from './support/base.js';
import { CLOUD, cloudOf, flowers } from './support/clouds.js';
import { controllerOnPty } from './support/controllers.js';
import { until, type Program } from './support/program.js';
import { Picker, type Rig } from './support/rig.js';
import { rosTest } from './support/suite.js';

const PAGE = ['operator:=true', 'operator_port:=0'];
const addressOf = async (program: Program) => (await program.says(/http:\/\/127\.0\.0\.1:\d+\/#token=\w{32}/))[0];
const pidOf = async (launch: Program, name: string) =>
  Number((await launch.says(new RegExp(`${name}-\\d+\\]: process started with pid \\[(\\d+)`)))[1]);

function apiAt(address: string) {
  const { origin, hash } = new URL(address);
  const headers = { authorization: `Bearer ${hash.split('=')[1]}` };
  return {
    post: (name: string) => fetch(`${origin}/api/${name}`, { method: 'POST', headers }),
    status: async () => (await fetch(`${origin}/api/status`, { headers })).json(),
  };
}

/** A process of its own, which streams the same flowers until it is ended. */
async function detector(rig: Rig, count: number): Promise<Program> {
  const client = rig.client();
  await client.publish(CLOUD, '/picking_points', cloudOf(flowers(count)), { stamp: true, hertz: 2, listeners: 2 });
  return client.program;
}

rosTest.skipIf(!BROWSER)(
  'the page starts, stops and recovers the real nodes, saves a station that replays, and names a dead detector',
  { timeout: 400_000 },
  async ({ rig }) => {
    const parameters = {
      'sim.speedup': 4,
      effort: 0.1,
      odom_topic: 'odom',
      'base.odom_timeout': 10,
      max_plan_age: 600,
    };
    const launch = await rig.launch(parameters, ...PAGE);
    const address = await addressOf(launch);
    const visitor = await Visitor.at(address);
    await visitor.reads('#headline', /^Blocked No odometry has come on odom; check the base/);
    const picker = await Picker.seenBy(rig.client());
    await new Base(picker.client).report(0);
    await visitor.reads('#headline', /^Waiting No plan is waiting/);
    await visitor.reads('#commands button', /^Recover \| Home$/);
    // Only the planner knows this seed.
    expect(await picker.set('planner', 'seed', { type: 2, integer_value: 7 })).toMatchObject({ successful: true });
    const camera = await detector(rig, 60);

    await visitor.confirm('Start');
    await visitor.seesFlowers(3);
    await visitor.reads('#checklist', /Detector picking_points, .*Controller left .*Odometry standing/);
    await expect.poll(() => visitor.page.locator('#map .picked').count(), PATIENCE).toBeGreaterThan(2);
    await visitor.looks('ros');
    await picker.set('planner', 'seed', { type: 2, integer_value: 8 });
    await visitor.press('Stop');
    await visitor.reads('#headline', "Stopped Stopped from the operator's page. Recover to bring the arms home.");
    const { message, picked } = await picker.status.becomes(({ state }) => state === 'stopped');
    expect(await apiAt(address).status()).toMatchObject({ state: 'stopped', message });
    await visitor.reads('#today .flowers', new RegExp(`^${picked.length}$`));
    const safflower = [join(rig.prefix, 'lib/safflower_picker/safflower')];
    const saved = await expectReplay(safflower, await visitor.saveStation(rig.folder), rig.env);
    expect(saved.parameters.seed).toBe(7);

    await visitor.confirm('Recover');
    await visitor.reads('#word', 'Ready');
    await visitor.confirm('Start');
    await visitor.seesFlowers(picked.length + 2);
    await expectReplay(safflower, await visitor.saveStation(rig.folder), rig.env);

    await camera.kill();
    const ended = performance.now();
    await visitor.reads('#warning', 'Detector: picking_points has fallen silent; is it running?');
    console.log(`The page named the detector after ${((performance.now() - ended) / 1000).toFixed(1)} s`);
    await visitor.looks('no-detector');

    process.kill(await pidOf(launch, 'bridge'), 'SIGKILL');
    await visitor.reads('#headline', /^Offline The bridge node is not heard/);
    expect(await visitor.text('#commands')).toBe('');
    expect((await apiAt(address).post('start')).status).toBe(409);
  },
);

rosTest(
  "a cycle runs as planned while the page's process hangs and is killed, and a new one has today's count",
  async ({ rig }) => {
    const controller = await controllerOnPty(rig, 'left', 10);
    const launch = await rig.launch(
      { 'arm.left.port': controller.path, 'sim.speedup': 10, harvest_log: join(rig.folder, 'log.jsonl') },
      ...PAGE,
    );
    const api = apiAt(await addressOf(launch));
    const picker = await Picker.seenBy(rig.client());
    const plan = await picker.offer(flowers(24));
    await expect.poll(async () => (await api.status()).offered, PATIENCE).toContain('start');
    expect((await api.post('resume')).status).toBe(409);
    const holdsOnConnecting = controller.holds.length;
    expect((await api.post('start')).status).toBe(200);

    const page = await pidOf(launch, 'operator');
    process.kill(page, 'SIGSTOP');
    await picker.status.find(({ picked }) => picked.length >= 8);
    process.kill(page, 'SIGKILL');
    await until(
      () => /operator-\d+\]: process has died/.test(launch.output),
      () => 'the launch to notice',
    );
    expect((await picker.finished(1)).picked).toHaveLength(24);
    expect(new Set(picker.status.all.map(({ state }) => state))).toEqual(new Set(['idle', 'running']));
    expect(controller.holds).toHaveLength(holdsOnConnecting);
    const moves = (lines: string[]) => lines.filter((line) => line.startsWith('G1 '));
    expect(moves(controller.lines())).toEqual(moves(plan.arms[0].steps.flatMap(({ gcode }) => gcode)));

    const again = apiAt(await addressOf(rig.start([join(rig.prefix, 'lib/safflower_picker/operator'), '--port', '0'])));
    const flowersOf = ({ today }) => today.arms.reduce((sum, { harvested }) => sum + harvested, 0);
    // The log's flowers of the simulated right arm are left out, as in `safflower report`.
    const real = plan.arms[0].steps.filter(({ pick }) => pick >= 0).length;
    await expect.poll(async () => flowersOf(await again.status()), PATIENCE).toBe(real);
  },
);
