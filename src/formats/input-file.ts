import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../model/errors.js';

export const MEGABYTE = 2 ** 20;

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is a file, not a folder',
  EEXIST: 'a file of that name is in the way',
  EROFS: 'the file system is read-only',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its symbolic links form a loop',
};

/** Gives an InputError for a failure caused by the user's path, and a plain Error for others, such as a full disk. */
export function fileError(action: string, path: string, error: unknown): Error {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
  const message = `cannot ${action} ${path}: ${cause ?? messageOf(error)}`;
  return cause ? new InputError(message) : new Error(message, { cause: error });
}

/** Puts the file's name in front of an InputError that a parser, which sees only bytes, has thrown. */
export const inFile = (path: string, error: unknown): unknown =>
  error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;

/** Fills the buffer unless the file ends first, as a pipe gives only a little at a time. */
function readInto(descriptor: number, buffer: Buffer): Buffer {
  let filled = 0;
  for (let length = 1; length > 0 && filled < buffer.length; filled += length)
    length = readSync(descriptor, buffer, filled, buffer.length - filled, null);
  return buffer.subarray(0, filled);
}

/** Runs `action`, and rethrows any failure as "cannot read `path`". */
export function reading<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** A file's bytes, a megabyte at a time. `room` gives the memory for the piece at an offset. */
export function* piecesOf(
  path: string,
  room: (offset: number) => Buffer = () => Buffer.allocUnsafe(MEGABYTE),
): Generator<Buffer> {
  const descriptor = reading(path, () => openSync(path, 'r'));
  try {
    for (let offset = 0; ;) {
      const piece = reading(path, () => readInto(descriptor, room(offset)));
      if (piece.length === 0) return;
      offset += piece.length;
      yield piece;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a file or a pipe whole, and gives up as soon as it proves larger than `limit` bytes, or `watch` throws. */
export function readInput(path: string, limit: number, watch?: (piece: Buffer) => void): Buffer {
  const tooLarge = new InputError(`${path}: larger than the limit of ${limit / MEGABYTE} MB`);
  const { size } = reading(path, () => statSync(path));
  if (size > limit) throw tooLarge;
  const whole = Buffer.allocUnsafe(size);
  const room = (offset: number): Buffer =>
    offset < size ? whole.subarray(offset, offset + MEGABYTE) : Buffer.allocUnsafe(MEGABYTE);
  const pieces: Buffer[] = [];
  let total = 0;
  for (const piece of piecesOf(path, room)) {
    if ((total += piece.length) > limit) throw tooLarge;
    watch?.(piece);
    pieces.push(piece);
  }
  return total <= size ? whole.subarray(0, total) : Buffer.concat(pieces);
}
