import { decompress, Decompress } from 'fzstd';
import { InputError, messageOf } from '../../../model/errors.js';

const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
/** Packed bytes are taken a few at a time, which bounds what is unpacked at once. */
const STEP = 16_384;

export const isZstd = (bytes: Uint8Array): boolean => MAGIC.every((byte, at) => bytes[at] === byte);

function unpacking<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`its compressed data are damaged: ${messageOf(error)}`);
  }
}

/** A message in CDR starts with a zero, so one that starts as zstd does is compressed. */
export const unpackedMessage = (bytes: Uint8Array): Uint8Array =>
  isZstd(bytes) ? unpacking(() => decompress(bytes)) : bytes;

/**
 * Unpacks a file piece by piece. It may lack its end mark, which rosbag2 leaves out of a file that is a multiple of
 * 128 kB long; MCAP and SQLite both notice by themselves if they are cut short.
 */
export function* unpackedPieces(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const stream = new Decompress((piece) => ready.push(piece));
  for (const piece of pieces)
    for (let at = 0; at < piece.length; at += STEP) {
      unpacking(() => stream.push(piece.subarray(at, at + STEP)));
      yield* ready.splice(0).filter(({ length }) => length > 0);
    }
}
