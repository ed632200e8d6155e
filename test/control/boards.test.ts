// What a board does by itself, and what it leaves unsaid.
import { describe, expect, it } from 'vitest';
import { planField } from '../../src/planning/planner.js';
import { mend } from './faults.js';
import { CROSSING, parametersFor, Rig } from './rig.js';

/** Only the right arm has work, so the left one stands throughout. */
const ONE_SIDED = [[1.0, 0.5, 0.8], [1.1, 0.7, 0.8], [0.9, 0.6, 0.9]]; // prettier-ignore
const OUTPUT_TOOL = { tool_on: ['M64 P0'], tool_off: ['M65 P0'] };

async function connected(firmware, overrides = {}, board = {}, points = ONE_SIDED) {
  const rig = new Rig(parametersFor(firmware, overrides), points, board);
  await rig.run(rig.machine.connect());
  const [left, right] = rig.arms;
  return { rig, machine: rig.machine, left, right, plan: planField({ points }, rig.parameters) };
}

const press = (letter) => (board) => board.setInput(letter, true);
const tap = (letter) => (board) => [true, false].forEach((isActive) => board.setInput(letter, isActive));

describe('all arms stop when a standing one', () => {
  it.each([
    ['has its door opened', 'grblhal', {}, press('D'), /door is open.*Close the door/],
    ['has its door opened', 'grbl', {}, press('D'), /door is open.*Close the door/],
    ['has its door opened for a moment', 'grblhal', {}, tap('D'), /door was opened/],
    ['ignores its open door', 'grblhal', { 61: 1 }, press('D'), /door is open/],
    ['has its hold button tapped', 'grblhal', {}, tap('H'), /went into Hold/],
    ['has its hold button held', 'grbl', {}, press('H'), /hold button/],
    ['has a motor fault', 'grblhal', {}, press('F'), /motor/],
    ['is jogged by a pendant', 'grblhal', {}, (board) => board.receive('G1 X0.2 F6\n'), /surplus ok|went into Run/],
  ])('%s, on %s', async (_, firmware, settings, act, cause) => {
    const { rig, left, right, plan } = await connected(firmware, {}, { settings });
    const { result } = await rig.start(plan);
    await rig.pass(1);
    act(left.board);
    await rig.pass(0.6);
    expect(right.board.motion.isMoving).toBe(false);
    const { outcome, message } = await rig.run(result);
    expect([outcome, message, rig.records]).toEqual(['fault', expect.stringMatching(cause), []]);
    expect(message).toMatch(/^left: (?!.*did not confirm)/);
  });
});

describe.each(['grblhal', 'grbl'])('on %s', (firmware) => {
  it('a door keeps the arms still until it is closed and they are recovered, with no homing', async () => {
    const { rig, machine, right, plan } = await connected(firmware);
    const { result } = await rig.start(plan);
    await rig.pass(1);
    right.board.setInput('D', true);
    await rig.run(result);
    await rig.pass(20);
    await expect(rig.recover()).rejects.toThrow(/Close the door/);
    const { travelled } = rig.judge;
    right.board.setInput('D', false);
    await rig.pass(5);
    expect([rig.judge.travelled, machine.status().state]).toEqual([travelled, 'fault']);
    expect((await rig.cycle(await rig.recover())).outcome).toBe('finished');
    expect([rig.judge.fullPicks, ...rig.judge.breaches]).toEqual([[1, 1, 1]]);
  });

  it.each(['D', 'H'])('input %s between cycles lets none start before a recovery', async (letter) => {
    const { rig, machine, left, plan } = await connected(firmware);
    tap(letter)(left.board);
    await rig.pass(5);
    await machine.load(plan);
    expect(() => machine.start()).toThrow(/Recover/);
    await rig.recover();
    expect((await rig.cycle(plan)).outcome).toBe('finished');
  });

  it('a door that is open on connecting is named', async () => {
    const rig = new Rig(parametersFor(firmware));
    rig.arms[0].board.setInput('D', true);
    await expect(rig.run(rig.machine.connect())).rejects.toThrow(/^left: .*Close the door/);
    rig.arms[0].board.setInput('D', false);
    await rig.pass(10);
    expect(rig.machine.status()).toMatchObject({ state: 'idle', message: '' });
  });

  it('an active reset input bars every move, and homing is due once it is released', async () => {
    const rig = new Rig(parametersFor(firmware));
    rig.arms[0].board.setInput('R', true);
    await expect(rig.start(planField({ points: CROSSING }, rig.parameters))).rejects.toThrow(
      /reset input.*e-stop input/,
    );
    await expect(rig.machine.home()).rejects.toThrow(/reset input/);
    rig.arms[0].board.setInput('R', false);
    await rig.pass(2);
    await expect(rig.recover()).rejects.toThrow(/left needs homing/);
    expect(rig.judge.travelled).toBe(0);
  });

  it('cycle start at a board does not end a pause', async () => {
    const { rig, machine, right, plan } = await connected(firmware);
    const { result } = await rig.start(plan);
    await rig.pass(1);
    await rig.run(machine.pause());
    tap('S')(right.board);
    expect((await rig.run(result, 30)).message).toMatch(/moved during the pause/);
  });

  it('a blank board is asked again for its offsets', async () => {
    const { machine } = await connected(firmware, { 'arm.left.work_offset': 'X-5 Y0 Z0' }, { blankOffsets: 9 });
    expect(machine.status()).toMatchObject({ state: 'idle', message: '' });
    await expect(connected(firmware, {}, { blankOffsets: Infinity })).rejects.toThrow(/error:7/);
  });
});

describe('a tool is switched off', () => {
  it.each([
    ['after homing', ({ machine }) => machine.home()],
    ['after an unlock', ({ machine }) => machine.command('right', '$X')],
    [
      'by a new process',
      ({ rig }) => (rig.kill(), (rig.machine = rig.newMachine()).connect().then(() => rig.machine.home())),
    ],
  ])('%s, if an alarm kept it on', async (_, act) => {
    const setUp = await connected('grblhal', { ...OUTPUT_TOOL, manual_commands: true });
    const { rig, right, plan } = setUp;
    const { result } = await rig.start(plan);
    await rig.until(() => right.board.isToolOn);
    right.board.trip();
    expect((await rig.run(result)).message).toMatch(/right .*tool may still be on/);
    expect(right.board.isToolOn).toBe(true);
    await rig.run(rig.machine.stop('asked'));
    expect(rig.machine.stopDoubts).toEqual([expect.stringMatching(/^right .*tool may still be on/)]);
    await rig.run(act(setUp));
    expect(right.board.isToolOn).toBe(false);
  });

  it('when the door that kept it on is closed', async () => {
    const { rig, right, plan } = await connected('grblhal', OUTPUT_TOOL);
    const { result } = await rig.start(plan);
    await rig.until(() => right.board.isToolOn);
    right.board.setInput('D', true);
    expect((await rig.run(result)).message).toMatch(/right .*tool may still be on/);
    right.board.setInput('D', false);
    await rig.pass(3);
    expect(right.board.isToolOn).toBe(false);
  });

  it.each(['grblhal', 'marlin'])('before a cycle, if a manual line left it on, on %s', async (firmware) => {
    const { rig, machine, right, plan } = await connected(firmware, { manual_commands: true });
    await rig.run(machine.command('right', 'M8'));
    expect(right.board.isToolOn).toBe(true);
    expect((await rig.cycle(plan)).outcome).toBe('finished');
    expect([...rig.judge.breaches]).not.toContain('moved with the tool on');
  });

  it.each([
    [
      ['M3 S1000', 'M8'],
      ['M9', 'M5'],
    ],
    [
      ['M8', 'M64 P1'],
      ['M9', 'M65 P1'],
    ],
  ])('by a board whose USB cable is pulled, with %j and %j', async (on, off) => {
    const { rig, right, plan } = await connected(
      'grblhal',
      { tool_on: on, tool_off: off },
      { blocksOnUnreadReply: true },
    );
    await rig.start(plan);
    await rig.until(() => right.board.isToolOn);
    await rig.pass(0.6);
    right.cable.pull();
    await rig.pass(5);
    expect(right.board.isToolOn).toBe(false);
  });
});

it('demands homing of an arm that may have stopped dead when its USB cable was pulled', async () => {
  const { rig, right, plan } = await connected('grblhal', {}, { blocksOnUnreadReply: true });
  const { result } = await rig.start(plan);
  right.cable.toBoard = (line) => (/G1 /.test(line) && queueMicrotask(() => right.cable.pull()), line);
  await rig.run(result);
  mend(right);
  await rig.pass(10);
  await expect(rig.recover()).rejects.toThrow(/right needs homing: .*stopped dead/);
});

describe('homing without switches', () => {
  const declaring = (line) => ['left $X', `left ${line} X0 Y600 Z1000`, 'right $X', `right ${line} X1200 Y600 Z1000`];

  it.each([
    ['grblhal', declaring('G10 L20 P1'), {}],
    ['marlin', declaring('G92').filter((line) => !line.includes('$')), {}],
    ['grblhal', ['left $HZ', 'right $HZ'], {}],
    ['grblhal', ['left $H', 'right $H'], { 22: 0b100111, 44: 0, 45: 0 }],
  ])('demands word that the arms were placed by hand, on %s with %j', async (firmware, sequence, settings) => {
    const { rig, machine, right, plan } = await connected(firmware, { 'homing.sequence': sequence }, { settings });
    const { result } = await rig.start(plan);
    await rig.pass(2);
    right.board.reboot();
    await rig.run(result);
    const { travelled } = rig.judge;
    expect(machine.status().message).toMatch(/right needs homing.*by hand/);
    expect(machine.refusal('home')).toMatch(/--placed-by-hand/);
    await expect(rig.run(machine.home())).rejects.toThrow(/^left, right: .*by hand.*--placed-by-hand/);
    expect(rig.judge.travelled).toBe(travelled);
  });

  it('takes that word, and needs none where the position is declared on the switches', async () => {
    const { rig, machine, left } = await connected('grblhal', { 'homing.sequence': declaring('G10 L20 P1') });
    left.board.reboot();
    await rig.pass(3);
    await rig.run(machine.home({ isPlacedByHand: true }));
    expect([machine.status().state, left.position()]).toEqual(['idle', [0, 600, 1000]]);

    const sequence = ['left $H', 'left G10 L20 P1 X0 Y0 Z1000', 'right $H'];
    const switched = await connected('grblhal', { 'homing.sequence': sequence });
    await switched.rig.run(switched.machine.home());
    expect(switched.machine.status()).toMatchObject({ state: 'idle', message: '' });
  });

  it('is due on an Arduino that restarts as its port opens, though its zero is its home', async () => {
    const origins = { 'arm.left.origin': [0, 0.6, 1], 'arm.right.origin': [1.2, 0.6, 1] };
    const { rig } = await connected('grbl', origins, { settings: { 22: 0 }, onOpening: 'reboot', start: [300, 0, 0] });
    await expect(rig.recover()).rejects.toThrow(/needs homing: it restarted/);
  });
});

it.each(['grblhal', 'grbl', 'marlin'])('moves no board that has the other name, on %s', async (firmware) => {
  // Mirrored, so that both report the same place.
  const robot = { 'arm.right.origin': [1.2, 0, 0], 'arm.right.axis_sign': [-1, 1, 1] };
  const { rig, machine, plan } = await connected(firmware, { ...robot, 'arm.left.board': 'L', 'arm.right.board': 'R' });
  for (const { cable } of rig.arms) cable.pull();
  rig.arms.reverse().forEach(mend);
  await rig.pass(10);
  await expect(rig.start(plan)).rejects.toThrow(/left: its board is named "R", but arm.left.board is "L".*swapped/);
  await expect(machine.home()).rejects.toThrow(/swapped/);
});
