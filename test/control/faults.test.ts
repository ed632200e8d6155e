import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/model/random.js';
import { planField } from '../../src/planning/planner.js';
import { FAULTS, mend, tapOnce } from './faults.js';
import { CROSSING, FIRMWARES, parametersFor, planOfMoves, Rig } from './rig.js';

async function running(firmware, overrides = {}, board = {}) {
  const parameters = parametersFor(firmware, overrides);
  const plan = planField({ points: CROSSING }, parameters);
  const rig = new Rig(parameters, CROSSING, board);
  return { rig, plan, left: rig.arms[0], ...(await rig.start(plan)) };
}

describe('a fault stops every arm, and names the arm, the line and the cause', () => {
  it.each([
    ['grbl', 'error reply', /error:20 \(this firmware does not support the command\)/],
    ['grblhal', 'garbled line', /error:1 \(a word has no letter\)/],
    ['grbl', 'alarm', /ALARM:1 \(a limit switch tripped\)/],
    ['grblhal', 'reset', /was reset/],
    ['grblhal', 'pulled cable', /port was lost/],
    ['grblhal', 'silence', /silent for 2 s/],
    ['grblhal', 'lost ok', /an ok was lost/],
    ['grbl', 'surplus ok', /surplus ok/],
    ['grbl', 'garbage', /garbage: ".*\\xfe/],
    ['grblhal', 'position off the plan', /7777.*off its planned path/],
    ['marlin', 'error reply', /Unknown command/],
    ['marlin', 'alarm', /Printer halted/],
    ['marlin', 'reset', /was reset/],
    ['marlin', 'lost ok', /an ok was lost/],
    ['marlin', 'surplus ok', /surplus ok/],
    ['marlin', 'position off the plan', /off its planned path/],
  ] as const)('%s: %s', async (firmware, fault, cause) => {
    const { rig, left, result } = await running(firmware);
    await rig.pass(1);
    FAULTS[fault](left, seededRandom(1), rig);
    const { outcome, message, picked } = await rig.run(result);
    expect([outcome, message]).toEqual(['fault', expect.stringMatching(cause)]);
    expect(message).toMatch(/^left, step \d+: .*, at line "[^"]+"/);
    expect(picked.length).toBeLessThan(CROSSING.length);
    expect(rig.arms[1].board.motion.queued).toBe(0);
    expect(rig.arms[1].board.isToolOn).toBe(false);
    expect(rig.machine.status().state).toBe('fault');
  });
});

describe.each(FIRMWARES)('on %s', (firmware) => {
  it('any number of surplus oks logs no pick that was not made', async () => {
    for (let count = 1; count <= 6; count++) {
      const { rig, left, result } = await running(firmware);
      await rig.until(() => left.board.isToolOn);
      for (let i = 0; i < count; i++) left.board.transmit('ok\n');
      expect((await rig.run(result)).outcome).toBe('fault');
      expect(rig.records.filter(({ arm }) => arm === 'left').map(({ event }) => event)).toEqual(['interrupted']);
    }
  });

  it.each([2, 5, 60])('%i surplus oks while moves are sent are a fault, and overflow no buffer', async (count) => {
    const parameters = parametersFor(firmware, { 'arm.left.baud': 4000000 });
    // Slow and straight, so that the planner fills and only the buffer limits what is sent.
    const gcode = Array.from({ length: 250 }, (_, i) => `G1 X${i + 1}.000 Y600.000 Z1000.000 F600`);
    for (const moment of [0, 0.01, 0.33, 1.52, 4]) {
      const rig = new Rig(parameters, []);
      const [{ board }] = rig.arms;
      const { result } = await rig.start(planOfMoves(parameters, gcode));
      await rig.pass(moment);
      board.transmit('ok\r\n'.repeat(count));
      const { message } = await rig.run(result);
      expect([moment, message, board.overflowed]).toEqual([moment, expect.stringMatching(/surplus ok/), 0]);
    }
  });

  it('what the boards hold at SIGKILL is safe to run out, and leaves the tools off', async () => {
    for (let moment = 0; moment < 24; moment += 0.7) {
      const { rig } = await running(firmware);
      await rig.pass(moment);
      rig.kill();
      await rig.pass(20);
      expect([...rig.judge.breaches]).toEqual([]);
      expect(rig.arms.map(({ board }) => board.isToolOn)).toEqual([false, false]);
    }
  });

  it('half a line that a killed program left behind is never run', async () => {
    const rig = new Rig(parametersFor(firmware));
    rig.arms[0].board.receive(firmware === 'marlin' ? 'N1 G1 F6000 X100 Y6' : 'G1 F6000 X100 Y6');
    await rig.run(rig.machine.connect());
    await rig.pass(5);
    expect([rig.machine.status().state, rig.judge.travelled]).toEqual(['idle', 0]);
  });

  it('a reset demands homing, and nothing homes by itself', async () => {
    const { rig, left, result } = await running(firmware);
    await rig.pass(2);
    left.board.reboot();
    await rig.run(result);
    const { travelled } = rig.judge;
    await rig.pass(60);
    await expect(rig.recover()).rejects.toThrow(/left needs homing/);
    expect([rig.judge.travelled, rig.machine.status().arms[0].position]).toEqual([travelled, null]);
    await rig.run(rig.machine.home());
    expect((await rig.cycle((await rig.recover())!)).outcome).toBe('finished');
    expect(rig.judge.fullPicks).toEqual([1, 1, 1, 1, 1, 1]);
  });
});

describe('Grbl 1.1, which goes on after a rejected line', () => {
  it.each(['gate', 'bezier'])(
    'clears the canopy whichever %s line it skips, even if nobody stops it',
    async (trajectory) => {
      const parameters = parametersFor('grbl', { trajectory, pick_time: 0.05 });
      const flowers = CROSSING.slice(0, 3);
      const plan = planField({ points: flowers }, parameters);
      const moves = plan.arms[0].steps.flatMap(({ gcode }) => gcode.filter((line) => line.startsWith('G1')));
      for (let skipped = 0; skipped < moves.length; skipped += trajectory === 'gate' ? 1 : 3) {
        const rig = new Rig(parameters, flowers);
        const [{ cable }] = rig.arms;
        await rig.run(rig.machine.connect());
        let count = 0;
        cable.toBoard = (line) => (line.startsWith('G1 ') && count++ === skipped ? `@${line}` : line);
        cable.toHost = (line) => (line.startsWith('error') ? (rig.kill(), '') : line);
        await rig.start(plan);
        await rig.until(() => count > skipped);
        await rig.pass(12);
        expect([skipped, ...rig.judge.breaches]).toEqual([skipped]);
      }
    },
  );

  it('is stopped within 40 mm when a line is damaged into another valid one', async () => {
    const { rig, left, result } = await running('grbl', { trajectory: 'gate' });
    await rig.pass(0.5);
    let strayFrom;
    tapOnce(left, 'toBoard', /G1 /, (line) => {
      strayFrom = left.position();
      return line.replace(/Y[\d.]+/, 'Y1100');
    });
    expect((await rig.run(result)).message).toMatch(/off its planned path/);
    expect(Math.abs(left.position()[1] - strayFrom![1])).toBeLessThan(40);
  });
});

describe('Marlin', () => {
  it('gets each damaged line again, and finishes', async () => {
    const { rig, left, result } = await running('marlin');
    let count = 0;
    left.cable.toBoard = (line) => (++count % 7 === 0 ? line.replace(/\d\*/, '#*') : line);
    expect((await rig.run(result)).outcome).toBe('finished');
    expect(count).toBeGreaterThan(70);
    expect([rig.judge.fullPicks, ...rig.judge.breaches]).toEqual([[1, 1, 1, 1, 1, 1]]);
  });

  it('is not taken for dead during a long dwell, which it is given in milliseconds', async () => {
    const { rig, plan, result } = await running('marlin', { pick_time: 20 });
    expect(JSON.stringify(plan)).toContain('G4 P20000');
    expect((await rig.run(result)).outcome).toBe('finished');
    expect(rig.judge.fullPicks).toEqual([1, 1, 1, 1, 1, 1]);
  });

  it('ends a pick that a stop comes into, and logs it as made', async () => {
    const { rig, left } = await running('marlin');
    await rig.until(() => left.board.isToolOn);
    await rig.run(rig.machine.stop('test'));
    expect(left.board.isToolOn).toBe(false);
    expect(rig.records.filter(({ arm }) => arm === 'left').map(({ event }) => event)).toEqual(['picked']);
  });
});

describe('a lost port', () => {
  it('is tried again ever less often, and its arm keeps a position that fits the plan', async () => {
    const { rig, left, result } = await running('grblhal');
    await rig.pass(1);
    const { port } = left.cable;
    const tries: number[] = [];
    Object.assign(left.cable, { port: (listener) => (tries.push(rig.clock.now()), port(listener)) });
    left.cable.pull();
    expect((await rig.run(result)).message).toMatch(/left did not confirm the stop/);
    await rig.pass(35);
    expect(tries.slice(1).map((time, i) => Math.round(time - tries[i]))).toEqual([1, 2, 4, 8, 8, 8]);
    await rig.run(rig.machine.stop('asked'));
    expect(rig.machine.stopDoubts).toEqual([expect.stringMatching(/^left did not confirm the stop/)]);
    mend(left);
    await rig.pass(10);
    await rig.run(rig.machine.stop('asked'));
    expect(rig.machine.stopDoubts).toEqual([]);
    expect((await rig.cycle((await rig.recover())!)).outcome).toBe('finished');
  });

  it('demands homing of a controller that would not show a reboot, though its zero is on the path', async () => {
    const { rig, left, result } = await running('grbl', { 'arm.left.origin': [0, 0.6, 1] }, { settings: { 22: 0 } });
    await rig.pass(0.2);
    FAULTS['power cut'](left);
    await rig.run(result);
    mend(left);
    await rig.pass(10);
    await expect(rig.recover()).rejects.toThrow(/left needs homing/);
  });
});
