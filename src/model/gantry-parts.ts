import type { Box, Point } from './geometry.js';

/** The share of the tool's x, y and z by which each part moves. The sleeve is the middle tube of a telescope. */
export const PART_MOTION = {
  beam: [1, 0, 0],
  carriage: [1, 1, 0],
  sleeve: [1, 1, 0.5],
  tool: [1, 1, 1],
} as const satisfies Record<string, Point>;

export type GantryPart = keyof typeof PART_MOTION;
export const PARTS = Object.keys(PART_MOTION) as GantryPart[];

/** In `gantry.parts`, stands for a gantry that is sized from the reach. */
export const SKETCH = 'sketch';

/** Reads one line of `gantry.parts`. */
export function describedPart(line: string): { part: GantryPart | 'frame'; box: Box } | undefined {
  const [name, ...words] = line.trim().split(/[\s,]+/);
  const part = [...PARTS, 'frame' as const].find((known) => known === name);
  const [x0, y0, z0, x1, y1, z1] = words.map(Number);
  const isBox =
    words.length === 6 && words.every((word) => Math.abs(Number(word)) <= 100) && x0 < x1 && y0 < y1 && z0 < z1;
  return part && isBox ? { part, box: { min: [x0, y0, z0], max: [x1, y1, z1] } } : undefined;
}

export function gantryPartsProblem(lines: readonly string[]): string | undefined {
  if (lines.length < 1 || lines.length > 100) return 'must hold 1 to 100 lines';
  const bad = lines.find((line) => line !== SKETCH && !describedPart(line));
  return bad === undefined
    ? undefined
    : `has ${JSON.stringify(bad)}, which is not one of frame, ${PARTS.join(', ')} with a low and a high corner in metres`;
}
