import { InputError } from '../../model/errors.js';

const MAX_LINE_LENGTH = 100_000;

export interface TextLine {
  readonly text: string;
  /** Counts from 1. */
  readonly number: number;
  readonly offset: number;
}

export const lineError = (line: number, cause: string): InputError => new InputError(`line ${line}: ${cause}`);

/** Puts the line's number in front of an InputError. */
export function atLine<T>(line: number, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? lineError(line, error.message) : error;
  }
}

/** The lines that are not blank, from `start` on. Unlike split, it never holds millions at once. */
export function* linesOf(
  text: string,
  start: Omit<TextLine, 'text'> = { number: 1, offset: 0 },
  notBlank = /\S/,
): Generator<TextLine> {
  for (let { number, offset } = start; offset < text.length; number++) {
    const newline = text.indexOf('\n', offset);
    const end = newline < 0 ? text.length : newline;
    if (end - offset > MAX_LINE_LENGTH) throw lineError(number, 'too long to be a row of points');
    const line = text.slice(offset, end);
    if (notBlank.test(line)) yield { text: line, number, offset };
    offset = end + 1;
  }
}

export const wordsOf = (text: string): string[] => text.trim().split(/\s+/);
