import type { Point } from '../../model/geometry.js';

export const UNDECLARED = 'any';
const NUMBER = String.raw`(-?\d{1,6}(?:\.\d{1,4})?)`;
const AXIS_WORDS = new RegExp(`^X${NUMBER} Y${NUMBER} Z${NUMBER}$`);

/** The millimetres of a `work_offset` parameter, unless it leaves the offset open. */
export function declaredOffset(text: string): Point | undefined {
  const match = AXIS_WORDS.exec(text);
  return match ? [Number(match[1]), Number(match[2]), Number(match[3])] : undefined;
}

export const offsetText = (offset: Point): string =>
  offset.map((value, axis) => `${'XYZ'[axis]}${+value.toFixed(3) + 0}`).join(' ');

export const workOffsetProblem = (text: string): string | undefined =>
  text === UNDECLARED || declaredOffset(text)
    ? undefined
    : `must be ${UNDECLARED}, or millimetres such as X0 Y-12.5 Z0`;
