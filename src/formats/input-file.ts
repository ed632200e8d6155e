import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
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

/** Words a failure that the user's choice of path caused. Any other, such as a full disk, is no InputError. */
export function fileError(action: string, path: string, error: unknown): Error {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
  const message = `cannot ${action} ${path}: ${cause ?? messageOf(error)}`;
  return cause ? new InputError(message) : new Error(message, { cause: error });
}

/** Puts the file's name in front of an InputError that a parser, which sees only bytes, has thrown. */
export const inFile = (path: string, error: unknown): unknown =>
  error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;

/** Reads a file or a pipe whole, and gives up as soon as it proves larger than `limit` bytes. */
export function readInput(path: string, limit: number): Buffer {
  const tooLarge = new InputError(`${path}: larger than the limit of ${limit / MEGABYTE} MB`);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const { size } = fstatSync(descriptor);
    if (size > limit) throw tooLarge;
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limit;) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, 65536));
      const length = readSync(descriptor, chunk);
      if (length === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(length < chunk.length ? Buffer.from(chunk.subarray(0, length)) : chunk);
      total += length;
    }
    throw tooLarge;
  } catch (error) {
    throw error === tooLarge ? error : fileError('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
