import { quoted } from '../../../model/text.js';
import type { Axes } from '../axis-names.js';
import { atLine, lineError, linesOf, type Line } from '../lines.js';
import { unitNamed } from '../units.js';
import {
  areRowNumbers,
  cellsOf,
  delimiterOfRow,
  DELIMITERS,
  filledCells,
  HEADER_DELIMITERS,
  isComment,
  isEmptyRow,
  isNumber,
  isWhole,
  NOT_BLANK,
  withoutCommentMark,
} from './cells.js';

/** The header, or the first point, must be among this many lines. */
export const LINES_TO_SEARCH = 200;

export interface Layout extends Axes {
  readonly delimiter: string;
  /** The header's cells, if there is one. */
  readonly names?: readonly string[];
  readonly width: number;
  /** The first line below the titles and the header, if there is one. */
  readonly first?: Line;
  /** The titles and comments above the header, or above the first row. */
  readonly remarks: readonly Line[];
  /** A line that gives the number of rows, as CloudCompare writes. */
  readonly countLine?: Line;
}

export type Header = Axes & { readonly delimiter: string; readonly names: readonly string[] };
export type FindAxes = (names: readonly string[]) => Axes | undefined;

/** The lines from which a table's layout is worked out. */
export function topOf(text: string): Line[] {
  const lines: Line[] = [];
  for (const line of linesOf(text, undefined, NOT_BLANK)) if (lines.push(line) > LINES_TO_SEARCH) break;
  return lines;
}

export function headerIn(text: string, find: FindAxes): Header | undefined {
  for (const delimiter of HEADER_DELIMITERS) {
    const names = filledCells(withoutCommentMark(text), delimiter);
    const axes = find(names);
    // In "x: 0.2 y: 0.3 z: 0.6" the names label the numbers of one point.
    if (axes && !axes.indices.every((index) => isNumber(names[index + 1]) && !isNumber(names[index])))
      return { ...axes, delimiter, names };
  }
  return undefined;
}

export const isCountLine = ({ text }: Line): boolean => /^\s*\d+[\s,;]*$/.test(text);
export const isRuleLine = ({ text }: Line): boolean => /^[\s|:+,;=-]*(--|==)[\s|:+,;=-]*$/.test(text);

/** Whether the cells are a row of this table, with numbers for x, y and z. */
const fits = (cells: readonly string[], { names, indices }: Header): boolean =>
  cells.length === names.length && indices.every((index) => isNumber(cells[index]));

/** R and pandas start each row with its name, and give that column no header cell. */
export function haveRowNames(rows: readonly Line[], delimiter: string, headerWidth: number): boolean {
  const table = rows.map(({ text }) => cellsOf(text, delimiter));
  if (table.length === 0 || table.some(({ length }) => length !== headerWidth + 1)) return false;
  const labels = table.map(([label]) => label);
  const isIndex = labels.every((label, k) => isWhole(label) && (k === 0 || Number(label) > Number(labels[k - 1])));
  return (
    rows.every(({ text }) => /^\s*"[^"]*".*[^"\s,;]\s*$/.test(text)) ||
    labels.every((label) => label && !isNumber(label)) ||
    (isIndex && labels.length > 1 && areRowNumbers(labels)) ||
    (isIndex && labels.length > 2 && table.every(([, next]) => !isWhole(next)))
  );
}

/** numpy writes a header as it was typed, whatever stands between the numbers. */
function fittedToRows(header: Header, rows: readonly Line[]): Header {
  const marks = [header.delimiter, ...DELIMITERS];
  const delimiter = marks.find((mark) => fits(cellsOf(rows[0]?.text ?? '', mark), header));
  if (delimiter) return { ...header, delimiter };
  const shifted = { ...header, names: ['', ...header.names], indices: header.indices.map((index) => index + 1) };
  const endsFilled = rows.some(({ text }) => filledCells(text, header.delimiter).length > header.names.length);
  return endsFilled && haveRowNames(rows, header.delimiter, header.names.length) ? shifted : header;
}

/** The layout of a table whose header is `lines[at]`. Below it may come units as Origin writes them, a rule or a count. */
export function layoutBelow(header: Header, lines: readonly Line[], at: number): Layout {
  let [{ units }, next] = [header, at + 1];
  const cells = cellsOf(withoutCommentMark(lines[next]?.text ?? '').replace(/[()[\]]/g, ''), header.delimiter);
  const stated = header.indices.map((index) => unitNamed(cells[index] ?? ''));
  if (stated.every(Boolean)) {
    if (units.some((unit, axis) => unit && unit !== stated[axis]))
      throw lineError(lines[next].number, 'its units differ from those in the header; correct one of them');
    [units, next] = [stated, next + 1];
  }
  if (lines[next] && isRuleLine(lines[next])) next++;
  const countLine =
    lines[next] && isCountLine(lines[next]) && !/[,;]/.test(lines[next].text) ? lines[next++] : undefined;
  const rows = lines.slice(next).filter(({ text }) => !isComment(text) && !isEmptyRow(text));
  const fitted = fittedToRows(header, rows);
  return { ...fitted, units, width: fitted.names.length, first: lines[next], remarks: lines.slice(0, at), countLine };
}

/** The layout of a table with a header that `find` understands, or undefined if its rows come first. */
export function namedLayout(lines: readonly Line[], find: FindAxes): Layout | undefined {
  let found: { header: Header; at: number } | undefined;
  for (const [at, { text, number }] of lines.slice(0, LINES_TO_SEARCH).entries()) {
    // A later header wins, as "x y z of each flower" may be a title.
    const header = atLine(number, () => headerIn(text, find));
    if (header) found = { header, at };
    if (header || isEmptyRow(text)) continue;
    if (found && (!isComment(text) || fits(cellsOf(text, found.header.delimiter), found.header))) break;
    const delimiter = isComment(text) ? undefined : delimiterOfRow(text);
    if (delimiter && cellsOf(text, delimiter).every((cell) => !cell || isNumber(cell))) return undefined;
  }
  if (!found) return undefined;
  const { header, at } = found;
  const layout = layoutBelow(header, lines, at);
  const lost = layout.remarks.find(({ text }) => !isComment(text) && fits(cellsOf(text, layout.delimiter), header));
  if (lost)
    throw lineError(
      lost.number,
      `${quoted(lost.text)} is a row above the header; move the header up, or remove the row`,
    );
  return layout;
}
