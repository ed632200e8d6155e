import fc from 'fast-check';
import { expect, it } from 'vitest';
import { moveLine } from '../../src/gcode/move-line.js';

it('writes each number as JavaScript would, with no sign on zero', () => {
  const units = fc.oneof(
    fc.integer(),
    fc.integer({ min: -20, max: 20 }).map((tens) => tens * 500),
    fc.constant(-0),
  );
  fc.assert(
    fc.property(units, units, units, fc.constantFrom(3, 4), (x, y, z, decimals) => {
      const scale = 10 ** decimals;
      expect(moveLine([x, y, z], decimals)).toBe(`G1 X${x / scale} Y${y / scale} Z${z / scale}`);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
