import { InputError } from '../../../model/errors.js';
import { quoted } from '../../../model/text.js';
import { areDefaultNames, areNotXyz, namesAnAxis } from '../axis-names.js';
import type { ColumnChoice } from '../column-choice.js';
import type { Intake } from '../intake.js';
import { atLine, lineError, type TextLine } from '../lines.js';
import { numberIn } from '../numbers.js';
import { isUnitWord } from '../units.js';
import {
  areRowNumbers,
  cellsOf,
  delimiterOfRow,
  DELIMITERS,
  filledCells,
  HEADER_DELIMITERS,
  isComment,
  isData,
  isEmptyRow,
  isNumber,
  isWhole,
  tripleStarts,
  withoutCommentMark,
} from './cells.js';
import { haveMarkedLabels, isCountLine, layoutBelow, LINES_TO_SEARCH, type Layout } from './layout.js';

// Tables with no header that names x, y and z.

type TableRows = readonly (readonly string[])[];

const valueOf = (cell = ''): number => numberIn(cell) ?? NaN;
const areMost = (rows: TableRows, isSo: (values: number[]) => boolean): boolean =>
  rows.filter((row) => isSo(row.map(valueOf))).length > rows.length / 2;

const defaultNamesIn = (line?: TextLine): string[] | undefined =>
  HEADER_DELIMITERS.map((mark) => filledCells(withoutCommentMark(line?.text ?? ''), mark)).find((cells) =>
    areDefaultNames(cells[0] ? cells : cells.slice(1)),
  );

const headerError = ({ number }: TextLine, names: readonly string[], columns: ColumnChoice): Error =>
  lineError(number, `the header ${columns.missing(names, 'columns')}`);

/** Refuses to pass over a line that is no title, but a header or a row with a fault. */
function checkTitle(line: TextLine, columns: ColumnChoice, width: number): void {
  if (/^\s*1(\.0)?e[+-]\d+\s*\*\s*$/i.test(line.text))
    throw lineError(line.number, `${quoted(line.text.trim())} is MATLAB's display scale; save with writematrix`);
  for (const delimiter of DELIMITERS) {
    const cells = cellsOf(withoutCommentMark(line.text), delimiter);
    const [filled, numbers] = [cells.filter(Boolean), cells.filter(isNumber)];
    const fractions = numbers.filter((cell) => !isWhole(cell));
    const isLikeRow =
      numbers.length > Math.max(1, filled.length / 2) || fractions.length > 1 || fractions.includes(cells[0]);
    if (
      isLikeRow &&
      (cells.length === width || (filled.length <= 4 && numbers.length >= Math.max(2, filled.length - 1)))
    )
      throw lineError(line.number, `${quoted(line.text)} does not hold the three numbers x, y and z`);
    if (!columns.positions && cells.filter(namesAnAxis).length > 1) throw headerError(line, filled, columns);
  }
}

/**
 * The line's words as column names, if it has one for each column; R omits the first. In a comment, or split by blanks,
 * they may just be prose.
 */
function namesIn(
  line: TextLine,
  width: number,
  delimiter: string,
): { line: TextLine; names: string[]; isSure: boolean }[] {
  const { text } = line;
  const isQuoted = /^\s*"/.test(text);
  const names = [delimiter, ...HEADER_DELIMITERS]
    .map((mark) => filledCells(withoutCommentMark(text), mark))
    .map((cells) => (isQuoted && cells.length === width - 1 ? ['', ...cells] : cells))
    .find((cells) => cells.length === width && !cells.some(isNumber));
  const isSetOut = !isComment(text) && (isQuoted || (delimiter !== ' ' && text.includes(delimiter)));
  return names ? [{ line, names, isSure: isSetOut || areNotXyz(names) }] : [];
}

/** Whether the row is a class followed by a normalised box that lies within the picture. */
const isYoloLabel = ([kind, x, y, w, h, ...rest]: number[]): boolean =>
  Number.isInteger(kind) &&
  rest.length < 2 &&
  w * h > 0 &&
  Math.max(Math.abs(x - 0.5) + w / 2, Math.abs(y - 0.5) + h / 2) < 0.501;

/**
 * Whether column `x` is really a score. The flowers' y would then be read as z, and leave the reach both above and
 * below, as no crop does. A few flowers that are too high or low prove nothing. Obstacles are not tested, since they
 * may stand at any height.
 */
function startsWithScore(rows: TableRows, x: number, intake: Intake): boolean {
  const values = rows.map((row) => row.slice(x, x + 4).map(valueOf)).filter((row) => row.every(Number.isFinite));
  const isScored = ([score, ...point]: number[]): boolean => score >= 0 && score <= 1 && intake.isInReach(point);
  if (!intake.options.takesFrames || !values.every(isScored)) return false;
  const missed = values.filter((row) => !intake.isInReach(row));
  const high = missed.filter((row) => intake.wouldMatter(row)).length;
  if (missed.length > 0)
    intake.note(`more of its points would be in reach with ${intake.columns.option} ${x + 2},${x + 3},${x + 4}`);
  return missed.length >= Math.max(4, values.length / 5) && high > 0 && high < missed.length;
}

/** The column of x: the first of three adjacent numbers, after any row number. Throws if the rows make that doubtful. */
function columnOfX(rows: TableRows, from: number, delimiter: string, intake: Intake): number {
  const [{ wayOut }, width] = [intake.columns, rows[0].length];
  if (delimiter === ' ' && areMost(rows, isYoloLabel))
    throw new InputError(`it looks like YOLO labels; add --depth and --camera-info, or if it holds points, ${wayOut}`);
  const column = (at: number): string[] => rows.map((row) => row[at]).filter((cell) => !isNaN(valueOf(cell)));
  const starts = tripleStarts(rows[0]).filter((at) => at >= from);
  if (starts[1] === starts[0] + 1 && rows.length > 2 && areRowNumbers(column(starts[0]))) starts.shift();
  const [x, ...others] = starts;
  if (x === undefined) throw new InputError('it has only two numbers after its row number; add z');

  const isWholeAt = (at: number): boolean => column(at).every(isWhole);
  const isPoint = (at: number): boolean =>
    isWholeAt(at) === isWholeAt(0) && intake.wouldMatter(column(at).map(valueOf));
  const areNear = (at: number): boolean => areMost(rows, (row) => intake.wouldMatter(row.slice(at)));
  // A fourth row may be all ones, as in homogeneous coordinates.
  const isFlat = width > 3 && (rows.length === 3 || (rows.length === 4 && rows[3].every((cell) => +cell === 1)));
  const mayRunDown = isFlat && rows[0].every((_, at) => isPoint(at));
  // Up to six columns may still be one point per row, with scores or a colour.
  const runsDown = mayRunDown && (width > 6 || rows.length === 4 || !areNear(x));
  if (runsDown || rows.filter(([label]) => namesAnAxis(label)).length >= 3)
    throw new InputError(`it may hold a point in each column; transpose it, or if each row is a point, ${wayOut}`);
  if (mayRunDown) intake.note('each row is read as a point; if each column is one, transpose it');
  // `ros2 topic echo --csv` runs a stamp, a frame and all the points of a message together.
  if (width > 10 && (rows.length === 1 || /^\d+,\d+,[a-z_/]/i.test(rows[0].join())))
    throw new InputError(
      `a row may hold many points; echo with --full-length and no --csv, or if it holds one, ${wayOut}`,
    );

  // A single row has no span, so its distance from zero stands in.
  const spanOf = (at: number, values = [...column(at).map(valueOf), ...(rows.length > 1 ? [] : [0])]): number =>
    Math.max(...values) - Math.min(...values);
  // An id column holds whole numbers where y does not, or varies far less than y. Between commas, a whole number may
  // also be the first half of 0,5.
  const isSteady = (rows.length > 1 ? 4 : 20) * spanOf(x) <= Math.max(spanOf(x + 1), spanOf(x + 2));
  const isUnlikeY = !isWholeAt(x + 1) || (areNear(x + 1) && isSteady);
  const mayBeId =
    others[0] === x + 1 &&
    (isWholeAt(x) || areRowNumbers(column(x))) &&
    (isUnlikeY || (delimiter === ',' && width >= 6 && !areNear(x)));
  const doubt = `cannot tell which of the ${width} columns are x, y and z; add a header row, or ${wayOut}`;
  // The last case is a first row whose x is malformed, which would shift the columns by one.
  if (
    mayBeId ||
    (others[0] === x + 1 && startsWithScore(rows, x, intake)) ||
    (x > from && !isNumber(rows[0][x - 1]) && !isWholeAt(x - 1) && column(x - 1).length === rows.length - 1)
  )
    throw new InputError(doubt);
  if (others.some(areNear)) intake.requireAnyNear(doubt);
  return x;
}

/** Takes the columns that the user chose by number, or else the first that make a point. Undefined if it has no rows. */
export function unnamedLayout(lines: readonly TextLine[], intake: Intake): Layout | undefined {
  const { columns } = intake;
  const { chosen, positions, option } = columns;
  const delimiterOf = ({ text }: TextLine): string | undefined =>
    positions
      ? DELIMITERS.find((mark) => positions.every((at) => isNumber(cellsOf(text, mark)[at])))
      : delimiterOfRow(text);
  const numeric = lines.filter(delimiterOf);
  if (defaultNamesIn(numeric[0])) {
    const { number, text } = numeric.shift() as TextLine;
    intake.note(`line ${number}: ${quoted(text)} is taken for the header that pandas writes, not for a point`);
  }
  const hasMarkedLabels = haveMarkedLabels(numeric);
  const top = numeric.find(({ text }) => isData(text, hasMarkedLabels));
  const delimiter = (top && delimiterOf(top)) ?? ',';
  const remarks = lines.slice(0, top && lines.indexOf(top));
  const rows = lines
    .slice(remarks.length)
    .flatMap(({ text }) => (isData(text, hasMarkedLabels) ? [filledCells(text, delimiter)] : []));
  const width = rows[0]?.length;
  const titles = remarks.filter((line) => isData(line.text, hasMarkedLabels) && !defaultNamesIn(line));
  if (top || !positions) for (const line of titles) checkTitle(line, columns, width);
  const stray = titles[0] ?? lines[LINES_TO_SEARCH];
  const expected = chosen
    ? `the columns ${chosen.join(', ')} that ${option} asks for`
    : 'a header with x, y and z, or rows of three numbers';
  if (!top && stray) throw lineError(stray.number, `expected ${expected}, but found ${quoted(stray.text)}`);
  if (!top) return undefined;

  // The line above the rows may be a header of other names.
  const isWorded = ({ text }: TextLine): boolean =>
    !isCountLine(text) && !(text.match(/[\p{L}\d]+/gu) ?? []).every(isUnitWord);
  const above = [titles, remarks].flatMap((some) => some.findLast(isWorded) ?? []);
  const defaults = defaultNamesIn(above.at(-1));
  const { line, names, isSure } =
    above.flatMap((each) => (defaults ? [] : namesIn(each, width, delimiter))).at(0) ?? {};
  if (line && names && positions)
    return layoutBelow({ ...columns.require(names, 'columns'), delimiter, names, width }, lines, lines.indexOf(line));
  if (line && names && (isSure || chosen)) throw headerError(line, names, columns);
  if (chosen && !positions)
    throw lineError(top.number, `no header has the names ${chosen.join(', ')}; give ${option} numbers`);

  const from = defaults?.filter(Boolean).length === width - 1 ? 1 : 0;
  const x = positions ? 0 : atLine(top.number, () => columnOfX(rows, from, delimiter, intake));
  if (!positions && (width > 3 || (line && isData(line.text))))
    intake.note(`it has no header that names x, y and z, so columns ${x + 1} to ${x + 3} are read as those`);
  // Empty rows below a title only set it apart.
  const isTitled = titles.includes(above.at(-1) as TextLine);
  const end = remarks.findLastIndex(({ text }) => !isCountLine(text) && (isTitled || !isEmptyRow(text)));
  return layoutBelow({ delimiter, width, indices: positions ?? [x, x + 1, x + 2], units: [] }, lines, end);
}
