import type { Robot } from '../model/robot.js';
import { DIALECTS, MAX_LINE_LENGTH } from './dialect.js';

/** Coordinates are the controller's own, in millimetres; feed is in millimetres a minute. */
type Instruction =
  | { readonly kind: 'move'; readonly x?: number; readonly y?: number; readonly z?: number; readonly feed?: number }
  | { readonly kind: 'dwell'; readonly seconds: number }
  | { readonly kind: 'tool' };

const UNSIGNED = String.raw`\d{1,9}(?:\.\d{1,6})?`;
const MOVE = new RegExp(
  `^G1${['X', 'Y', 'Z'].map((axis) => `(?: ${axis}(-?${UNSIGNED}))?`).join('')}(?: F(${UNSIGNED}))?$`,
);
const DWELL = new RegExp(`^G4 P(${UNSIGNED})$`);

const numberOf = (word: string | undefined): number | undefined => (word === undefined ? undefined : Number(word));

type Reader = Pick<Robot, 'dialect' | 'toolOn' | 'toolOff'>;

/** The lines that parseLine accepts, worded for an error message. */
export function acceptedLines({ dialect, toolOn, toolOff }: Reader): string {
  const others = new Set([DIALECTS[dialect].waitForMotion, ...toolOn, ...toolOff]);
  return `"G1 X Y Z F" (any of the four, in that order), "G4 P", and ${[...others].map((line) => `"${line}"`).join(', ')}, in capitals with single spaces and no comment`;
}

/** Reads a line of the planner's G-code, and gives undefined for any other text. */
export function parseLine(line: string, robot: Reader): Instruction | undefined {
  if (line.length > MAX_LINE_LENGTH) return undefined;
  const move = MOVE.exec(line);
  if (move)
    return { kind: 'move', x: numberOf(move[1]), y: numberOf(move[2]), z: numberOf(move[3]), feed: numberOf(move[4]) };
  const dialect = DIALECTS[robot.dialect];
  const dwell = DWELL.exec(line);
  if (dwell) return { kind: 'dwell', seconds: Number(dwell[1]) / dialect.dwellUnitsPerSecond };
  if (line === dialect.waitForMotion) return { kind: 'dwell', seconds: 0 };
  return robot.toolOn.includes(line) || robot.toolOff.includes(line) ? { kind: 'tool' } : undefined;
}
