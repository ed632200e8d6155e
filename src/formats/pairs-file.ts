import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import { decodeText } from './decode-text.js';
import { inFile, MEGABYTE, readInput } from './input-file.js';
import { findAxes, type Axes } from './readers/axis-names.js';
import { DecimalMarks } from './readers/numbers.js';
import { namedLayout, topOf, type Layout } from './readers/table/layout.js';
import { eachDataRow, valueIn } from './readers/table/rows.js';
import { PER_METRE } from './readers/units.js';

export const PAIRS_HEADER = 'cam_x,cam_y,cam_z,robot_x,robot_y,robot_z';
const SIDES = [/^\W*cam(era)?/i, /^\W*robot/i];

export interface PairRow {
  readonly line: number;
  /** In metres where the file states a unit. A missing value is NaN. */
  readonly camera: Point;
  readonly robot: Point;
}

function pairAxes(names: readonly string[]): Axes | undefined {
  const sides = SIDES.map((side) => findAxes(names.map((name) => (side.test(name) ? name.replace(side, '') : ''))));
  const [camera, robot] = sides;
  return (
    camera && robot && { indices: [...camera.indices, ...robot.indices], units: [...camera.units, ...robot.units] }
  );
}

function pairLayout(text: string): Layout {
  const layout = namedLayout(topOf(text), pairAxes);
  if (layout) return layout;
  throw new InputError(`it needs a header with the columns ${PAIRS_HEADER}`);
}

/** Reads a table of calibration pairs. */
export function readPairsFile(path: string): PairRow[] {
  const bytes = readInput(path, MEGABYTE);
  try {
    const text = decodeText(bytes);
    const layout = pairLayout(text);
    const { indices, units, names = [], delimiter } = layout;
    const marks = new DecimalMarks();
    const rows: PairRow[] = [];
    const row = (cells: string[], line: number): void => {
      const [a, b, c, x, y, z] = indices.map(
        (index, k) => valueIn(cells[index], names[index], line, marks) / PER_METRE[units[k] ?? 'm'],
      );
      rows.push({ line, camera: [a, b, c], robot: [x, y, z] });
    };
    eachDataRow(text, layout, { row });
    marks.check(units.every((unit) => (unit ?? 'm') === 'm') ? '.,' : delimiter === ';' ? '' : '.');
    return rows;
  } catch (error) {
    throw inFile(path, error);
  }
}

export const pairsText = (pairs: readonly Omit<PairRow, 'line'>[]): string =>
  [
    PAIRS_HEADER,
    ...pairs.map(({ camera, robot }) => [...camera, ...robot].map((value) => value.toFixed(5)).join()),
    '',
  ].join('\n');
