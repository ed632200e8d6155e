import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder for one test file, removed after it. */
export function scratchFolder() {
  const root = mkdtempSync(join(tmpdir(), 'safflower-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  const folder = () => mkdtempSync(join(root, 'case-'));
  const save = (contents: string | Uint8Array, name = 'file') => {
    const path = join(folder(), name);
    writeFileSync(path, contents);
    return path;
  };
  return { folder, save };
}

/** What every variant of a field in these tests must read as. */
export const FLOWERS: [number, number, number][] = [
  [1.0768, 0.9786, 0.5536],
  [0.235, 0.9543, 0.7922],
  [1.125, 0.25, 0.75],
];
