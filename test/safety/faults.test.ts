import { describe, expect, it } from 'vitest';
import { resolveParameters } from '../../src/parameters/index.js';
import { verified } from '../../src/safety/verify.js';
import { faultsAfter, goodPlan, parameters } from './plans.js';

describe('the verifier', () => {
  it('passes a safe plan, with or without its field', () => {
    expect(faultsAfter(() => {})).toBe('');
    expect(faultsAfter(({ plan }) => delete plan.field)).toBe('');
  });

  it('times a plan from its G-code', () => {
    // Each of the eight moves loses about 0.2 s to its ramps.
    expect(verified(goodPlan(), parameters).plan.cycle_time).toBeCloseTo(4 * 5.5 + 4 * 5 + 2 * 3 + 8 * 0.2 - 0.055, 2);
  });

  it.each([
    ['a forgotten flower', ({ plan }) => (plan.skipped = []), /flower 2 is picked or skipped 0 times/],
    ['a flower picked and skipped', ({ plan }) => plan.skipped.push({ index: 0, reason: 'x' }), /flower 0 .* 2 times/],
    ['a flower that is not there', ({ plan }) => plan.skipped.push({ index: 7, reason: 'x' }), /flower 7 is not among/],
    ['a skip with no reason', ({ plan }) => (plan.skipped[0].reason = ''), /no reason/],
    ['a short dwell', ({ left }) => (left[0].gcode[3] = 'G4 P2.9'), /stands 2.9 s/],
    ['a dwell with the tool off', ({ left }) => left[0].gcode.splice(2, 3, 'G4 P3', 'M8', 'M9'), /stands 0 s/],
    ['a pick beside the flower', ({ left }) => (left[0].gcode[1] = 'G1 Z501'), /but flower 0 is at \(550, 600, 500\)/],
    ['a tool left on', ({ left }) => left[0].gcode.pop(), /on and off once/],
    ['a move with the tool on', ({ left }) => left[0].gcode.splice(4, 0, 'G1 Z600'), /moves with the tool on/],
    ['a tool with no flower', ({ left }) => left[1].gcode.push('M8'), /no flower to pick/],
    ['a move out of reach', ({ left }) => left[1].gcode.splice(1, 0, 'G1 Y1201'), /leaves its reach at \(550, 1201/],
    ['an end away from home', ({ right }) => right[1].gcode.pop(), /right ends at \(650, 600, 1000\)/],
    ['too high a feed', ({ left }) => left[1].gcode.unshift('G1 F6100'), /over the speed/],
    ['no feed', ({ left }) => (left[0].gcode[0] = 'G1 X550'), /no feed rate/],
    [
      'a pass over a skipped head',
      ({ left }) => (left[1].gcode = ['G1 Z929', 'G1 X0', 'G1 Z1000']),
      /head at \(300, 600, 900\)/,
    ],
    ['a slanted stroke', ({ right }) => right[1].gcode.shift(), /too low over the head at \(650, 600, 500\)/],
    ['a stroke under the flower', ({ left }) => left[1].gcode.unshift('G1 Z490'), /too low/],
    ['a pass through an obstacle', ({ plan }) => (plan.field.obstacles = [[0.1, 0.635, 0.99, 0.007]]), /too low/],
    ['a missing wait', ({ right }) => (right[0].after = []), /left step 0 and right step 0 can come within 100.0 mm/],
    ['a wait for too early a step', ({ right }) => (right[0].after[0].step = 0), /left after step 0 and right step 0/],
    [
      'a wait that is only a dwell',
      ({ right }) => Object.assign(right[0], { after: [] }).gcode.unshift('G4 P600'),
      /can come within/,
    ],
    [
      'a deadlock',
      ({ left }) => left[1].after.push({ arm: 'right', step: 0 }),
      /deadlock: left step 1 and right step 0/,
    ],
    ['a wait for no step', ({ right }) => (right[0].after[0].step = 2), /step 2, which does not exist/],
    ['an arm that we lack', ({ plan }) => (plan.arms[0].name = 'third'), /for the arms "third"/],
    ['an arm given twice', ({ plan }) => plan.arms.push(plan.arms[0]), /for the arms/],
    ['another frame', ({ plan }) => (plan.frame_id = 'map'), /frame_id is "map"/],
    ['another robot', ({ plan }) => (plan.robot = { min_separation: 0.1 }), /min_separation is 0.1, ours is 0.15/],
  ])('rejects %s', (_, damage, fault) => {
    expect(faultsAfter(damage)).toMatch(fault);
  });

  it.each([
    'G0 X10',
    'G91',
    'G20',
    '$H',
    'M3',
    '',
    'G1 X10\n',
    'G1 X10\nG0 X900',
    'G1 X10 !',
    'G1 X1e3',
    'G1 X10 ; hi',
    'G4 P-1',
    '\x18',
  ])('rejects the line %j', (line) =>
    expect(faultsAfter(({ left }) => left[1].gcode.push(line))).toMatch(/not a line that the planner writes/),
  );

  it('rejects an output that would switch before the arm arrives', () => {
    const robot = resolveParameters({ tool_on: 'M64 P0', tool_off: 'M65 P0' });
    const rewire = ({ left, right }) =>
      [left, right].forEach(([step]) => step.gcode.splice(2, 3, 'M64 P0', 'G4 P3', 'M65 P0'));
    expect(faultsAfter(rewire, robot)).toMatch(/before it has arrived/);
  });

  it("rejects Grbl's dwell on Marlin, where it would last milliseconds", () => {
    expect(faultsAfter(() => {}, resolveParameters({ dialect: 'marlin' }))).toMatch(/stands 0.003 s/);
  });

  it('discards a plan of our own that fails', () => {
    expect(() => verified({ ...goodPlan(), skipped: [{ index: 0, reason: 'x' }] }, parameters)).toThrow(
      /failed verification/,
    );
  });
});
