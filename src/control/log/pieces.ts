import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { reading } from '../../formats/input-file.js';

const PIECE_BYTES = 2 ** 16;

/** Whole lines of a file. The bytes are good only until the next piece is asked for. */
export interface FileChunk {
  readonly bytes: Buffer;
  readonly offset: number;
  readonly isLast: boolean;
}

/** Editors on Windows save as UTF-16. Without a byte-order mark, the zero halves of ASCII give it away. */
function wideDecoderFor([a, b, c, d]: Buffer): InstanceType<typeof TextDecoder> | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return new TextDecoder('utf-16le');
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return new TextDecoder('utf-16be');
  return undefined;
}

/** Fills the buffer unless the file ends first, as a pipe gives only a little at a time. */
function fill(file: number, buffer: Buffer, position: number | null): Buffer {
  let filled = 0;
  for (let length = 1; length > 0 && filled < buffer.length; filled += length)
    length = readSync(file, buffer, filled, buffer.length - filled, position === null ? null : position + filled);
  return buffer.subarray(0, filled);
}

/** A file or a pipe as UTF-8, in constant memory. From an offset, it begins with the next whole line. */
export function* piecesFrom(path: string, start = 0): Generator<FileChunk> {
  const file = reading(path, () => openSync(path, 'r'));
  try {
    const [block, held] = [Buffer.alloc(PIECE_BYTES), Buffer.alloc(4 * PIECE_BYTES)];
    let decoder: ReturnType<typeof wideDecoderFor>;
    for (let [position, offset, length, isLast] = [start, start, 0, false]; !isLast; position += PIECE_BYTES) {
      let fresh = reading(path, () => fill(file, block, start > 0 ? position : null));
      isLast = fresh.length < PIECE_BYTES;
      if (position === 0) decoder = wideDecoderFor(fresh);
      if (decoder) fresh = Buffer.from(decoder.decode(fresh, { stream: !isLast }));
      if (position === start && start > 0) fresh = fresh.subarray((offset += fresh.indexOf('\n') + 1) - start);
      const bytes = held.subarray(0, (length += fresh.copy(held, length)));
      const after = (mark: string): number => bytes.lastIndexOf(mark, -1) + 1;
      let end = after('\n') || after('\r') || after('\0');
      if (isLast || length - end > PIECE_BYTES) end = length;
      yield { bytes: bytes.subarray(0, end), offset, isLast };
      held.copyWithin(0, end, length);
      [offset, length] = [offset + end, length - end];
    }
  } finally {
    closeSync(file);
  }
}

/** Walks back from the end of a file, and gives the offset of the first block that `isFarEnough` accepts, or 0. */
export function seekBack(path: string, isFarEnough: (block: Buffer) => boolean): number {
  return reading(path, () => {
    const [file, block] = [openSync(path, 'r'), Buffer.alloc(PIECE_BYTES)];
    try {
      for (let offset = fstatSync(file).size - PIECE_BYTES; offset > 0; offset -= PIECE_BYTES)
        if (isFarEnough(fill(file, block, offset))) return offset;
      return 0;
    } finally {
      closeSync(file);
    }
  });
}
