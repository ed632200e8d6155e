import { describe, expect, it } from 'vitest';
import { planField } from '../../src/planning/planner.js';
import { tapOnce } from './faults.js';
import { CROSSING, parametersFor, Rig } from './rig.js';

const BUILDS = [[], ['EMERGENCY_PARSER'], ['EMERGENCY_PARSER', 'ADVANCED_OK'], ['FULL_REPORT_TO_HOST_FEATURE']];
const parameters = parametersFor('marlin');
const plan = planField({ points: CROSSING }, parameters);

/** Stops a cycle, and gives the millimetres that the arms still travel after 0.12 s. */
async function travelAfterStop(rig: Rig) {
  const stopped = rig.machine.stop('asked');
  await rig.pass(0.12);
  const { travelled } = rig.judge;
  await rig.run(stopped);
  await rig.pass(10);
  return rig.judge.travelled - travelled;
}

const halted = (rig: Rig) => rig.arms.map(({ board }) => board.isHalted);

describe.each(BUILDS.map((features) => [features]))('Marlin built with %j', (features) => {
  it('stays where a stop leaves it, at any moment, and needs no reset', async () => {
    for (const moment of [0.001, 0.004, 0.011, 0.03, ...Array.from({ length: 25 }, (_, i) => 0.2 + i * 0.61)]) {
      const rig = new Rig(parameters, CROSSING, { features });
      await rig.start(plan);
      await rig.pass(moment);
      expect([moment, await travelAfterStop(rig), ...rig.judge.breaches]).toEqual([moment, expect.closeTo(0, 6)]);
      expect([rig.machine.status().state, halted(rig)]).toEqual(['stopped', [false, false]]);
    }
  });

  it('is shut down if a move waits for a place in a planner that is smaller than usual', async () => {
    const rig = new Rig(parameters, CROSSING, { features, blocks: 3 });
    await rig.start(plan);
    await rig.pass(0.5);
    expect([await travelAfterStop(rig), ...rig.judge.breaches]).toEqual([expect.closeTo(0, 6)]);
    const tellsItsPlanner = features.includes('ADVANCED_OK');
    expect(halted(rig).includes(true)).toBe(!tellsItsPlanner);
    if (!tellsItsPlanner) expect(rig.machine.status().message).toMatch(/M112.*reset/);
  });

  it('is stopped even if a damaged line makes it throw away the stop behind that line', async () => {
    const rig = new Rig(parameters, CROSSING, { features });
    await rig.start(plan);
    await rig.pass(1);
    tapOnce(rig.arms[0], 'toBoard', /M410/, () => 'N1 M400*0\n');
    expect(await travelAfterStop(rig)).toBeCloseTo(0, 6);
  });

  it('finishes a cycle through the reports that it makes unasked', async () => {
    const rig = new Rig(parameters, CROSSING, { features });
    const { result } = await rig.start(plan);
    await rig.pass(1);
    rig.arms[0].board.transmit(' B:21.50 /0.00 B@:0\n T:20.00 /0.00 @:0\n');
    expect(await rig.run(result)).toMatchObject({ outcome: 'finished' });
  });
});

it('stops Marlin while it homes before it is shut down, as a shutdown alone steps on', async () => {
  const rig = new Rig(parameters);
  await rig.run(rig.machine.connect());
  rig.machine.home().catch(() => {});
  await rig.pass(2);
  expect(await travelAfterStop(rig)).toBeCloseTo(0, 6);
});

it("believes Marlin's step counts over the position that it was commanded to", async () => {
  const rig = new Rig(parameters);
  const { result } = await rig.start(plan);
  rig.arms[0].cable.toHost = (line) => line.replace(/(?<=Count X:)\d+/, (steps) => `${+steps + 400}`);
  expect(await rig.run(result)).toMatchObject({ outcome: 'fault', message: expect.stringMatching(/planned path/) });
});

describe.each(['grblhal', 'grbl'] as const)('a start-up line on %s', (firmware) => {
  const startupLines = ['G21', 'G91 G0 X40'];

  it('is not set off by connecting, a stop or the end of the program, and bars homing', async () => {
    const rig = new Rig(parametersFor(firmware), [], { startupLines });
    await rig.run(rig.machine.connect());
    await rig.run(rig.machine.stop('asked'));
    await expect(rig.machine.home()).rejects.toThrow(/start-up line.*G91G0X40.*\$N1=/);
    await rig.run(rig.machine.close());
    await rig.pass(5);
    expect(rig.judge.travelled).toBe(0);
  });

  it('is held at once, and not set off again, where a board on hold had to be reset unread', async () => {
    const rig = new Rig(parametersFor(firmware), [], { startupLines });
    rig.arms[0].board.receive('!');
    await expect(rig.run(rig.machine.connect())).rejects.toThrow(/start-up line.*G91G0X40/);
    await rig.pass(1);
    const { travelled } = rig.judge;
    await rig.pass(60);
    expect(travelled).toBeLessThan(0.1);
    expect(rig.judge.travelled).toBe(travelled);
  });

  it('leaves no tool on', async () => {
    const rig = new Rig(parametersFor(firmware), [], { startupLines: ['M8'] });
    rig.arms[0].board.receive('!');
    await rig.run(rig.machine.connect());
    expect(rig.arms.map(({ board }) => board.isToolOn)).toEqual([false, false]);
    expect(rig.machine.status()).toMatchObject({ state: 'fault', message: expect.stringMatching(/start-up line/) });
  });
});

describe('no fault comes of', () => {
  it.each([
    ['the banner that native USB prints as the port opens', { onOpening: 'banner' }],
    ['a coolant delay', { settings: { 673: 12 } }],
    ['WPos reports under G92', { settings: { 10: 0b1010000 }, workOffset: [-50, 0, 0], g92: [-50, 0, 0] }],
    ['MPos reports under G92', { workOffset: [-50, 0, 0], g92: [-50, 0, 0] }],
    ['start-up lines that only set modes', { startupLines: ['G91', 'G21 G17 M9'] }],
  ])('%s', async (_, board) => {
    const rig = new Rig(parametersFor('grblhal'), CROSSING, board);
    await rig.run(rig.machine.connect());
    await rig.run(rig.machine.home());
    const outcome = await rig.cycle(planField({ points: CROSSING }, rig.parameters));
    expect([outcome.message, rig.judge.fullPicks, ...rig.judge.breaches]).toEqual(['', [1, 1, 1, 1, 1, 1]]);
  });

  it.each(['grblhal', 'marlin'] as const)('a z axis that is a hundred times slower than speed, on %s', async (name) => {
    const rig = new Rig(parametersFor(name, { axis_speed: [0, 0, 0.001], trajectory: 'gate' }), [[0.1, 0.6, 0.5]]);
    const slow = planField({ points: [[0.1, 0.6, 0.5]] }, rig.parameters);
    const { outcome, seconds } = await rig.run((await rig.start(slow)).result, 5000);
    expect([outcome, seconds / slow.cycle_time]).toEqual(['finished', expect.closeTo(1, 1)]);
  });
});

it('stops a cycle when the feed override is turned up', async () => {
  const rig = new Rig(parametersFor('grblhal'));
  const { result } = await rig.start(planField({ points: CROSSING }, rig.parameters));
  rig.arms[0].board.feedOverride = 200;
  expect((await rig.run(result)).message).toMatch(/feed override.*200%/);
});

it.each(['M62 P0', 'M63 P0'])('refuses %s as a tool line, which would act only after the pick', (line) => {
  expect(() => parametersFor('grblhal', { tool_on: [line] })).toThrow(/tool_on.*next move.*M64/);
});

it('does not take the position behind a garbled busy line for a sign that no move is queued', async () => {
  const rig = new Rig(parameters, CROSSING, { features: ['FULL_REPORT_TO_HOST_FEATURE'], blocks: 1 });
  const { result } = await rig.start(plan);
  tapOnce(rig.arms[0], 'toHost', /busy/, (line) => `\xfe${line}`);
  expect((await rig.run(result)).message).toMatch(/garbage/);
  await rig.pass(10);
  expect([rig.arms[0].board.isHalted, ...rig.judge.breaches]).toEqual([true]);
});
