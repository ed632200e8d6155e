import { describe, expect, it } from 'vitest';
import { parkingPlan } from '../../src/control/setup/homing.js';
import { InputError } from '../../src/model/errors.js';
import { picksOf } from '../../src/model/plan.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';
import { planField } from '../../src/planning/planner.js';
import { planReturnHome } from '../../src/planning/return-home.js';
import { withoutInterlock } from './campaign.js';
import { CROSSING, FIRMWARES, parametersFor, replanWith, Rig } from './rig.js';

function setUp(firmware = 'grblhal', overrides = {}, board = {}, changes = {}) {
  const parameters = parametersFor(firmware, overrides);
  const rig = new Rig(parameters, CROSSING, board, changes);
  const sent = rig.arms.map(({ cable }) => {
    const lines: string[] = [];
    cable.toBoard = (line) => (lines.push(line), line);
    return lines;
  });
  return { rig, machine: rig.machine, sent, plan: planField({ points: CROSSING }, parameters) };
}

describe.each(FIRMWARES)('on %s', (firmware) => {
  it('picks each flower once, through an origin, axis signs, a work offset and reports in inches', async () => {
    const frame = { 'arm.right.origin': [1.2, 1.2, 1], 'arm.right.axis_sign': [-1, -1, 1] };
    const { rig, machine, plan } = setUp(firmware, frame, { workOffset: [-300, 25, -1000], settings: { 13: 1 } });
    expect((await rig.cycle(plan)).outcome).toBe('finished');
    expect([rig.judge.fullPicks, ...rig.judge.breaches]).toEqual([[1, 1, 1, 1, 1, 1]]);
    for (const { index, position } of rig.records)
      expect(position).toEqual(CROSSING[index].map((v) => expect.closeTo(v, 4)));
    expect(machine.status().arms[1].position).toEqual([1.2, 0.6, 1].map((v) => expect.closeTo(v, 4)));
    expect(() => machine.start()).toThrow(/each plan runs once/);
  });

  it('pauses with the tools off, and resumes with no pick lost or repeated', async () => {
    const { rig, machine, plan } = setUp(firmware);
    const { result } = await rig.start(plan);
    for (const wait of [0.01, 2, 2.5, 3, 0]) {
      await rig.pass(wait);
      await rig.run(machine.pause());
      const { travelled } = rig.judge;
      await rig.pass(30);
      expect([machine.status().state, rig.judge.travelled]).toEqual(['paused', expect.closeTo(travelled, 6)]);
      expect(rig.arms.map(({ board }) => board.isToolOn)).toEqual([false, false]);
      await rig.run(machine.resume());
    }
    expect((await rig.run(result)).outcome).toBe('finished');
    expect(rig.judge.attempts).toEqual([1, 1, 1, 1, 1, 1]);
  });

  it('stays paused when the last move ends anyway, and runs the next plan after the resume', async () => {
    const { rig, machine, plan } = setUp(firmware);
    const { seconds } = await rig.cycle(plan);
    for (const early of [0.002, 0.05, 0.5]) {
      const { result } = await rig.start(plan);
      await rig.pass(seconds - early);
      if (machine.status().state === 'running') {
        await rig.run(machine.pause());
        await rig.pass(5);
        expect(machine.status().state).toBe('paused');
        await rig.run(machine.resume());
      }
      expect((await rig.run(result)).outcome).toBe('finished');
    }
    expect((await rig.cycle(plan)).outcome).toBe('finished');
  });

  it('writes the hold to every port before stop returns', async () => {
    const { rig, machine, sent, plan } = setUp(firmware);
    const { result } = await rig.start(plan);
    await rig.pass(1);
    for (const lines of sent) lines.length = 0;
    const stopped = machine.stop('asked');
    for (const lines of sent) expect(lines.find((line) => line !== '\n')).toBe(firmware === 'marlin' ? 'M410\n' : '!');
    await rig.run(stopped);
    expect(machine.status().state).toBe('stopped');
    expect(await result).toMatchObject({ outcome: 'stopped', message: 'asked', picked: [] });
    await machine.load(plan);
    expect(() => machine.start()).toThrow(/cannot start/);
  });

  it('stops homing at once, and then does not believe the position', async () => {
    const { rig, machine } = setUp(firmware);
    await rig.run(machine.connect());
    const homing = expect(machine.home()).rejects.toThrow(/asked/);
    await rig.pass(2);
    await rig.run(machine.stop('asked'));
    await homing;
    expect(rig.judge.travelled).toBeLessThan(220);
    expect(machine.status().arms[0].position).toBeNull();
  });
});

describe('a stop and a recovery', () => {
  it('cut a pick short, switch a digital output off, and log the retry', async () => {
    const { rig, machine, plan } = setUp('grblhal', { tool_on: ['M64 P0'], tool_off: ['M65 P0'] });
    await rig.start(plan);
    await rig.until(() => rig.records.length >= 2 && rig.arms[0].board.isToolOn);
    await rig.run(machine.stop('asked'));
    expect(rig.arms[0].board.isToolOn).toBe(false);
    const { index } = rig.records.find(({ event, arm }) => event === 'interrupted' && arm === 'left')!;
    const { picked } = machine.status();
    const rest = (await rig.recover())!;
    expect([...picked, ...rest.arms.flatMap(picksOf)].sort()).toEqual([0, 1, 2, 3, 4, 5]);
    expect(machine.status()).toMatchObject({ state: 'idle', message: '' });
    await rig.cycle(rest);
    expect(rig.records.findLast((record) => record.index === index)).toMatchObject({ event: 'picked', retry: true });
    expect([rig.judge.fullPicks, ...rig.judge.breaches]).toEqual([[1, 1, 1, 1, 1, 1]]);
    expect(await rig.recover()).toBeNull();
  });

  it("serve a plan with only the contract's members", async () => {
    const { rig, machine, plan } = setUp();
    const { format, frame_id, cycle_time, arms, skipped } = plan;
    await rig.start({ format, frame_id, cycle_time, arms, skipped });
    await rig.until(() => rig.records.length >= 3);
    await rig.run(machine.stop('asked'));
    expect((await rig.cycle((await rig.recover())!)).outcome).toBe('finished');
    expect([rig.judge.fullPicks, ...rig.judge.breaches]).toEqual([[1, 1, 1, 1, 1, 1]]);
  });

  it('go home along the top of the reach, with nothing left to pick, once the field is lost', async () => {
    const { rig, machine, sent, plan } = setUp();
    await rig.start(plan);
    await rig.until(() => rig.arms[0].board.isToolOn);
    await rig.run(machine.stop('the base moves'));
    sent[0].length = 0;
    expect(await rig.run(machine.recover(replanWith(rig.parameters), { isFieldLost: true }))).toBeNull();
    expect(new Set(sent[0].join('').match(/Z[\d.]+/g))).toEqual(new Set(['Z1000']));
    expect(machine.status()).toMatchObject({ state: 'idle', message: '' });
  });

  it('leave an idle machine idle', async () => {
    const { rig, machine } = setUp();
    await rig.run(Promise.all([machine.stop('early'), machine.connect(), machine.stop('early')]));
    await rig.run(machine.stop('asked'));
    expect(machine.status()).toMatchObject({ state: 'idle', message: '' });
  });

  it('follow when the harvest log cannot be written', async () => {
    const append = () => {
      throw new Error('the disk is full');
    };
    const { rig, plan } = setUp('grblhal', {}, {}, { openLog: () => ({ append, close: async () => {} }) });
    expect(await rig.cycle(plan)).toMatchObject({ outcome: 'fault', message: 'the disk is full' });
  });
});

it("tells a loaded plan's true time, and what was taken on trust", async () => {
  const { machine, plan } = setUp();
  expect(await machine.load({ ...plan, cycle_time: 1 })).toEqual({
    cycleTime: expect.closeTo(plan.cycle_time),
    warnings: [expect.stringContaining('states a cycle_time of 1.0 s')],
  });
});

describe('what is refused', () => {
  it('a plan that is unsafe, for another robot, or holds a foreign line', async () => {
    const { machine, plan } = setUp();
    const withLine = (line: string) => ({
      ...plan,
      arms: [{ name: 'left', steps: [{ pick: null, after: [], gcode: [line] }] }],
    });
    await expect(machine.load(withoutInterlock(plan))).rejects.toThrow(/under the separation/);
    await expect(machine.load(planField({ points: [] }, resolveParameters({ speed: 0.2 })))).rejects.toThrow(
      /another robot/,
    );
    for (const line of ['$H', 'G1 X1 F60\n$RST=*', 'M8~', 'M9\x18', 'G91'])
      await expect(machine.load(withLine(line))).rejects.toThrow(InputError);
    expect(() => machine.start()).toThrow(/cannot start/);
  });

  it('a start away from home', async () => {
    const { rig, plan } = setUp('grblhal', {}, { start: [600, 600, 900] });
    await expect(rig.start(plan)).rejects.toThrow(/left stands at \(600, 600, 900\) mm, not at its home/);
  });

  it('a way home for arms that stand too close, whether or not the field is known', () => {
    const { rig, plan } = setUp();
    const positions = [[600, 600, 900], [700, 600, 900]] as const; // prettier-ignore
    const refusal = /left and right stand only 100.0 mm apart in x/;
    expect(() => parkingPlan(robotOf(rig.parameters), positions)).toThrow(refusal);
    expect(() => planReturnHome(plan, rig.parameters, positions)).toThrow(refusal);
  });

  it('a manual line, unless allowed, plain, and outside a cycle', async () => {
    await expect(setUp().machine.command('left', 'M8')).rejects.toThrow(/manual_commands/);
    const { rig, machine, plan } = setUp('grblhal', { manual_commands: true });
    await rig.run(machine.connect());
    for (const line of ['M8\nM9', 'M8!', 'M8\x18', 'M8\x85', '$H', 'g28', ''])
      await expect(machine.command('left', line)).rejects.toThrow(InputError);
    await expect(rig.run(machine.command('left', 'G999'))).rejects.toThrow(/error:20/);
    await rig.run(machine.command('left', 'G1 X20 F600'));
    expect(machine.status().arms[0].position).toEqual([0.02, 0.6, 1]);
    await rig.recover();
    await rig.start(plan);
    await expect(machine.command('left', 'M8')).rejects.toThrow(/busy/);
    expect(() => machine.reconfigure(rig.parameters)).toThrow(/running/);
  });

  it('homing towards a neighbour or downwards, and a sequence that leaves an arm out', async () => {
    for (const [overrides, settings, reason] of [
      [{}, { 23: 0 }, /left: it homes towards its neighbour/],
      [{}, { 23: 5 }, /left: it homes downwards/],
      [{ 'homing.sequence': ['left $H'] }, {}, /no line for right/],
    ] as const) {
      const { rig, machine } = setUp('grblhal', overrides, { settings });
      await rig.run(machine.connect());
      await expect(machine.home()).rejects.toThrow(reason);
    }
    expect(() => resolveParameters({ 'homing.sequence': ['left G1 X5'] })).toThrow(/homing.sequence/);
  });

  it.each(['', 'tcp://host', 'tcp://host:70000', 'udp://host:23'])('the port %j', (port) => {
    expect(() => resolveParameters({ 'arm.left.port': port })).toThrow(/arm.left.port/);
  });
});

it('homes by a sequence of its own, one line at a time, and believes an arm only after its last line', async () => {
  const sequence = ['right $HZ', 'left $HZ', 'left $HX', 'right $HX', 'left $HY', 'right $HY', 'left $HZ'];
  const { rig, machine, sent } = setUp('grblhal', { 'homing.sequence': sequence });
  await rig.run(machine.connect());
  const homing = machine.home();
  await rig.until(() => sent[1].includes('$HY\n'));
  expect(machine.status().arms[0].position).toBeNull();
  await rig.run(homing);
  expect(sent[0].filter((line) => line.startsWith('$H'))).toEqual(['$HZ\n', '$HX\n', '$HY\n', '$HZ\n']);
  expect(machine.status()).toMatchObject({ state: 'idle', message: '' });
});
