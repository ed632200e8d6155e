import { decompress, Decompress } from 'fzstd';
import { InputError, messageOf } from '../../../model/errors.js';
import { MEGABYTE } from '../../input-file.js';

const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
/** Packed bytes are taken a few at a time, which bounds what is unpacked at once. */
const STEP = 16_384;
/** zstd's own decoder refuses a larger window. */
const MAX_WINDOW = 128 * MEGABYTE;
const MAX_MESSAGE = 512 * MEGABYTE;

export const isZstd = (bytes: Uint8Array): boolean => MAGIC.every((byte, at) => bytes[at] === byte);

function unpacking<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`its compressed data are damaged: ${messageOf(error)}`);
  }
}

/** A parser that yields how many bytes it wants next, and is resumed with them as a little-endian number. */
type Walk = Generator<number, never, number>;

/** Walks the frames of RFC 8878 and checks each header first, as fzstd allocates whatever a header claims. */
function* walkFrames(maxContent: number): Walk {
  for (;;) {
    const isSkippable = (yield 4) >>> 4 === 0x184d2a5;
    if (isSkippable) {
      yield yield 4;
      continue;
    }
    const flags = yield 1;
    const isSingleSegment = Boolean(flags & 0x20);
    const exponent = isSingleSegment ? 0 : 10 + ((yield 1) >> 3);
    yield [0, 1, 2, 4][flags & 3];
    const content = yield [Number(isSingleSegment), 2, 4, 8][flags >> 6];
    if ((isSingleSegment ? content : 2 ** exponent) > MAX_WINDOW || content > maxContent)
      throw new Error('a header claims an impossible size');
    for (let block = 0; !(block & 1);) {
      block = yield 3;
      const isOneByteRepeated = ((block >> 1) & 3) === 1;
      yield isOneByteRepeated ? 1 : block >> 3;
    }
    yield flags & 4;
  }
}

/** Gives a function that checks the frame headers in the compressed bytes, piece by piece. */
function headerCheck(maxContent = Infinity): (piece: Uint8Array) => void {
  const walk = walkFrames(maxContent);
  let [wanted, taken, value] = [walk.next().value, 0, 0];
  return (piece) => {
    for (let at = 0; at < piece.length || taken === wanted;)
      if (taken === wanted) [wanted, taken, value] = [walk.next(value).value, 0, 0];
      else {
        const count = taken < 8 ? 1 : Math.min(wanted - taken, piece.length - at);
        if (taken < 8) value += piece[at] * 256 ** taken;
        [at, taken] = [at + count, taken + count];
      }
  };
}

/** A message in CDR starts with a zero, so one that starts as zstd does is compressed. */
export const unpackedMessage = (bytes: Uint8Array): Uint8Array =>
  isZstd(bytes) ? unpacking(() => (headerCheck(MAX_MESSAGE)(bytes), decompress(bytes))) : bytes;

/**
 * Unpacks a file piece by piece. It may lack its end mark, which rosbag2 leaves out of a file that is a multiple of
 * 128 kB long; MCAP and SQLite both notice by themselves if they are cut short.
 */
export function* unpackedPieces(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const stream = new Decompress((piece) => ready.push(piece));
  const check = headerCheck();
  for (const piece of pieces)
    for (let at = 0; at < piece.length; at += STEP) {
      const part = piece.subarray(at, at + STEP);
      unpacking(() => (check(part), stream.push(part)));
      yield* ready.splice(0).filter(({ length }) => length > 0);
    }
}
