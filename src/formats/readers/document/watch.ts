import type { Intake } from '../intake.js';

const MAX_DEPTH = 16;
const [SKIPPED, QUOTE, OPEN, CLOSE, COMMA, DIGIT, NOT_FINITE] = [0, 1, 2, 3, 4, 5, 6];
const KINDS = new Uint8Array(256).fill(SKIPPED);
for (const [kind, characters] of ['', '"', '[{', ']}', ',', '0123456789', 'nNI'].entries())
  for (const character of characters) KINDS[character.charCodeAt(0)] = kind;
const BACKSLASH = 0x5c;
const isAxisLetter = (byte: number): boolean => (byte | 0x20) >= 0x78 && (byte | 0x20) <= 0x7a;
const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

/** A list or an object that is still open. */
class Level {
  entries = 0;
  /** The entries that are finite points for certain. */
  points = 0;
  /** The numbers in it, at any depth. */
  numbers = 0;
  hasHole = false;
  /** Whether its name is x, y_mm or the like, so that each number in it stands for a point. */
  isAxis = false;
}

/** Counts the entries of each list in JSON as its bytes come by. JSON.parse would need gigabytes to get that far. */
export function watchLists(intake: Intake): (piece: Buffer) => void {
  const levels = [new Level()];
  let [depth, level] = [0, levels[0]];
  let [isInText, isEscaped, isInNumber, isAxisName, textLength] = [false, false, false, false, 0];

  // Only the outermost list is sure to hold the picking points, but none may be longer than an obstacle cloud.
  const check = ({ entries, points, numbers, isAxis }: Level, at: number): void => {
    const whole = isAxis ? Math.min(numbers, entries + 1) : points;
    intake.checkSize(entries, at <= 1 || !intake.options.takesFrames ? whole : 0);
  };

  return (piece) => {
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at];
      const kind = KINDS[byte];
      // Zeros are the other halves of UTF-16.
      if (byte === 0) continue;
      if (isInText) {
        if (kind === QUOTE && !isEscaped) isInText = false;
        else if (++textLength <= 2) isAxisName = textLength === 1 ? isAxisLetter(byte) : isAxisName && !isLetter(byte);
        isEscaped = byte === BACKSLASH && !isEscaped;
      } else if (kind === DIGIT) {
        if (!isInNumber) level.numbers++;
        isInNumber = true;
      } else if (kind === COMMA) {
        level.entries++;
        isInNumber = isAxisName = false;
      } else if (kind === QUOTE) {
        isInText = true;
        textLength = 0;
      } else if (kind === NOT_FINITE) level.hasHole = true;
      else if (kind === OPEN && ++depth <= MAX_DEPTH) {
        level = levels[depth] = new Level();
        level.isAxis = isAxisName;
        isInNumber = isAxisName = false;
      } else if (kind === CLOSE && depth > 0 && depth-- <= MAX_DEPTH) {
        const inner = level;
        level = levels[depth];
        level.numbers += inner.numbers;
        level.hasHole ||= inner.hasHole;
        if (inner.numbers >= 3 && !inner.hasHole) level.points++;
        if (inner.entries > 1000) check(inner, depth + 1);
      }
    }
    levels.slice(0, Math.min(depth, MAX_DEPTH) + 1).forEach(check);
  };
}
