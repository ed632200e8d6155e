import { CsvError, parse } from 'csv-parse/sync';
import { counted, quoted } from '../../../model/text.js';
import { lineError, linesOf, type TextLine } from '../lines.js';
import { numberIn, type DecimalMarks } from '../numbers.js';
import { cellsOf, csvOptions, isComment, isData, isNumber, NOT_BLANK, unquoted } from './cells.js';
import type { Layout } from './layout.js';

const SUMMARY_LABEL = /^(grand |sub)?(totals?|sum|mean|average|median|min|max):?$/i;

type TakeRow = (cells: string[], line: number) => void;

interface RowHandlers {
  readonly row: TakeRow;
  /** Called for a row of empty cells, except below the last point, where spreadsheets leave such rows behind. */
  readonly emptyRow?: () => void;
  readonly comment?: (text: string, line: number) => void;
}

/** The cells of a line, unless quotes in it may hide a delimiter, a quote or a line end. */
function simpleCells(text: string, delimiter: string): string[] | undefined {
  if (delimiter === ' ' || !text.includes('"')) return cellsOf(text, delimiter);
  const cells = text.split(delimiter).map(unquoted);
  return cells.some((cell) => cell.includes('"')) ? undefined : cells;
}

function eachRow(text: string, first: TextLine, delimiter: string, take: TakeRow): void {
  for (const line of linesOf(text, first, NOT_BLANK)) {
    const cells = simpleCells(line.text, delimiter);
    if (!cells) return eachQuotedRow(text, line, delimiter, take);
    take(cells, line.number);
  }
}

/** The full parser is several times slower, so it takes over only at a row that needs it. */
function eachQuotedRow(text: string, first: TextLine, delimiter: string, take: TakeRow): void {
  let line = first.number;
  try {
    parse(text.slice(first.offset), {
      ...csvOptions(delimiter),
      on_record: (cells: string[], { lines }) => {
        take(cells.map(unquoted), line);
        line = first.number + lines;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw lineError(line, error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote opens and never closes' : error.message);
  }
}

export function valueIn(cell: string | undefined, name: string, line: number, marks: DecimalMarks): number {
  if (!cell) throw lineError(line, `${name} is missing; write NaN to have the point skipped`);
  const value = numberIn(cell);
  if (value === undefined) throw lineError(line, `${name} is ${quoted(cell)}, which is not a number`);
  marks.see(cell, line);
  return value;
}

/**
 * The marks that count as decimal unless the file shows otherwise. In metres both do, since no robot reaches a
 * kilometre. In other units, 1.000 between semicolons may well be a thousand.
 */
export const usualMarks = (units: readonly string[], { delimiter }: Layout): string =>
  units.every((unit) => unit === 'm') ? '.,' : delimiter === ';' ? '' : '.';

/** Passes over blank lines and repeated headers, and refuses a row that does not fit the layout. */
export function eachDataRow(text: string, layout: Layout, { row, emptyRow, comment }: RowHandlers): void {
  const { delimiter, indices, names, width, first } = layout;
  if (!first) return;
  let [emptyRows, hasData] = [0, false];
  eachRow(text, first, delimiter, (cells, line) => {
    const length = cells.findLastIndex(Boolean) + 1;
    if (length === 0) return void (cells.length >= width && emptyRows++);
    if (SUMMARY_LABEL.test(cells[0])) throw lineError(line, `the row ${quoted(cells[0])} is no point; remove it`);
    if (isComment(cells[0])) {
      const remark = cells.slice(0, length).join(delimiter);
      // A labelled row with a fault must not pass for a comment either.
      const isRow = isData(remark, layout.hasMarkedLabels) && indices.some((at) => isNumber(cells[at]));
      if (!isRow) return comment?.(remark, line);
    } else if (names && cells[indices[0]] === names[indices[0]] && names.every((name, k) => name === cells[k])) return;
    if (length > width || (length < width && delimiter === ' ')) {
      const hint = delimiter === ',' ? '; a number with a decimal comma needs quotes, or semicolons between cells' : '';
      throw lineError(
        line,
        `${counted(length, 'cell')}, but ${names ? 'the header' : `line ${first.number}`} has ${width}${hint}`,
      );
    }
    for (; emptyRows > 0; emptyRows--) emptyRow?.();
    hasData = true;
    row(cells, line);
  });
  if (!hasData) for (; emptyRows > 0; emptyRows--) emptyRow?.();
}
