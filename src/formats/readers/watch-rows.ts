import type { PointFormat } from './format.js';

const [WITHIN_CELL, DIGIT, GAP, LINE_END, BARRED] = [0, 1, 2, 3, 4];

/**
 * Counts the lines with three or more numbers and no `barred` character, so that too many obstacles are refused while
 * they load.
 */
export function watchRows(barred: RegExp): PointFormat['watch'] {
  const patterns = [/\d/, /[ \t,;|]/, /[\r\n]/, barred];
  const kinds = Uint8Array.from({ length: 256 }, (_, byte) =>
    // Zeros are the other halves of UTF-16.
    byte === 0 ? WITHIN_CELL : patterns.findIndex((pattern) => pattern.test(String.fromCharCode(byte))) + 1,
  );
  return (intake) => {
    // A field is small, and its rows may belong to many frames.
    if (intake.options.takesFrames) return () => undefined;
    let [rows, numbers, isInNumber] = [0, 0, false];
    return (piece) => {
      for (let at = 0; at < piece.length; at++) {
        const kind = kinds[piece[at]];
        if (kind === DIGIT && !isInNumber && numbers >= 0) numbers++;
        else if (kind === BARRED) numbers = -1;
        else if (kind === LINE_END) {
          if (numbers >= 3) rows++;
          numbers = 0;
        }
        isInNumber = kind === DIGIT || (isInNumber && kind !== GAP && kind !== LINE_END);
      }
      // Titles and a header may have numbers too.
      intake.checkSize(rows - 200, rows - 200);
    };
  };
}
