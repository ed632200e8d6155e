import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const MISSING = /^[+-]?(nan(\(ind\))?|n\/?a|null|none|inf(inity)?|#n\/a|1\.#(qnan|ind|inf)0*)$/i;
/** Thousands set apart by something that cannot be the decimal mark. */
const GROUPED = /^[+-]?\d{1,3}((,\d{3})+\.\d*|(\.\d{3})+,\d*|([\s'’]\d{3})+([.,]\d*)?)$/;
/** 1,076 and 1.076: a little over one, or over a thousand. */
const TWO_READINGS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Closes up an exponent that is written with spaces, as in "1.2 e -01". */
export const withClosedExponents = (text: string): string =>
  text.replace(/(?<=[\d.]) ?([eEdD]) ?([+-]) ?(?=\d)/g, '$1$2');

/** The number in a trimmed cell, with a decimal point or comma. NaN is a missing value, and undefined is no number. */
export function numberIn(cell: string): number | undefined {
  if (PLAIN.test(cell)) return Number(cell);
  if (MISSING.test(cell)) return NaN;
  let text = withClosedExponents(
    cell
      .normalize('NFKC')
      .replace(/[\u2212\u2013]/g, '-')
      .replace(/^'/, ''),
  );
  if (GROUPED.test(text)) text = text.replace(/[\s'’]|[.,](?=.*[.,])/g, '');
  text = text.replace(',', '.').replace(/[dD]/, 'e');
  return PLAIN.test(text) ? Number(text) : undefined;
}

/** Watches a file's numbers for proof of which mark is its decimal mark, so that 1,076 is never a guess. */
export class DecimalMarks {
  private readonly proven = new Set<string>();
  private readonly doubtful = new Map<string, { cell: string; line: number }>();

  see(cell: string, line: number): void {
    const [point, comma] = [cell.lastIndexOf('.'), cell.lastIndexOf(',')];
    if (point === comma) return;
    const mark = point > comma ? '.' : ',';
    if (this.proven.has(mark) && this.doubtful.has(mark)) return;
    if (!TWO_READINGS.test(cell)) this.proven.add(mark);
    else if (!this.doubtful.has(mark)) this.doubtful.set(mark, { cell, line });
  }

  /** `usual` lists the marks that count as decimal where nothing in the file speaks against it. */
  check(usual: string): void {
    for (const [mark, { cell, line }] of this.doubtful) {
      const isOtherProven = this.proven.has(mark === '.' ? ',' : '.');
      if (!isOtherProven && (this.proven.has(mark) || usual.includes(mark))) continue;
      throw new InputError(
        `line ${line}: ${quoted(cell)} could be ${cell.replace(mark, '')} or ${Number(cell.replace(mark, '.'))}; ` +
          'save the file with decimal points and without thousands separators',
      );
    }
  }
}
