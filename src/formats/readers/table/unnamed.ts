import { quoted } from '../../../model/text.js';
import { areDefaultNames, namesAnAxis, wordsOfName } from '../axis-names.js';
import type { ColumnChoice } from '../column-choice.js';
import type { Intake } from '../intake.js';
import { atLine, lineError, type Line } from '../lines.js';
import { isUnitWord } from '../units.js';
import {
  cellsOf,
  delimiterOfRow,
  DELIMITERS,
  filledCells,
  HEADER_DELIMITERS,
  isComment,
  isEmptyRow,
  isNumber,
  withoutCommentMark,
} from './cells.js';
import { soleReading } from './guess.js';
import { isCountLine, isRuleLine, layoutBelow, LINES_TO_SEARCH, type Header, type Layout } from './layout.js';

// Tables with no header that names x, y and z.

/** A comment mark with no blank after it may start a label. */
const MARKED_LABEL = /^\s*(#|%|\/\/)(\S|\t)/;
const COLUMN_WORD =
  /^([xyzuvhijk]|id|(east|north)(ing)?|up|height|depth|width|length|elev(ation)?|alt(itude)?|lat(itude|eral)?|long?(itude)?|row|col(umn)?|along|across|forward|left|right|down|range|azimuth|h(ö|oe)he|breite|tiefe|l(ä|ae)nge)$/;

const defaultNamesIn = (text: string): string[] | undefined =>
  HEADER_DELIMITERS.map((mark) => filledCells(withoutCommentMark(text), mark)).find((cells) =>
    areDefaultNames(cells[0] ? cells : cells.slice(1)),
  );

const isUnitRow = (text: string): boolean => text.match(/[\p{L}\d]+/gu)?.every(isUnitWord) ?? false;

const headerError = ({ number }: Line, names: readonly string[], columns: ColumnChoice): Error =>
  lineError(number, `the header ${columns.missing(names, 'columns')}`);

/** Refuses to pass over a line that is no title, but a header or a row with a fault. */
function checkTitle(line: Line, columns: ColumnChoice, rows?: { delimiter: string; width: number }): void {
  if (/^\s*1(\.0)?e[+-]\d+\s*\*\s*$/i.test(line.text))
    throw lineError(line.number, `${quoted(line.text.trim())} is MATLAB's display scale; save with writematrix`);
  for (const delimiter of DELIMITERS) {
    const cells = filledCells(line.text, delimiter);
    const numbers = cells.filter(isNumber);
    const isAsWide = delimiter === rows?.delimiter && cellsOf(line.text, delimiter).length === rows.width;
    const fractions = numbers.filter((cell) => /\d[.,]\d/.test(cell));
    const isLikeRows = numbers.length > cells.length / 2 || fractions.length > 1 || fractions.includes(cells[0]);
    const isRow = (cells.length <= 4 && numbers.length >= Math.max(2, cells.length - 1)) || (isAsWide && isLikeRows);
    if (isRow) throw lineError(line.number, `${quoted(line.text)} does not hold the three numbers x, y and z`);
    if (!columns.positions && cells.filter(namesAnAxis).length > 1) throw headerError(line, cells, columns);
  }
}

/** The cells of a line above the rows, if it could be naming their `width` columns. */
function namesIn({ text }: Line, width: number, delimiter: string, isNearest: boolean): string[] | undefined {
  for (const mark of new Set([delimiter, ...HEADER_DELIMITERS])) {
    const names = filledCells(withoutCommentMark(text), mark);
    if (names.length < 3 || isUnitRow(text)) continue;
    const telling = names.filter((name) => wordsOfName(name).some((word) => COLUMN_WORD.test(word)));
    if (telling.length >= Math.max(2, names.length / 2) && !names.some(isNumber)) return names;
    // Any words will do in the place of a header, but a comment is prose unless it is set out as the rows are.
    const isSetOut = mark !== ' ' && names.every((name) => /^\S*( [([].*)?$/.test(name) && !isNumber(name));
    const isAsWide = names.length === width || (names.length === width - 1 && /^\s*"/.test(text));
    const isInPlace = mark === delimiter && !isComment(text) && !(mark === ' ' && names.some(isNumber));
    if (isNearest && isAsWide && (isSetOut || isInPlace)) return names;
  }
  return undefined;
}

/** A header of other names among the titles. It is refused unless the user chose columns by number. */
function otherHeader(
  titles: readonly Line[],
  width: number,
  delimiter: string,
  columns: ColumnChoice,
): { header: Header; line: Line } | undefined {
  const nearest = titles.findLast(
    (line) => !isCountLine(line) && !isRuleLine(line) && !isUnitRow(line.text) && !isComment(line.text),
  );
  for (const line of titles.toReversed()) {
    const found = namesIn(line, width, delimiter, line === nearest || line === titles.at(-1));
    if (!found) continue;
    if (!columns.positions) throw headerError(line, found, columns);
    const names = found.length === width - 1 ? ['', ...found] : found;
    if (names.length === width)
      return { header: { ...atLine(line.number, () => columns.require(names, 'columns')), delimiter, names }, line };
  }
  return undefined;
}

/** The first row of numbers. Rows that all start as comments do, such as #1 and #2, have labels. */
function firstRow(lines: readonly Line[], { positions }: ColumnChoice): { at: number; delimiter: string } | undefined {
  const delimiterOf = (text: string): string | undefined =>
    positions
      ? DELIMITERS.find((mark) => positions.every((index) => isNumber(cellsOf(text, mark)[index])))
      : delimiterOfRow(text);
  let labelled: { at: number; delimiter: string } | undefined;
  let hasDefaultNames = false;
  for (const [at, { text }] of lines.slice(0, LINES_TO_SEARCH).entries()) {
    if (!hasDefaultNames && (hasDefaultNames = defaultNamesIn(text) !== undefined)) continue;
    const delimiter = delimiterOf(text);
    if (!delimiter) continue;
    if (!isComment(text)) {
      const isAlike = (other: Line): boolean =>
        cellsOf(other.text, delimiter).length === cellsOf(text, delimiter).length;
      return labelled?.delimiter === delimiter && isAlike(lines[labelled.at]) ? labelled : { at, delimiter };
    }
    if (MARKED_LABEL.test(text)) labelled ??= { at, delimiter };
  }
  return labelled;
}

function noRows(lines: readonly Line[], columns: ColumnChoice): undefined {
  const stray = lines.find(({ text }) => !isComment(text) && !isEmptyRow(text) && !defaultNamesIn(text));
  if (!stray && lines.length <= LINES_TO_SEARCH) return undefined;
  const { number, text } = stray ?? lines[LINES_TO_SEARCH];
  const expected = columns.chosen
    ? `the columns ${columns.chosen.join(', ')} that ${columns.option} asks for`
    : 'a header with x, y and z, or rows of three numbers';
  throw lineError(number, `expected ${expected}, but found ${quoted(text)}`);
}

/** Takes the columns that the user chose by number, or else the only ones that make sense. Undefined if it has no rows. */
export function unnamedLayout(lines: readonly Line[], intake: Intake): Layout | undefined {
  const { columns } = intake;
  const { chosen, positions } = columns;
  const found = firstRow(lines, columns);
  const remarks = lines.slice(0, found?.at ?? (positions ? 0 : LINES_TO_SEARCH));
  const titles = remarks.filter(({ text }) => !isEmptyRow(text));
  const hasLabels = found !== undefined && isComment(lines[found.at].text);
  const shape = found && { delimiter: found.delimiter, width: cellsOf(lines[found.at].text, found.delimiter).length };
  const isProse = (text: string): boolean => isComment(text) && !(hasLabels && MARKED_LABEL.test(text));
  for (const line of titles) if (!isProse(line.text) && !defaultNamesIn(line.text)) checkTitle(line, columns, shape);
  if (!found) return noRows(lines, columns);

  const { at, delimiter } = found;
  const rows = lines
    .slice(at)
    .filter(({ text }) => !isEmptyRow(text) && (!isComment(text) || (hasLabels && delimiterOfRow(text))))
    .map(({ text }) => filledCells(text, delimiter));
  const width = rows[0].length;
  const defaultsAt = titles.findLastIndex(({ text }) => defaultNamesIn(text));
  const defaults = defaultsAt < 0 ? undefined : defaultNamesIn(titles[defaultsAt].text);
  if (defaults && chosen && !positions) throw headerError(titles[defaultsAt], defaults, columns);
  const other = otherHeader(titles.slice(defaultsAt + 1), width, delimiter, columns);
  if (other) return layoutBelow(other.header, lines, lines.indexOf(other.line));
  if (chosen && !positions)
    throw lineError(lines[at].number, `no header has the names ${chosen.join(', ')}; give ${columns.option} numbers`);

  const last = titles.at(-1);
  const isBelowDefaults = defaults !== undefined && defaultsAt === titles.length - 1;
  if (last && isBelowDefaults && delimiterOfRow(last.text) && !isComment(last.text))
    intake.note(
      `line ${last.number}: ${quoted(last.text)} is taken for the header that pandas writes, not for a point`,
    );
  const hasIndex = defaults !== undefined && defaults.filter(Boolean).length === width - 1;
  const start = positions ? 0 : atLine(lines[at].number, () => soleReading(rows, hasIndex ? 1 : 0, delimiter, intake));
  // Empty rows below a title only set it apart.
  const first = last && !isBelowDefaults && !isComment(last.text) ? at : lines.indexOf(last as Line) + 1;
  const countLine = last && isCountLine(last) ? last : undefined;
  const indices = positions ?? [start, start + 1, start + 2];
  return { delimiter, width, first: lines[first], indices, units: [], remarks, countLine };
}
