import type { Intake } from '../intake.js';

const [OTHER, DIGIT, WITHIN_NUMBER, LINE_END] = [0, 1, 2, 3];
/** What each byte is. The last kind is a gap between numbers. */
const KINDS = new Uint8Array(256).fill(OTHER);
for (const [kind, characters] of ['', '0123456789', '+-.eE\0', '\r\n', ' \t,;|"'].entries())
  for (const character of characters) KINDS[character.charCodeAt(0)] = kind;

/** Counts the lines that are nothing but three or more numbers, so that too many obstacles are refused while they load. */
export function watchRows(intake: Intake): (piece: Buffer) => void {
  // A field is small, and its rows may belong to many frames.
  if (intake.options.takesFrames) return () => undefined;
  let [rows, numbers, isInNumber] = [0, 0, false];
  return (piece) => {
    for (let at = 0; at < piece.length; at++) {
      const kind = KINDS[piece[at]];
      if (kind === WITHIN_NUMBER) continue;
      if (kind === DIGIT && !isInNumber && numbers >= 0) numbers++;
      else if (kind === OTHER) numbers = -1;
      else if (kind === LINE_END) {
        if (numbers >= 3) rows++;
        numbers = 0;
      }
      isInNumber = kind === DIGIT;
    }
    // One of them may be the header 0,1,2.
    intake.checkSize(rows - 1, rows - 1);
  };
}
