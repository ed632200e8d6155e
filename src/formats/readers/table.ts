import { CsvError, parse } from 'csv-parse/sync';
import { counted, quoted } from '../../model/text.js';
import type { Intake } from './intake.js';
import { lineError, linesOf, type Line } from './lines.js';
import { DecimalMarks, numberIn } from './numbers.js';
import { frameReader } from './table-frames.js';
import { cellsOf, csvOptions, isComment, layoutOf, unquoted, type Layout } from './table-layout.js';

const SUMMARY_LABEL = /^(grand |sub)?(totals?|sum|mean|average|median|min|max):?$/i;

type TakeRow = (cells: string[], line: number) => void;

/** The cells of a line, unless quotes in it may hide a delimiter, a quote or a line end. */
function simpleCells(text: string, delimiter: string): string[] | undefined {
  if (delimiter === ' ' || !text.includes('"')) return cellsOf(text, delimiter);
  const cells = text.split(delimiter).map(unquoted);
  return cells.some((cell) => cell.includes('"')) ? undefined : cells;
}

function eachRow(text: string, first: Line, delimiter: string, take: TakeRow): void {
  for (const line of linesOf(text, first)) {
    const cells = simpleCells(line.text, delimiter);
    if (!cells) return eachQuotedRow(text, line, delimiter, take);
    take(cells, line.number);
  }
}

/** The full parser is several times slower, so it takes over only at a row that needs it. */
function eachQuotedRow(text: string, first: Line, delimiter: string, take: TakeRow): void {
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

/** Passes over blank rows, comments and repeated headers, and refuses a row that does not fit the layout. */
export function eachDataRow(text: string, { delimiter, indices, names, width, first }: Layout, take: TakeRow): void {
  if (!first) return;
  let hasHashLabels: boolean | undefined;
  eachRow(text, first, delimiter, (cells, line) => {
    const length = cells.findLastIndex(Boolean) + 1;
    if (length === 0) return;
    // Rows labelled #1, #2 and so on are no comments, if the table starts that way.
    const isLabelled = indices.every((index) => index > 0) && /^#\d+$/.test(cells[0]) && length === width;
    if (isComment(cells[0]) && !(isLabelled && hasHashLabels !== false)) return;
    hasHashLabels ??= isLabelled;
    // Files joined end to end repeat their header.
    if (names && cells[indices[0]] === names[indices[0]] && names.every((name, k) => name === cells[k])) return;
    if (SUMMARY_LABEL.test(cells[0])) throw lineError(line, `the row ${quoted(cells[0])} is no point; remove it`);
    if (length > width || (length < width && delimiter === ' ')) {
      const hint = delimiter === ',' ? '; a number with a decimal comma needs quotes, or semicolons between cells' : '';
      throw lineError(
        line,
        `${counted(length, 'cell')}, but ${names ? 'the header' : `line ${first.number}`} has ${width}${hint}`,
      );
    }
    take(cells, line);
  });
}

/** Reads CSV, TSV and columns set apart by blanks. */
export function readTable(text: string, intake: Intake): void {
  const layout = layoutOf(text);
  if (!layout?.first) return;
  const { delimiter, indices, names, width } = layout;
  intake.useUnits(layout.units);
  if (!names && width > 3)
    intake.note(`it has no header, so columns ${indices[0] + 1} to ${indices[2] + 1} are read as x, y and z`);
  const scoreIndex = intake.scoreIndex(names ?? []);
  const noteFrame = frameReader(names ?? [], intake);
  const marks = new DecimalMarks();
  eachDataRow(text, layout, (cells, line) => {
    noteFrame?.(cells, line);
    intake.addScored(
      valueIn(cells[indices[0]], 'x', line, marks),
      valueIn(cells[indices[1]], 'y', line, marks),
      valueIn(cells[indices[2]], 'z', line, marks),
      scoreIndex < 0 ? NaN : valueIn(cells[scoreIndex], names?.[scoreIndex] ?? '', line, marks),
    );
  });
  // No robot reaches a kilometre, so in metres the mark is decimal. Semicolons come with points for thousands.
  marks.check(intake.isInMetres ? '.,' : delimiter === ';' ? '' : '.');
}
