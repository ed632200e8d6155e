import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { vi } from 'vitest';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const assignments = (values: object) =>
  Object.entries(values).flatMap(([name, value]) => ['-p', `${name}:=${JSON.stringify(value)}`]);

/** Starts the built command. */
export function safflower(...words: string[]) {
  const child = spawn(process.execPath, [MAIN, ...words]);
  let [out, errors] = ['', ''];
  child.stdout.on('data', (bytes) => (out += bytes));
  child.stderr.on('data', (bytes) => (errors += bytes));
  return {
    child,
    said: (text: RegExp) => vi.waitUntil(() => text.test(out), { timeout: 60_000, interval: 5 }),
    ended: once(child, 'close').then(([status]) => ({ status, out, errors })),
  };
}
