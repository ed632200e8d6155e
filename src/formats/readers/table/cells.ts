import { parse, type Options } from 'csv-parse/sync';
import { wordsOf } from '../lines.js';
import { numberIn, withClosedExponents } from '../numbers.js';

/** A space stands for any run of blanks. The comma is last, as it may also be a decimal mark. */
export const DELIMITERS = ['\t', ';', '|', ' ', ','];
/** For a header, punctuation is tried before blanks, as "id, x, y, z" has both. */
export const HEADER_DELIMITERS = ['\t', ';', '|', ',', ' '];
/** Tabs alone are a row of empty cells. */
export const NOT_BLANK = /[\S\t]/;

export const csvOptions = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: '\n',
  relax_quotes: true,
  relax_column_count: true,
});

/** Spreadsheets' error values, such as #N/A and #DIV/0!, are not comments. */
export const isComment = (text: string): boolean => /^\s*(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/)/.test(text);

export const withoutCommentMark = (text: string): string => text.replace(/^\s*(#|%|\/\/)/, '');

/** Takes off blanks, and the quotes that a CSV parser leaves when a blank or Excel's = comes before them. */
export const unquoted = (cell: string): string =>
  cell
    .trim()
    .replace(/^=?"(.*)"$/, '$1')
    .trim();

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

/** Without the empty cells at the end. */
export function filledCells(text: string, delimiter: string): string[] {
  const cells = cellsOf(text, delimiter);
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

export const isNumber = (cell: string | undefined): boolean => cell !== undefined && numberIn(cell) !== undefined;
export const isWhole = (cell: string | undefined): boolean => /^[+-]?\d+$/.test(cell ?? '');
export const isEmptyRow = (text: string): boolean => !/[^\s,;|"]/.test(text);

/** Whether a line is neither empty nor a comment. With `hasMarkedLabels`, a row such as "#7 0.1 0.2 0.3" is data. */
export const isData = (text: string, hasMarkedLabels = false): boolean =>
  isComment(text) ? hasMarkedLabels && /^\s*(#|%|\/\/)(?![-+]?\d*\.\d)(\S|\t)/.test(text) : !isEmptyRow(text);

/** The columns at which three numbers in a row start. */
export const tripleStarts = (cells: readonly string[]): number[] =>
  [...cells.keys()].filter((at) => [0, 1, 2].every((k) => isNumber(cells[at + k])));

/** The delimiter by which a line holds three numbers in a row, if any. */
export const delimiterOfRow = (text: string): string | undefined =>
  DELIMITERS.find((mark) => tripleStarts(cellsOf(text, mark)).length > 0);

/** Whether the cells count up by one from 0 or 1. */
export const areRowNumbers = (cells: readonly string[]): boolean =>
  [0, 1].includes(Number(cells[0])) && cells.every((cell, k) => Number(cell) === Number(cells[0]) + k);
