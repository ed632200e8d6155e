import { InputError } from '../model/errors.js';
import { distance, ORIGIN, toMetres, type Point } from '../model/geometry.js';
import { median } from '../model/statistics.js';
import { decodeText } from './decode-text.js';
import { inFile, MEGABYTE, readInput } from './input-file.js';
import { findAxes, type Axes } from './readers/axis-names.js';
import { atLine } from './readers/lines.js';
import { DecimalMarks } from './readers/numbers.js';
import { heedRemark, unitColumns } from './readers/statements.js';
import { namedLayout, topOf } from './readers/table/layout.js';
import { eachDataRow, usualMarks, valueIn } from './readers/table/rows.js';
import { Scale, unitBySize, type Unit } from './readers/units.js';

export const PAIRS_HEADER = 'cam_x,cam_y,cam_z,robot_x,robot_y,robot_z';
const SIDES = ['camera', 'robot'] as const;
const PREFIXES = [/^\W*cam(era)?/i, /^\W*robot/i];

interface PairRow {
  readonly line: number;
  /** In metres. */
  readonly camera: Point;
  readonly robot: Point;
}

function pairAxes(names: readonly string[]): Axes | undefined {
  const [camera, robot] = PREFIXES.map((side) =>
    findAxes(names.map((name) => (side.test(name) ? name.replace(side, '') : ''))),
  );
  return (
    camera && robot && { indices: [...camera.indices, ...robot.indices], units: [...camera.units, ...robot.units] }
  );
}

function pairsIn(text: string, given: Unit | undefined, note: (message: string) => void): PairRow[] {
  const layout = namedLayout(topOf(text), pairAxes);
  if (!layout) throw new InputError(`it needs a header with the columns ${PAIRS_HEADER}`);
  const { indices, units, names = [] } = layout;
  const marks = new DecimalMarks();
  const sides = SIDES.map((_, k) => {
    const hearer = { scale: new Scale(given, '--units', note), note };
    hearer.scale.name(units.slice(3 * k, 3 * k + 3));
    const plainNames = names.map((name, at) => 'xyz'[indices.indexOf(at) % 3] ?? name);
    return { ...hearer, columns: indices.slice(3 * k, 3 * k + 3), unitOf: unitColumns(plainNames, hearer) };
  });
  const comment = (remark: string, line: number): void =>
    sides.forEach((side) => atLine(line, () => heedRemark(remark, side)));
  let rows: PairRow[] = [];
  const row = (cells: string[], line: number): void => {
    const [camera, robot] = sides.map(({ scale, columns, unitOf }): Point => {
      const [x, y, z] = columns.map((at) => valueIn(cells[at], names[at], line, marks));
      atLine(line, () => (scale.stateForRow(unitOf(cells)), scale.see(x, y, z)));
      return [x / scale.perMetre[0], y / scale.perMetre[1], z / scale.perMetre[2]];
    });
    if ([...camera, ...robot].every(Number.isFinite) && camera.some(Boolean)) rows.push({ line, camera, robot });
    else note(`line ${line} is left out: it lacks a position`);
  };
  for (const { text: remark, number } of layout.remarks) comment(remark, number);
  eachDataRow(text, layout, { row, comment });
  marks.check(
    usualMarks(
      sides.flatMap(({ scale }) => scale.units),
      layout,
    ),
  );

  // There is no reach to check the unit against, so go by size. A wrong guess for just one side makes the fit fail.
  const bySize = SIDES.map((side) => unitBySize(median(rows.map((each) => distance(each[side], ORIGIN)))));
  if (bySize.every((unit) => unit === 'cm') && !given)
    throw new InputError('its numbers are too large for metres; state their unit with --units cm or --units mm');
  for (const side of SIDES.filter((_, k) => bySize[k] !== 'm' && !given)) {
    note(`the ${side}'s columns are too large for metres, and are taken as millimetres`);
    rows = rows.map((each) => ({ ...each, [side]: toMetres(each[side]) }));
  }
  return rows;
}

/** Reads a table of calibration pairs. Its unit is settled as that of a field is. */
export function readPairsFile(path: string, units?: Unit, warn = console.warn): PairRow[] {
  const bytes = readInput(path, MEGABYTE);
  const notes = new Set<string>();
  try {
    return pairsIn(decodeText(bytes), units, (message) => notes.add(message));
  } catch (error) {
    throw inFile(path, error);
  } finally {
    for (const message of notes) warn(`${path}: ${message}`);
  }
}

export const pairsText = (pairs: readonly Omit<PairRow, 'line'>[]): string =>
  [
    PAIRS_HEADER,
    ...pairs.map(({ camera, robot }) => [...camera, ...robot].map((value) => value.toFixed(5)).join()),
    '',
  ].join('\n');
