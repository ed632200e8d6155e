import { InputError } from '../../../model/errors.js';
import { namesAnAxis } from '../axis-names.js';
import type { Intake } from '../intake.js';
import { numberIn } from '../numbers.js';
import { areRowNumbers, isNumber, isWhole, tripleStarts } from './cells.js';

type Rows = readonly (readonly string[])[];

const valueOf = (cell: string | undefined): number => numberIn(cell ?? '') ?? NaN;
const columnOf = (rows: Rows, at: number): string[] =>
  rows.map((row) => row[at]).filter((cell) => !isNaN(valueOf(cell)));
const isWholeColumn = (rows: Rows, at: number): boolean => columnOf(rows, at).every(isWhole);
const isConstant = (rows: Rows, at: number): boolean => rows.length > 2 && new Set(columnOf(rows, at)).size === 1;
const triplesAt = (rows: Rows, start: number): string[][] => rows.map((row) => row.slice(start, start + 3));

const shareNearArms = (triples: Rows, intake: Intake): number =>
  triples.filter(([x, y, z]) => intake.wouldMatter(valueOf(x), valueOf(y), valueOf(z))).length / triples.length;

/** Whether the rows end in a normal or a quaternion, from column `at` on. */
function endsInDirection(rows: Rows, at: number): boolean {
  const size = rows[0].length - at;
  const lengths = rows.map((row) => Math.hypot(...row.slice(at).map(valueOf)));
  return (size === 3 || size === 4) && lengths.every((length) => !(Math.abs(length - 1) > 0.01));
}

/** MATLAB and numpy often hold a point in each column, perhaps above a row of ones. */
function mayBeTransposed(rows: Rows, shareAsRows: number, intake: Intake): boolean {
  if (rows.filter(([label]) => namesAnAxis(label)).length >= 3) return true;
  const isHomogeneous = rows.length === 4 && rows[3].every((cell) => valueOf(cell) === 1);
  if ((rows.length !== 3 && !isHomogeneous) || rows[0].length < 4 || !rows[0].every(isNumber)) return false;
  const columns = rows[0].map((_, at) => rows.map((row) => row[at]));
  const share = shareNearArms(columns, intake);
  return share > 0 && share >= shareAsRows;
}

/**
 * The column of x in rows that have no header, from column `from` on. It is that of the first three numbers after any
 * row number, unless the first could be an id, or three other columns would make as good a point.
 */
export function soleReading(rows: Rows, from: number, delimiter: string, intake: Intake): number {
  const { option, wayOut } = intake.columns;
  const width = rows[0].length;
  const starts = tripleStarts(rows[0]).filter((at) => at >= from);
  const labels = columnOf(rows, starts[0]);
  if (starts[1] === starts[0] + 1 && labels.length > 2 && areRowNumbers(labels)) starts.shift();
  const [start, ...others] = starts;
  if (start === undefined) throw new InputError('it has only two numbers after its row number; add z');

  const share = shareNearArms(triplesAt(rows, start), intake);
  if (mayBeTransposed(rows, share, intake))
    throw new InputError(
      `it may hold a point in each column; save it transposed, or if each row is a point, choose x, y and z with ${option}`,
    );
  const hasFractions = [0, 1, 2].some((k) => !isWholeColumn(rows, start + k));
  const isPlain = [0, 1, 2].every((k) => !isConstant(rows, start + k));
  /** Classes, colours and a score that never changes are no coordinates. */
  const isOtherQuantity = (at: number): boolean =>
    at > start + 2 && ((hasFractions && isWholeColumn(rows, at)) || (isPlain && isConstant(rows, at)));
  const isRival = (other: number): boolean =>
    ![other, other + 1, other + 2].some(isOtherQuantity) && shareNearArms(triplesAt(rows, other), intake) > share / 2;
  // Whole numbers between commas may also be halves of numbers with a decimal comma.
  const mayBeId =
    others[0] === start + 1 &&
    isWholeColumn(rows, start) &&
    (!isWholeColumn(rows, start + 1) || (delimiter === ',' && width >= 6));
  if (mayBeId || (!endsInDirection(rows, start + 3) && others.some(isRival)))
    throw new InputError(`cannot tell which of the ${width} columns are x, y and z; add a header row, or ${wayOut}`);
  return start;
}
