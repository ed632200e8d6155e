import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileError } from './input-file.js';

/** Writes atomically, so that no reader sees half a file, even after a power cut. */
export function writeWhole(path: string, contents: string | Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.part`, contents, { flush: true });
    renameSync(`${path}.part`, path);
  } catch (error) {
    throw fileError('write', path, error);
  }
}
