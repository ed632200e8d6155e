import { parse, type Options } from 'csv-parse/sync';
import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { findAxes, namesAnAxis, missingAxes, type Axes } from './axis-names.js';
import { unitNamed } from './intake.js';
import { lineError, linesOf, wordsOf, type Line } from './lines.js';
import { numberIn, withClosedExponents } from './numbers.js';

/** A space stands for any run of blanks. The comma is last, as it may also be a decimal mark. */
const DELIMITERS = ['\t', ';', '|', ' ', ','];
/** The header, or the first point, must be among this many lines. */
const LINES_TO_SEARCH = 200;

export interface Layout extends Axes {
  readonly delimiter: string;
  /** The header's cells, if there is one. */
  readonly names?: readonly string[];
  readonly width: number;
  /** The first line below the titles and the header, if there is one. */
  readonly first?: Line;
}

export const csvOptions = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: '\n',
  relax_quotes: true,
  relax_column_count: true,
});

/** Spreadsheets' error values, such as #N/A and #DIV/0!, are not comments. */
export const isComment = (text: string): boolean => /^\s*(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/)/.test(text);

export function cellsOf(text: string, delimiter: string): string[] {
  if (delimiter === ' ' && !/["([eEdD]/.test(text)) return wordsOf(text);
  // A unit in brackets belongs to the name before it.
  if (delimiter === ' ') return (withClosedExponents(text).match(/"[^"]*"|\S+(\s+[([]\w+[)\]])?/g) ?? []).map(unquoted);
  if (text.includes('"'))
    try {
      return (parse(text, csvOptions(delimiter))[0] ?? []).map(unquoted);
    } catch {
      // A title may hold a lone quote.
    }
  return text.split(delimiter).map((cell) => cell.trim());
}

/** Takes off blanks, and the quotes that a CSV parser leaves when a blank or Excel's = comes before them. */
export const unquoted = (cell: string): string =>
  cell
    .trim()
    .replace(/^=?"(.*)"$/, '$1')
    .trim();

const isNumber = (cell: string | undefined): boolean => cell !== undefined && numberIn(cell) !== undefined;
const filled = (cells: readonly string[]): string[] => cells.slice(0, cells.findLastIndex(Boolean) + 1);
const firstTriple = (cells: readonly string[]): number =>
  cells.findIndex((_, at) => [0, 1, 2].every((k) => isNumber(cells[at + k])));

const withoutCommentMark = (text: string): string => text.replace(/^\s*(#|%|\/\/)/, '');

function headerIn(line: Line, find: typeof findAxes): Layout | undefined {
  // The header is split by marks before blanks: "id, x, y, z" has both.
  for (const delimiter of ['\t', ';', '|', ',', ' ']) {
    const names = filled(cellsOf(withoutCommentMark(line.text), delimiter));
    try {
      const axes = find(names);
      if (axes) return { ...axes, delimiter, names, width: names.length };
    } catch (error) {
      throw lineError(line.number, (error as InputError).message);
    }
  }
  return undefined;
}

const headerError = ({ number }: Line, names: readonly string[]): InputError =>
  lineError(number, `the header ${missingAxes(names, 'columns')}`);

/** Takes the first three numbers of a row as x, y and z, unless the file gives reason to doubt that. */
function layoutWithoutHeader(lines: readonly Line[], at: number, delimiter: string): Layout {
  const first = lines[at];
  const rows = lines.slice(at).flatMap(({ text }) => (isComment(text) ? [] : [filled(cellsOf(text, delimiter))]));
  const width = rows[0].length;
  const above = lines.slice(0, at).findLast(({ text }) => cellsOf(text, delimiter).some(Boolean));
  if (above) {
    const names = filled(cellsOf(withoutCommentMark(above.text), delimiter));
    const isHeader = names.filter(namesAnAxis).length > 1 || (!isComment(above.text) && names.length === width);
    // Three words of a title are no header; one that is meant for these columns names an axis, however oddly.
    const isTitle = delimiter === ' ' && !/(^|[^a-z])[xyz]([^a-z]|$)/i.test(above.text);
    if (isHeader && !isTitle) throw headerError(above, names);
  }

  let start = firstTriple(rows[0]);
  const isWhole = (column: number): boolean => rows.every((row) => !row.length || /^[+-]?\d+$/.test(row[column]));
  if (isNumber(rows[0][start + 3])) {
    const counts = rows.filter((row) => row.length).map((row) => Number(row[start]));
    const isRowNumber = counts.length > 2 && counts[0] <= 1 && counts.every((count, k) => count === counts[0] + k);
    if (isRowNumber) start++;
    else if (isWhole(start) && (!isWhole(start + 1) || (delimiter === ',' && width >= 6)))
      throw lineError(first.number, `cannot tell which of the ${width} columns are x, y and z; add a header row`);
  }
  return { delimiter, width, first, indices: [start, start + 1, start + 2], units: [] };
}

/** A second header row that holds only units, as Origin and LabVIEW write. */
function withUnitRow(header: Layout, [next, afterNext]: readonly Line[]): Layout {
  const cells = next ? cellsOf(next.text.replace(/[()[\]]/g, ''), header.delimiter) : [];
  const units = header.indices.map((index) => unitNamed(cells[index] ?? ''));
  return units.every(Boolean) ? { ...header, units, first: afterNext } : { ...header, first: next };
}

/** numpy writes a header as it was typed, whatever stands between the numbers. */
function withDelimiterOfRows(header: Layout): Layout {
  const fits = (mark: string): boolean => {
    const cells = cellsOf(header.first?.text ?? '', mark);
    return cells.length === header.width && header.indices.every((index) => isNumber(cells[index]));
  };
  return { ...header, delimiter: [header.delimiter, ...DELIMITERS].find(fits) ?? header.delimiter };
}

/** Refuses to pass over a line that is no title, but a header or a row with a fault. */
function checkTitle(line: Line): void {
  if (/^\s*1(\.0)?e[+-]\d+\s*\*\s*$/i.test(line.text))
    throw lineError(line.number, `${quoted(line.text.trim())} is MATLAB's display scale; save with writematrix`);
  for (const delimiter of DELIMITERS) {
    const cells = filled(cellsOf(line.text, delimiter));
    if (cells.filter(namesAnAxis).length > 1) throw headerError(line, cells);
    if (cells.length <= 4 && cells.filter(isNumber).length >= Math.max(2, cells.length - 1))
      throw lineError(line.number, `${quoted(line.text)} does not hold the three numbers x, y and z`);
  }
}

/** Works out the delimiter and the columns from the top of a table. Undefined means that it has no points. */
export function layoutOf(text: string, find = findAxes): Layout | undefined {
  const lines: Line[] = [];
  for (const line of linesOf(text)) if (lines.push(line) === LINES_TO_SEARCH + 2) break;

  const headers = lines.map((line) => headerIn(line, find));
  const lastHeader = headers.findLastIndex(Boolean);
  let header: Layout | undefined;
  for (const [at, line] of lines.slice(0, LINES_TO_SEARCH).entries()) {
    const found = headers[at];
    // A later header wins, as "x y z of each flower" may be a title.
    if (found) header = withUnitRow(found, lines.slice(at + 1));
    if (found || isComment(line.text)) continue;
    if (header && line !== header.first) continue;
    if (header) break;
    const delimiter = DELIMITERS.find((mark) => firstTriple(cellsOf(line.text, mark)) >= 0);
    const isBare = delimiter && cellsOf(line.text, delimiter).every((cell) => !cell || isNumber(cell));
    if (delimiter && (isBare || at > lastHeader)) return layoutWithoutHeader(lines, at, delimiter);

    if (at > lastHeader) checkTitle(line);
  }
  if (header) return withDelimiterOfRows(header);
  const stray = lines.find(({ text: line }) => !isComment(line) && /[^\s,;"]/.test(line));
  if (!stray && lines.length <= LINES_TO_SEARCH) return undefined;
  const { number, text: shown } = stray ?? lines[LINES_TO_SEARCH];
  throw lineError(number, `expected a header with x, y and z, or rows of three numbers, but found ${quoted(shown)}`);
}
