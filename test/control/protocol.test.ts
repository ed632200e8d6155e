import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sleep } from '../../src/control/clock.js';
import { describeAlarm, describeError } from '../../src/control/firmware/grbl-codes.js';
import { windowOf } from '../../src/control/firmware/grbl-flow.js';
import { parseGrblReply } from '../../src/control/firmware/grbl-replies.js';
import { LineSplitter, shown } from '../../src/control/firmware/lines.js';
import { numberedLine, parseMarlinReply } from '../../src/control/firmware/marlin-replies.js';
import { grblOffset, grblProfile, marlinProfile } from '../../src/control/firmware/profile.js';
import { simulateArm } from '../../src/control/sim/index.js';
import { VirtualClock } from '../../src/control/sim/virtual-clock.js';
import { planField } from '../../src/planning/planner.js';
import { CROSSING, FIRMWARES, parametersFor, planOfMoves, Rig } from './rig.js';

const FRAGMENTS = [
  'ok',
  '\r\n',
  '\n',
  'error:',
  'ALARM:',
  '1',
  '<Idle|MPos:',
  '0.000,',
  '1.5',
  '|WCO:',
  '>',
  '[GC:',
  ']',
];
const MORE = ['Resend: ', 'X:1.00 Y:2.00 Z:3.00', 'start', 'Grbl 1.1', 'echo:', '$13=', 'x'.repeat(700)];
const bytes = fc.uint8Array().map((array) => Buffer.from(array).toString('latin1'));
const chunks = fc.array(fc.oneof(bytes, fc.constantFrom(...FRAGMENTS, ...MORE), fc.constantFrom(...FRAGMENTS)), {
  maxLength: 40,
});

describe('replies', () => {
  it('give the same lines in any chunks, and no line upsets a parser', () => {
    const property = fc.property(chunks, fc.integer({ min: 1, max: 50 }), (pieces, size) => {
      const whole = pieces.join('');
      const lines = new LineSplitter().push(whole);
      for (const cut of [pieces, whole.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []]) {
        const splitter = new LineSplitter();
        expect(cut.flatMap((piece) => splitter.push(piece))).toEqual(lines);
      }
      for (const line of lines) {
        for (const reply of [parseGrblReply(line), parseMarlinReply(line)])
          if ('position' in reply) expect(reply.position.every(Number.isFinite)).toBe(true);
        expect(shown(line)).toMatch(/^[ -~]*$/);
      }
      expect(grblOffset(lines).every(Number.isFinite)).toBe(true);
      expect(Math.min(grblProfile(lines).bufferBytes, marlinProfile(lines).bufferBytes)).toBeGreaterThan(0);
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it.each(FIRMWARES)(
    'of any bytes never hang a cycle on %s, nor make it log a pick that was not made',
    async (firmware) => {
      const parameters = parametersFor(firmware);
      const plan = planField({ points: CROSSING }, parameters);
      const property = fc.asyncProperty(chunks, fc.integer({ min: 0, max: 1000 }), async (pieces, moment) => {
        const rig = new Rig(parameters);
        const { result } = await rig.start(plan);
        await rig.pass(moment / 100);
        for (const piece of pieces) rig.arms[0].board.transmit(piece);
        for (const index of (await rig.run(result)).picked) expect(rig.judge.fullPicks[index]).toBe(1);
        expect([...rig.judge.breaches]).toEqual([]);
      });
      await fc.assert(property, { seed: 2, numRuns: 25 });
    },
  );

  it("are read as Grbl's and grblHAL's reports mean them", () => {
    expect(parseGrblReply('<Hold:1|WPos:1.000,-2.500,3.000,9.000|Bf:99,1020|WCO:0.000,5.000,0.000,0.000>')).toEqual({
      kind: 'status',
      state: 'Hold:1',
      position: [1, -2.5, 3],
      isMachinePosition: false,
      offset: [0, 5, 0],
    });
    expect(parseGrblReply('<Idle|MPos:1.000,2.000>').kind).toBe('noise');
    expect(parseGrblReply("\xff\xfeGrblHAL 1.1f ['$' or '$HELP' for help]").kind).toBe('banner');
    expect(grblOffset(['[G54:1.000,2.000,3.000]', '[G92:0.500,0.000,0.000]', '[TLO:-1.000]'])).toEqual([1.5, 2, 2]);
    expect(grblProfile(['[OPT:VNML+,100,1024,3,0]']).bufferBytes).toBe(1024);
    expect(grblProfile(['[OPT:V]']).bufferBytes).toBe(128);
    expect(describeError(22)).toBe('error:22 (no feed rate is set)');
    expect(describeAlarm(1)).toBe('ALARM:1 (a limit switch tripped)');
  });

  it("are read as Marlin's mean them", () => {
    expect(numberedLine(3, 'T0')).toBe('N3 T0*57\n');
    const kinds = [
      'ok N10 P15 B3',
      'echo:busy: processing',
      'echo:busy: paused for user',
      'echo:Home XYZ First',
      'wait',
    ];
    expect(kinds.map((line) => parseMarlinReply(line).kind)).toEqual(['ok', 'busy', 'halt', 'halt', 'message']);
    const said = [
      'echo:  M203 X300.00 Y200.00 Z5.00 E25.00',
      'echo:  M201 X500.00 Y500.00 Z100.00',
      'echo: M204 P1 R1 T400.00',
    ];
    expect(marlinProfile([...said, 'echo:  Min:  X-5.00 Y0.00 Z0.00   Max:  X200.00 Y210.00 Z220.00'])).toMatchObject({
      maxSpeed: [300, 200, 5],
      acceleration: [400, 400, 100],
      travel: [205, 210, 220],
    });
  });
});

describe('streaming', () => {
  it('never overflows a receive buffer, whatever the lines, the speed and the baud rate', async () => {
    const move = fc.tuple(fc.integer({ min: 1, max: 4000 }), fc.integer({ min: 0, max: 6 }), fc.boolean());
    const moves = fc.array(move, { minLength: 30, maxLength: 200 });
    const setups = fc.tuple(fc.constantFrom(...FIRMWARES), fc.constantFrom(19200, 115200, 4000000));
    const property = fc.asyncProperty(setups, moves, fc.boolean(), async ([firmware, baud], steps, isStraight) => {
      let x = 0;
      const gcode = steps.map(([length, digits, hasFeed], i) => {
        const words = [(x += length / 1000), isStraight ? 600 : 600 + (i % 2), 1000].map((v) => v.toFixed(digits));
        return `G1 X${words[0]} Y${words[1]} Z${words[2]}${hasFeed || i === 0 ? ' F3000.000000' : ''}`;
      });
      const rig = new Rig(parametersFor(firmware, { 'arm.left.baud': baud }), []);
      const { outcome } = await rig.cycle(planOfMoves(rig.parameters, gcode));
      expect([outcome, rig.arms[0].board.overflowed]).toEqual(['finished', 0]);
    });
    await fc.assert(property, { seed: 3, numRuns: 60 });
  });

  it('is judged by boards that do lose what their buffer cannot hold', () => {
    for (const firmware of FIRMWARES) {
      const [{ board }] = new Rig(parametersFor(firmware)).arms;
      board.receive(`G4 P1\n${'G1 X1 Y600 Z1000 F600\n'.repeat(60)}`);
      expect(board.overflowed).toBeGreaterThan(0);
    }
  });

  it('is judged over a cable that keeps lines in order, even if time slips while they are sent', async () => {
    const clock = new VirtualClock();
    let slip = 1;
    const slipping = { now: () => clock.now(), after: (seconds, action) => clock.after(seconds + (slip /= 2), action) };
    const { board, cable } = simulateArm(parametersFor('grbl'), 'left', slipping);
    let received = '';
    board.receive = (line) => void (received += line);
    (await cable.port({ data() {}, closed() {} })).write('G4 P0\n$G\n');
    await clock.run(sleep(clock, 2));
    expect(received).toBe('G4 P0\n$G\n');
  });

  it('keeps so few bytes on their way that a hold gets through within 20 ms', () => {
    expect(((windowOf(1024, 115200) + 1) * 10) / 115200).toBeLessThan(0.02);
    expect(windowOf(128, 4000000)).toBe(127);
  });

  it('adds under 1% to the planned cycle at 115200 baud', async () => {
    const parameters = parametersFor('grblhal');
    const plan = planField({ points: CROSSING }, parameters);
    const { seconds } = await new Rig(parameters).cycle(plan);
    expect(seconds / plan.cycle_time).toBeGreaterThan(1);
    expect(seconds / plan.cycle_time).toBeLessThan(1.01);
  });
});
