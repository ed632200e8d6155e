const [POINT, MINUS, ZERO] = ['.', '-', '0'].map((sign) => sign.charCodeAt(0));
const WORDS = ['G1 X', ' Y', ' Z'];

// Lines are built in a buffer: V8 keeps a concatenated string as a tree of its pieces, in five times the memory.
const line = Buffer.alloc(128);

/** Writes the last `count` digits of a whole number, and returns where they end. */
function putDigits(at: number, whole: number, count: number): number {
  for (let place = at + count - 1; place >= at; place--) {
    const tens = Math.floor(whole / 10);
    line[place] = ZERO + whole - 10 * tens;
    whole = tens;
  }
  return at + count;
}

/**
 * A G1 line. Coordinates are integers in units of the last decimal: 1500 with 3 decimals is 1.5. Trailing zeros are
 * dropped.
 */
export function moveLine(units: ArrayLike<number>, decimals: number): string {
  let end = 0;
  for (let axis = 0; axis < WORDS.length; axis++) {
    for (let i = 0; i < WORDS[axis].length; i++) line[end++] = WORDS[axis].charCodeAt(i);
    if (units[axis] < 0) line[end++] = MINUS;
    const size = Math.abs(units[axis]);
    let digits = 1;
    for (let limit = 10; digits <= decimals || limit <= size; limit *= 10) digits++;
    end = putDigits(end, size, digits);
    const point = end - decimals;
    while (end > point && line[end - 1] === ZERO) end--;
    if (end === point) continue;
    for (let place = end++; place > point; place--) line[place] = line[place - 1];
    line[point] = POINT;
  }
  return line.toString('latin1', 0, end);
}
