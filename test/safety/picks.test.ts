import { describe, expect, it } from 'vitest';
import { resolveParameters } from '../../src/parameters/index.js';
import { verifyPlan } from '../../src/safety/verify.js';
import { faultsAfter, parameters, PICK, planOf, step } from './plans.js';

const ABOVE = 'G1 X300 Y600 Z1000 F6000';
const BACK = ['G1 Z1000', 'G1 X0 Y600'];

/** The faults of a plan in which the left arm goes down to one flower and runs these lines. */
const faultsOfPick = (lines, overrides = {}) =>
  verifyPlan(
    planOf({ left: [step([ABOVE, 'G1 Z500', ...lines], [], 0), step(BACK)] }, { points: [[0.3, 0.6, 0.5]] }),
    resolveParameters(overrides),
  );

describe('a pick', () => {
  const TWO_LINES = { tool_on: ['M8', 'M3'], tool_off: ['M5', 'M9'] };
  const OUTPUT = { tool_on: 'M64 P0', tool_off: 'M65 P0' };

  it.each([
    ['in several dwells', ['M8', 'G4 P1', 'G4 P2', 'M9'], {}],
    ['that rounding leaves a hair short', PICK, { pick_time: 3.000001 }],
    ['of ten times pick_time', ['M8', 'G4 P30', 'M9'], {}],
    ['of ten seconds, however short pick_time is', ['M8', 'G4 P10', 'M9'], { pick_time: 0 }],
    ['between long waits with the tool off', ['G4 P90', ...PICK, 'G4 P90'], {}],
    ['followed by its lift', [...PICK, 'G1 Z600'], {}],
    ['with two lines each way', ['M8', 'M3', 'G4 P3', 'M5', 'M9'], TWO_LINES],
    ['by an output, after a wait for the motion', ['G4 P0.01', 'M64 P0', 'G4 P3', 'M65 P0'], OUTPUT],
    ['in milliseconds on Marlin', ['M400', 'M8', 'G4 P3000', 'M9'], { dialect: 'marlin' }],
    ['0.25 mm off the flower', ['G1 Z500.25', ...PICK], {}],
  ])('may be one %s', (_, lines, overrides) => expect(faultsOfPick(lines, overrides)).toEqual([]));

  it.each([
    [['M8', 'G4 P2.999', 'M9'], {}, 'stands 2.999 s on flower 0, not 3 s'],
    [['M8', 'G4 P3000', 'M9'], {}, 'keeps the tool on for 3000 s on flower 0, where pick_time is 3 s'],
    [['M8', 'G4 P30.1', 'M9'], {}, 'keeps the tool on for 30.1 s'],
    [['M8', 'G4 P10.1', 'M9'], { pick_time: 0.5 }, 'keeps the tool on for 10.1 s'],
    [['M8', 'G4 P90', 'M3', 'G4 P3', 'M5', 'M9'], TWO_LINES, 'keeps the tool on for 93 s'],
    [['M8', 'G4 P3', 'M3', 'M5', 'M9'], TWO_LINES, 'stands 0 s'],
    [['M8', 'M3', 'M5', 'G4 P3', 'M9'], TWO_LINES, 'stands 0 s'],
    [['M8', 'M3', 'G4 P3', 'M5', 'G1 Z600', 'M9'], TWO_LINES, 'moves with the tool on'],
    [['M9', 'G4 P3', 'M8'], {}, 'does not switch the tool on and off once'],
    [[...PICK, ...PICK], {}, 'does not switch the tool on and off once'],
    [['G4 P3'], {}, 'does not switch the tool on and off once'],
    [['M64 P0', 'G4 P3', 'M65 P0'], OUTPUT, 'switches the tool before it has arrived'],
    [['G1 Z500.3', ...PICK], {}, 'picks at (300, 600, 500.3) mm, but flower 0 is at (300, 600, 500) mm'],
  ])('may not be %j', (lines, overrides, fault) =>
    expect(faultsOfPick(lines, overrides)).toEqual([expect.stringContaining(`left step 0 ${fault}`)]),
  );

  it('may be a step of its own, even by an output that acts at once', () => {
    const left = [step([ABOVE, 'G1 Z500']), step(['M64 P0', 'G4 P3', 'M65 P0'], [], 0), step(BACK)];
    expect(verifyPlan(planOf({ left }, { points: [[0.3, 0.6, 0.5]] }), resolveParameters(OUTPUT))).toEqual([]);
  });

  it('needs a position', () => {
    expect(faultsAfter(({ plan }) => (plan.field.points[1] = null))).toBe(
      'right step 0 picks flower 1, which has no position',
    );
  });

  it('may not be of a flower that perception ruled out', () => {
    const withholding = (index) => faultsAfter(({ plan }) => (plan.field.withheld = [{ index, reason: 'crossed' }]));
    expect(withholding(2)).toBe('');
    expect(withholding(1)).toBe('right step 0 picks flower 1, which is withheld as crossed');
  });
});

describe('a plan with no field', () => {
  const bare = (left, skipped = []) => verifyPlan({ ...planOf({ left }), skipped, field: undefined }, parameters);

  it('has its flowers where the tool is switched on', () => {
    expect(bare([step([ABOVE, 'G1 Z500', ...PICK, ...BACK], [], 0)])).toEqual([]);
    expect(bare([step([ABOVE, 'G1 Z500', ...PICK], [], 0), step(['G1 X0 Z1000'])])).toEqual([
      'left step 1 passes too low over the head at (300, 600, 500) mm',
    ]);
  });

  it('must still count its flowers from 0, once each', () => {
    const pick = (index) => step([ABOVE, 'G1 Z500', ...PICK, ...BACK], [], index);
    expect(bare([pick(1)], [{ index: 0, reason: 'crowded' }])).toEqual([]);
    expect(bare([pick(1)])).toEqual([
      'flower 1 is not among the 1 points',
      'flower 0 is picked or skipped 0 times',
      'left step 0 picks flower 1, which has no position',
    ]);
    expect(bare([pick(0), step(['G1 Y500', ...PICK, 'G1 Y600'], [], 0)]).join()).toContain(
      'left step 1 picks at (0, 500, 1000) mm, but flower 0 is at (300, 600, 500) mm',
    );
  });

  it('must still switch the tool', () => {
    expect(bare([step(['G4 P3'], [], 0)])).toEqual(['left step 0 does not switch the tool on and off once']);
  });
});
