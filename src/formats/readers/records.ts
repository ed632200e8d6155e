import { InputError } from '../../model/errors.js';
import { counted, quoted } from '../../model/text.js';
import { SCALARS, type ScalarType } from '../scalars.js';
import type { Intake } from './intake.js';
import { atLine, lineError, linesOf, type TextLine } from './lines.js';
import { numberIn } from './numbers.js';
import { heedRemark } from './statements.js';

// What PCD and PLY share: a text header that declares typed fields, then a record of them for each point.

/** Either the whole file as text, or bytes of which only the header is text. */
export type FileContents = string | Buffer;

export const HEADER_BYTES = 65536;
export const MESH_NOTE = 'it is a mesh, and only its vertices are read, not the faces between them';

/** The header's lines, up to the one that `isLast` knows, and where the records start. */
export function headerOf(
  contents: FileContents,
  isLast: RegExp,
  lastName: string,
): { lines: TextLine[]; body: Omit<TextLine, 'text'> } {
  const text = typeof contents === 'string' ? contents : contents.toString('latin1', 0, HEADER_BYTES);
  const lines: TextLine[] = [];
  for (const line of linesOf(text)) {
    lines.push(line);
    if (isLast.test(line.text))
      return { lines, body: { number: line.number + 1, offset: line.offset + line.text.length + 1 } };
    if (line.offset > HEADER_BYTES) break;
  }
  throw new InputError(`its header has no ${lastName} line`);
}

/** Heeds the unit and the frame in the header's lines that start with `mark`. */
export function heedComments(lines: readonly TextLine[], mark: RegExp, intake: Intake): void {
  for (const { text, number } of lines)
    if (mark.test(text)) atLine(number, () => heedRemark(text.replace(mark, ''), intake));
}

export function countIn(word: string | undefined, line: TextLine): number {
  if (/^\d{1,15}$/.test(word ?? '')) return Number(word);
  throw lineError(line.number, `${quoted(line.text.trim())} needs a whole number`);
}

/** The indices of the fields x, y and z, and of the score if one is wanted and there. */
export function wantedFields(
  fields: readonly { name: string; type: ScalarType }[],
  isText: boolean,
  intake: Intake,
): number[] {
  const names = fields.map(({ name }) => name);
  const { indices, units } = intake.columns.require(names, 'fields');
  intake.useAxes({ indices, units }, names);
  const score = intake.scoreIndex(names, (index) => !isText && fields[index].type === SCALARS.float32);
  return score < 0 ? [...indices] : [...indices, score];
}

export function numberAt(words: readonly string[], index: number | undefined, line: TextLine): number {
  if (index === undefined) return NaN;
  const value = numberIn(words[index]);
  if (value === undefined) throw lineError(line.number, `${quoted(words[index])} is not a number`);
  return value;
}

export const cutShort = (found: number, stated: number, noun = 'point'): InputError =>
  new InputError(`it is cut short: the header promises ${counted(stated, noun)}, but it holds ${found}`);
