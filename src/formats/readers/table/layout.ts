import { quoted } from '../../../model/text.js';
import type { Axes } from '../axis-names.js';
import { atLine, lineError, linesOf, type TextLine } from '../lines.js';
import { unitNamed } from '../units.js';
import {
  areRowNumbers,
  cellsOf,
  delimiterOfRow,
  DELIMITERS,
  filledCells,
  HEADER_DELIMITERS,
  isComment,
  isData,
  isNumber,
  isWhole,
  NOT_BLANK,
  withoutCommentMark,
} from './cells.js';

/** The header, or the first point, must be among this many lines. */
export const LINES_TO_SEARCH = 200;

interface TableHeader extends Axes {
  readonly delimiter: string;
  readonly width: number;
  /** The header's cells, if there is one. */
  readonly names?: readonly string[];
}

export interface Layout extends TableHeader {
  /** The first line below the titles and the header, if there is one. */
  readonly first?: TextLine;
  /** The titles and comments above the rows. */
  readonly remarks: readonly TextLine[];
  /** A line that gives the number of rows, as CloudCompare writes. */
  readonly countLine?: TextLine;
  readonly hasMarkedLabels: boolean;
}

type FindAxes = (names: readonly string[]) => Axes | undefined;

/** The lines from which a table's layout is worked out. */
export function topOf(text: string): TextLine[] {
  const lines: TextLine[] = [];
  for (const line of linesOf(text, undefined, NOT_BLANK)) if (lines.push(line) > LINES_TO_SEARCH) break;
  return lines;
}

/** Whether the text is a row of this table, with numbers for x, y and z. */
export function fits(text: string, { delimiter, indices, width }: TableHeader): boolean {
  const cells = cellsOf(text, delimiter);
  return cells.length >= width && !cells.slice(width).some(Boolean) && indices.every((at) => isNumber(cells[at]));
}

/**
 * Whether rows start with labels such as #7, which look like comments. That is so only if no plain row starts with a
 * number.
 */
export function haveMarkedLabels(rows: readonly TextLine[]): boolean {
  const plain = rows.filter(({ text }) => !isComment(text));
  if (plain.length === 0) return rows.some(({ text }) => isData(text, true));
  return /^\s*#\d+[\s,;|]/.test(rows[0].text) && !plain.some(({ text }) => /^[\s"]*[-+.\d]/.test(text));
}

export function headerIn(text: string, find: FindAxes): TableHeader | undefined {
  for (const delimiter of HEADER_DELIMITERS) {
    const names = filledCells(withoutCommentMark(text), delimiter);
    const axes = find(names);
    // In "x: 0.2 y: 0.3 z: 0.6" the names label the numbers of one point.
    if (axes && !axes.indices.every((index) => isNumber(names[index + 1]) && !isNumber(names[index])))
      return { ...axes, delimiter, names, width: names.length };
  }
  return undefined;
}

/**
 * Adapts a header to its rows. numpy's header may have another delimiter than the rows, and R and pandas write no
 * header cell for the column of row names.
 */
function fittedToRows(header: TableHeader, rows: readonly TextLine[]): TableHeader {
  const { names = [], indices, width } = header;
  const delimiter = [header.delimiter, ...DELIMITERS].find((delimiter) =>
    fits(rows[0]?.text ?? '', { ...header, delimiter }),
  );
  if (delimiter) return { ...header, delimiter };
  const table = rows.map(({ text }) => cellsOf(text, header.delimiter));
  const isIndex = (k: number): boolean =>
    rows.length > 2 && isWhole(table[k][0]) && !isWhole(table[k][1]) && !(+table[k][0] <= +table[k - 1]?.[0]);
  const isRowName = ([label]: string[], k: number): boolean =>
    !isNumber(label) || /^\s*".*[^"]$/.test(rows[k].text) || isIndex(k);
  const hasRowNames = table.every(isRowName) || (rows.length > 1 && areRowNumbers(table.map(([label]) => label)));
  if (!hasRowNames || !table.some((row) => row[width]) || table.some((row) => row.length !== width + 1)) return header;
  return { ...header, names: ['', ...names], indices: indices.map((index) => index + 1), width: width + 1 };
}

export const isCountLine = (text = ''): boolean => /^\s*\d+\s*$/.test(text);
const isRuleLine = (text = ''): boolean => /^[\s|:+,;=-]*$/.test(text) && /--|==/.test(text);

/** The layout of a table whose header or last title is `lines[at]`. Below it may come a row of units, a rule or a count. */
export function layoutBelow(header: TableHeader, lines: readonly TextLine[], at: number): Layout {
  let next = at + 1;
  const cells = cellsOf(withoutCommentMark(lines[next]?.text ?? ''), header.delimiter);
  const stated = header.indices.map((index) => unitNamed(cells[index] ?? ''));
  const units = header.indices.map((_, k) => header.units[k] ?? (stated.every(Boolean) ? stated[k] : undefined));
  if (stated.every(Boolean)) next++;
  if (isRuleLine(lines[next]?.text)) next++;
  const countLine = isCountLine(lines[next]?.text) ? lines[next++] : undefined;
  const rows = lines.slice(next);
  const fitted = fittedToRows(
    header,
    rows.filter(({ text }) => isData(text)),
  );
  const hasMarkedLabels = haveMarkedLabels(rows.filter(({ text }) => fits(text, fitted)));
  const remarks = lines.slice(0, header.names ? at : at + 1);
  return { ...fitted, units, first: rows[0], remarks, countLine, hasMarkedLabels };
}

/** Whether a header that fits no row is a remark such as "# x y z of each flower", which gives no other order. */
const isProse = ({ indices: [x, y, z], units, remarks }: Layout, lines: readonly TextLine[]): boolean =>
  isComment(lines[remarks.length].text) &&
  x < y &&
  y < z &&
  !units.some(Boolean) &&
  lines.some(({ text }) => isData(text) && cellsOf(text, delimiterOfRow(text) ?? '\n').length === 3);

/** The layout of a table with a header that `find` understands, or undefined if its rows come first. */
export function namedLayout(lines: readonly TextLine[], find: FindAxes): Layout | undefined {
  const layouts: Layout[] = [];
  for (const [at, { text, number }] of lines.slice(0, LINES_TO_SEARCH).entries()) {
    const header = atLine(number, () => headerIn(text, find));
    if (header) layouts.push(layoutBelow(header, lines, at));
    if (header || !isData(text)) continue;
    const delimiter = delimiterOfRow(text);
    if (layouts.length > 0 || (delimiter && filledCells(text, delimiter).every(isNumber))) break;
  }
  const rowsAmong = (some: readonly TextLine[], layout: Layout): TextLine[] =>
    some.filter(({ text }) => isData(text) && fits(text, layout));
  // A title or a comment may name the axes too. The header is the last such line that fits the rows.
  const layout =
    layouts.findLast((each) => rowsAmong(lines, each).length > 0) ?? layouts.findLast((each) => !isProse(each, lines));
  const lost = layout ? rowsAmong(layout.remarks, layout) : [];
  if (!layout || lost.length === 0 || lost.length < Math.min(3, rowsAmong(lines, layout).length - lost.length))
    return layout;
  throw lineError(
    lost[0].number,
    `${quoted(lost[0].text)} is a row above the header; move the header up, or remove the row`,
  );
}
