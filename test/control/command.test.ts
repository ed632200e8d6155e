import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { serialPort } from '../../src/control/ports/serial.js';
import { simulateArm } from '../../src/control/sim/index.js';
import { PacedClock } from '../../src/control/sim/virtual-clock.js';
import { planField } from '../../src/planning/planner.js';
import { withoutInterlock } from './campaign.js';
import { assignments, MAIN, safflower } from './command.js';
import { openPty } from './pty.js';
import { CROSSING, parametersFor } from './rig.js';
import { plugStream, serveSimulatedArm } from './serve.js';

const root = mkdtempSync(join(tmpdir(), 'run-'));
afterAll(() => rmSync(root, { recursive: true }));
const FAST = assignments({ 'sim.speedup': 1000 });
const hasPython = spawnSync('python3', ['-c', 'import pty']).status === 0;
const plan = planField({ points: CROSSING }, parametersFor('grblhal'));

function saved(value = plan) {
  const folder = mkdtempSync(join(root, "it's "));
  writeFileSync(join(folder, 'plan.json'), JSON.stringify(value));
  const log = () =>
    readFileSync(join(folder, 'harvest.jsonl'), 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
  return { folder, path: join(folder, 'plan.json'), log };
}

/** Two controllers on loopback ports, which outlive each command. */
async function overTcp(firmware) {
  const parameters = parametersFor(firmware);
  const clock = new PacedClock(10);
  const arms = parameters.arms.map((name) => simulateArm(parameters, name, clock));
  const values = { dialect: parameters.dialect };
  for (const [index, name] of parameters.arms.entries()) {
    const server = createServer({ noDelay: true }, (socket) => plugStream(arms[index], socket)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => void server.close());
    values[`arm.${name}.port`] = `tcp://127.0.0.1:${server.address().port}`;
  }
  return { arms, options: assignments(values) };
}

describe('safflower run', () => {
  it("runs a plan with only the contract's members, with a line and a record for each pick", async () => {
    const { format, frame_id, cycle_time, arms, skipped } = plan;
    const { path, log } = saved({ format, frame_id, cycle_time, arms, skipped });
    const { status, out, errors } = await safflower('run', path, ...FAST).ended;
    expect([status, errors]).toEqual([0, expect.stringMatching(/^warning: the plan has no "field"/)]);
    expect(out).toMatch(/6\/6: \w+ picked flower \d\nFinished: 6 of 6 flowers/);
    expect(
      log()
        .map(({ index }) => index)
        .sort(),
    ).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('runs an empty plan with no parameters', async () => {
    const { status, out } = await safflower('run', saved(planField({ points: [] }, parametersFor('grblhal'))).path)
      .ended;
    expect([status, out]).toEqual([0, expect.stringContaining('Finished: 0 of 0')]);
  });

  it('exits with 2 for bad input, and with 1 for a port that is not there', async () => {
    const { path, folder } = saved();
    const twice = assignments({ 'arm.left.port': join(folder, 'tty'), 'arm.right.port': join(folder, 'tty') });
    const cases = [
      [[saved(withoutInterlock(plan)).path], 2, /the plan is refused/],
      [[path, '-p', 'speed:=0.2'], 2, /another robot/],
      [[path, ...twice], 2, /each arm needs its own/],
      [[path, ...twice.slice(0, 2)], 1, /left: cannot open .* there is no such device/],
    ] as const;
    for (const [words, status, message] of cases)
      expect(await safflower('run', ...words).ended).toMatchObject({ status, errors: expect.stringMatching(message) });
  });

  it.each(['SIGINT', 'SIGTERM', 'SIGKILL'] as const)(
    'is cut short by %s, and recover gives the rest',
    async (signal) => {
      const { path, folder, log } = saved();
      const { arms, options } = await overTcp('grblhal');
      const run = safflower('run', path, ...options);
      await run.said(/1\/6/);
      run.child.kill(signal);
      const { status, errors } = await run.ended;
      if (signal === 'SIGKILL') await vi.waitUntil(() => arms.every(({ board }) => !board.isToolOn), 10_000);
      else
        expect([status, errors]).toEqual([1, expect.stringMatching(`stopped by .*${signal}[^]*safflower recover '`)]);
      expect(arms.map(({ board }) => board.isToolOn)).toEqual([false, false]);
      expect(await safflower('recover', path, ...options).ended).toMatchObject({ status: 0, errors: '' });
      expect(arms[0].position()).toEqual([0, 600, 1000]);
      expect((await safflower('run', join(folder, 'plan.rest-1.json'), ...FAST).ended).status).toBe(0);
      const picked = log().filter(({ event }) => event === 'picked');
      expect(picked.map(({ index }) => index).sort()).toEqual([0, 1, 2, 3, 4, 5]);
    },
  );

  it('homes only when told to', async () => {
    const { arms, options } = await overTcp('grbl');
    arms[1].board.reboot();
    const refusal = { status: 1, errors: expect.stringMatching(/right needs homing.*Add --home/) };
    expect(await safflower('run', saved().path, ...options).ended).toMatchObject(refusal);
    expect(await safflower('doctor', ...options).ended).toMatchObject({
      status: 1,
      out: expect.stringMatching(/not homed/),
    });
    expect((await safflower('home', ...options).ended).status).toBe(0);
    expect(await safflower('doctor', ...options).ended).toMatchObject({
      status: 0,
      out: expect.stringMatching(/Ready/),
    });
  });
});

describe.skipIf(!hasPython)('on a pseudo-terminal', () => {
  it('progress redraws one line', () => {
    const words = [process.execPath, MAIN, 'run', saved().path, '-p', 'sim.speedup:=40'];
    const env = { ...process.env, TERM: 'xterm' };
    const { stdout } = spawnSync('python3', ['-c', 'import pty, sys; pty.spawn(sys.argv[1:])', ...words], { env });
    expect(String(stdout)).toMatch(/\[#+-*\] \d\/6 picked, running; steps: left \d+\/\d+[^\n]*\r[^]*Finished/);
    expect(String(stdout)).not.toMatch(/picked flower/);
  });

  it('Marlin finishes a plan through the serial port', async () => {
    const { path: port, stream, close } = await openPty();
    onTestFinished(close);
    const parameters = parametersFor('marlin', { 'sim.speedup': 100 });
    const { board } = serveSimulatedArm(parameters, 'left', stream);
    let picks = 0;
    board.watch = () => void (picks += +board.isToolOn);
    const { path } = saved(planField({ points: CROSSING }, parameters));
    const options = assignments({ dialect: 'marlin', 'arm.left.port': port });
    const { status, out } = await safflower('run', path, '--home', ...options, ...FAST).ended;
    expect([status, out.match(/left picked/g)?.length]).toEqual([0, picks]);
  });

  it.runIf(process.platform === 'linux')('leaves a port so that closing it does not restart an Arduino', async () => {
    const { path, stream, close } = await openPty();
    stream.on('error', () => undefined);
    execFileSync('stty', ['-F', path, 'hupcl']);
    const connection = await serialPort(path, 115200)({ data() {}, closed() {} });
    const flags = String(execFileSync('stty', ['-a', '-F', path]));
    await connection.close().finally(close);
    expect(flags).toContain('-hupcl');
  });
});
