import type { Intake } from './intake.js';

// These see a file's bytes while it loads, so that too many obstacles are refused before they fill the memory.

export type Watch = (intake: Intake) => (piece: Buffer) => void;

/** For each byte, the first pattern that it matches, from 1. A zero byte, as UTF-16 text has, matches none. */
const kindsOf = (...patterns: RegExp[]): Uint8Array =>
  Uint8Array.from(
    { length: 256 },
    (_, byte) => byte && patterns.findIndex((is) => is.test(String.fromCharCode(byte))) + 1,
  );

/** For a header that announces the number of points. */
export const watchHeader =
  (count: RegExp): Watch =>
  (intake) => {
    let pieces = 0;
    return (piece) => pieces++ || intake.checkSize(Number(count.exec(piece.toString('latin1', 0, 65536))?.[1] ?? 0));
  };

/** Counts the lines with three or more numbers and no `barred` character. */
export const watchRows =
  (barred: RegExp): Watch =>
  (intake) => {
    const [kinds, DIGIT, GAP, LINE_END, BARRED] = [kindsOf(/\d/, /[ \t,;|]/, /[\r\n]/, barred), 1, 2, 3, 4];
    // Start below zero, since titles and a header may have numbers too.
    let [rows, numbers, isInNumber] = [-200, 0, false];
    return (piece) => {
      for (let at = 0; at < piece.length; at++) {
        const kind = kinds[piece[at]];
        if (kind === DIGIT && !isInNumber && numbers >= 0) numbers++;
        else if (kind === BARRED) numbers = -1;
        else if (kind === LINE_END && numbers >= 3) rows++;
        if (kind === LINE_END) numbers = 0;
        isInNumber = kind === DIGIT || (isInNumber && kind !== GAP && kind !== LINE_END);
      }
      // Only obstacles are limited here: a detector's rows may belong to many frames.
      if (!intake.options.takesFrames) intake.checkSize(rows, rows);
    };
  };

/**
 * Counts the entries of the current JSON list at each depth. Entries that are lists or objects count as points, unless
 * they are holes.
 */
export const watchLists: Watch = (intake) => {
  const [kinds, QUOTE, ESCAPE, OPEN, CLOSE, COMMA, HOLE] = [kindsOf(/"/, /\\/, /[[{]/, /[\]}]/, /,/, /[nNI]/), 1, 2, 3, 4, 5, 6]; // prettier-ignore
  const [entries, nested] = [new Uint32Array(16), new Uint32Array(16)];
  let [depth, holes, isInText, isEscaped] = [0, 0, false, false];
  return (piece) => {
    for (let at = 0; at < piece.length; at++) {
      const kind = kinds[piece[at]];
      if (kind === QUOTE && !isEscaped) isInText = !isInText;
      else if (isInText) isEscaped = piece[at] === 0 ? isEscaped : kind === ESCAPE && !isEscaped;
      else if (kind === COMMA) entries[depth]++;
      else if (kind === HOLE) holes++;
      else if (kind === CLOSE) depth--;
      else if (kind === OPEN) {
        nested[depth++]++;
        entries[depth] = nested[depth] = 0;
      }
    }
    intake.checkSize(Math.max(...entries), intake.options.takesFrames ? 0 : Math.max(...nested) - holes);
  };
};
