import { describe, expect, it } from 'vitest';
import { resolveParameters } from '../../src/parameters/index.js';
import { verifyPlan } from '../../src/safety/verify.js';
import { parameters, PICK, planOf, step } from './plans.js';

const HOME = 'G1 X0 Y600 Z1000';
const HOUSING = { tool_body: [0, 0.01, 0.06, 0.04] };

const faultsOfMoves = (lines, field?, overrides = {}) =>
  verifyPlan(planOf({ left: [step(['G1 F6000', ...lines])] }, field), resolveParameters(overrides));

describe('reach', () => {
  it.each([
    ['X', -0.25, -0.3],
    ['X', 1050.25, 1050.3],
    ['Y', -0.25, -0.3],
    ['Y', 1200.25, 1200.3],
    ['Z', 299.75, 299.7],
    ['Z', 1000.25, 1000.3],
  ])('lets %s go to %d and not to %d', (axis, inside, outside) => {
    expect(faultsOfMoves([`G1 ${axis}${inside}`, HOME])).toEqual([]);
    expect(faultsOfMoves([`G1 ${axis}${outside}`, HOME])[0]).toMatch(/^left step 0 leaves its reach at/);
  });

  it('holds the end to 0.25 mm of home', () => {
    expect(faultsOfMoves(['G1 Y600.25'])).toEqual([]);
    expect(faultsOfMoves(['G1 Y600.3'])).toEqual(['left ends at (0, 600.3, 1000) mm, not at home']);
  });

  it('holds the feed to the speed, give or take rounding', () => {
    expect(faultsOfMoves(['G1 X9 F6000.6', HOME])).toEqual([]);
    expect(faultsOfMoves(['G1 X9 F6006', HOME])).toEqual([
      'left step 0 moves at 100.1 mm/s, over the speed of 100 mm/s',
    ]);
  });
});

describe('the canopy', () => {
  const head = { points: [[0.3, 0.6, 0.8]] };
  const passing = (y, z) => [`G1 Y${y} Z${z}`, 'G1 X600', 'G1 Z1000', HOME];

  it.each([
    ['over a head', head, {}, [600, 829.75], [600, 829.7]],
    ['beside a head', head, {}, [629.75, 700], [629.7, 700]],
    ['beside an obstacle', { points: [], obstacles: [[0.3, 0.6, 0.8, 0.02]] }, {}, [550.25, 700], [550.3, 700]],
    ['a nozzle over a head', head, HOUSING, [639, 829.75], [639, 829.7]],
    ['a nozzle beside a head', head, HOUSING, [639.75, 800], [639.7, 800]],
    ['a housing over a head', head, HOUSING, [660, 769.75], [660, 769.7]],
    ['a housing beside a head', head, HOUSING, [669.75, 700], [669.7, 700]],
  ])('is held to 0.25 mm: %s', (_, field, robot, clear, low) => {
    expect(faultsOfMoves(passing(...clear), field, robot)).toEqual([]);
    expect(faultsOfMoves(passing(...low), field, robot)).toEqual([
      'left step 0 passes too low over the head at (300, 600, 800) mm',
    ]);
  });

  it('holds an obstacle where clearance_radius is 0', () => {
    const field = { points: [], obstacles: [[0.3, 0.6, 0.8, 0.02]] };
    expect([619, 620].map((y) => faultsOfMoves(passing(y, 700), field, { clearance_radius: 0 }).length)).toEqual([
      1, 0,
    ]);
  });

  it('holds on a slant from the very edge of the reach', () => {
    expect(faultsOfMoves(['G1 X600 Y0', HOME], { points: [[0.3, 0.3, 0.99]] })).toHaveLength(1);
  });

  it('is not blamed on an arm that only stands where it is', () => {
    expect(faultsOfMoves(['G4 P1'], { points: [], obstacles: [[0, 0.6, 1.2, 0]] })).toEqual([]);
  });
});

describe('the exception for a stroke', () => {
  const points = [100, 200, 300, 400].map((x) => [x / 1000, 0.6, 0.5]);
  const pick = (index) => step([`G1 X${100 * (index + 1)} F6000`, 'G1 Z500', ...PICK], [], index);
  const lift = step(['G1 Z1000']);
  /** Picks flowers 0, 1 and 2, and runs these lines between the last two. */
  const faultsWith = (...lines) => {
    const left = [pick(0), lift, pick(1), lift, step(lines), pick(2), lift, step([HOME])];
    return verifyPlan(planOf({ left }, { points }), parameters);
  };
  const tooLow = (x) => [`left step 4 passes too low over the head at (${x}, 600, 500) mm`];

  it('holds over the flower just picked and the next, and no other', () => {
    const dip = (x) => faultsWith(`G1 X${x}`, 'G1 Z510', 'G1 Z1000');
    expect([100, 200, 300, 400].map(dip)).toEqual([tooLow(100), [], [], tooLow(400)]);
  });

  it('moves on with each pick, and not with other steps', () => {
    const left = [
      step([]),
      step([]),
      step(['G1 X200 F6000', 'G1 Z510', 'G1 Z1000']),
      pick(0),
      lift,
      pick(1),
      lift,
      step([HOME]),
    ];
    expect(verifyPlan(planOf({ left }, { points }), parameters)).toEqual([
      'left step 2 passes too low over the head at (200, 600, 500) mm',
    ]);
  });

  it('holds within 0.25 mm of the line above the flower', () => {
    expect(faultsWith('G1 Y600.25', 'G1 Z499.75', 'G1 Z1000', 'G1 Y600')).toEqual([]);
    expect(faultsWith('G1 Y600.3', 'G1 Z510', 'G1 Z1000', 'G1 Y600')).toEqual(tooLow(200));
    expect(faultsWith('G1 Z499.7', 'G1 Z1000')).toEqual(tooLow(200));
  });

  it('needs both ends of a move on that line', () => {
    expect(faultsWith('G1 Z500', 'G1 X210 Z1000')).toEqual(tooLow(200));
    expect(faultsWith('G1 X210', 'G1 X200 Z500', 'G1 Z1000')).toEqual(tooLow(200));
  });

  it('lets an arm that stopped in the canopy lift straight out, and only such an arm', () => {
    const home = [1200, 600, 1000];
    const from = (start, lines) =>
      verifyPlan(planOf({ left: [step([...lines, HOME])] }, { points }), parameters, [start, home]);
    expect(from([200, 600, 505], ['G1 Z1000 F6000'])).toEqual([]);
    expect(from([200, 600, 505], ['G1 Z501 F6000', 'G1 Z1000'])).toHaveLength(1);
    const low = { 'arm.left.home': [0.2, 0.6, 0.505] };
    expect(faultsOfMoves(['G1 Z1000', 'G1 Z505'], { points }, low)).toHaveLength(1);
    expect(verifyPlan(planOf({}), parameters, [[5, 600, 1000], home])).toEqual([
      'left ends at (5, 600, 1000) mm, not at home',
    ]);
  });
});

describe('a stroke onto a flower at (300, 600, 500)', () => {
  /** The other head is given in millimetres from the flower; with a radius it is an obstacle. */
  function faultsBeside([aside, above, radius], overrides) {
    const other = [0.3, (600 + aside) / 1000, (500 + above) / 1000];
    const flower = [0.3, 0.6, 0.5];
    const field =
      radius === undefined ? { points: [flower, other] } : { points: [flower], obstacles: [[...other, radius / 1000]] };
    const left = [step(['G1 X300 F6000']), step(['G1 Z500', ...PICK], [], 0), step(['G1 Z1000', HOME])];
    return verifyPlan(planOf({ left }, field), resolveParameters(overrides));
  }
  const TAPER = { tool_body: [0, 0.005, 0.02, 0.015] };

  it.each([
    ['a taller flower', [0, 200], {}],
    ['an obstacle no more than clearance_height above it', [0, 30.25, 5], {}],
    ['an obstacle just beyond stroke_radius', [14.8, 200, 5], {}],
    ['an obstacle beyond a smaller stroke_radius', [5, 200, 0], { stroke_radius: 0.002 }],
    ['an obstacle that is the flower itself', [0, 9, 5], { clearance_height: 0.005 }],
    ['a taller flower beside the nozzle', [9.75, 20], HOUSING],
    ['a level flower, under the nozzle', [5, 0.25], { ...HOUSING, merge_distance: 0 }],
    ['a second sighting, in the nozzle', [6, 8], HOUSING],
    ['a flower that the housing clears in height', [60, 30.25], HOUSING],
    ['a flower that the housing clears sideways', [69.75, 200], HOUSING],
    ['a flower under the wide part of the nozzle', [12, 20], TAPER],
  ])('may pass %s', (_, other, overrides) => expect(faultsBeside(other, overrides)).toEqual([]));

  const [ROOF, NOZZLE, WIDE] = [
    'passes within stroke_radius of the obstacle',
    'drives the nozzle into the head',
    "brings the tool's housing into the clearance of the head",
  ];
  it.each([
    [ROOF, [0, 200, 0], {}],
    [ROOF, [0, 30.3, 5], {}],
    [ROOF, [14.7, 200, 5], {}],
    [ROOF, [0, 11, 5], { clearance_height: 0.005 }],
    [ROOF, [19.7, 200, 0], { tool_body: [0, 0.01] }],
    [NOZZLE, [9.7, 20], HOUSING],
    [NOZZLE, [12, 20, 3], HOUSING],
    [NOZZLE, [5, 0.3], { ...HOUSING, merge_distance: 0 }],
    [NOZZLE, [12, 21], TAPER],
    [WIDE, [60, 30.3], HOUSING],
    [WIDE, [69.7, 200], HOUSING],
    [WIDE, [75, 200, 10], HOUSING],
    [WIDE, [50, 1], { tool_body: [0, 0, 0.03, 0.04] }],
  ])('is refused where it %s %j', (fault, other, overrides) => {
    const at = `(300, ${600 + other[0]}, ${500 + other[1]}) mm`;
    expect(faultsBeside(other, overrides)).toEqual([`left step 1: the stroke onto flower 0 ${fault} at ${at}`]);
  });
});
