import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';

export interface Step {
  readonly heading: string;
  /** The words after `sh` on the fence: `ros` needs ROS, and `background` runs on until the next heading. */
  readonly marks: readonly string[];
  readonly commands: string;
  /** The lines of a `text` block that follows at once, in which ... stands for anything. */
  readonly expected: readonly RegExp[];
  readonly fails: boolean;
}

const patternOf = (line: string) =>
  new RegExp(`^${line.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll('\\.\\.\\.', '.*')}$`, 'm');

/** A page's shell blocks, but for those marked `setup`, which CI has done before any test runs. */
export function stepsOf(page: string): Step[] {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(/^```sh(.*)\n([^]*?)^```\n(?:\n```text\n([^]*?)\n```)?/gm)]
    .map(({ 1: marks, 2: commands, 3: output, index }) => ({
      heading: text
        .slice(0, index)
        .match(/^#+ .*/gm)
        .at(-1),
      marks: marks.split(' '),
      commands,
      expected: output?.split('\n').map(patternOf) ?? [],
      fails: /^ *error: /m.test(output ?? ''),
    }))
    .filter(({ marks }) => !marks.includes('setup'));
}

/** Makes an empty folder look like a built clone. */
export function furnish(folder: string): void {
  for (const name of ['package.json', 'dist', 'config', 'samples']) symlinkSync(resolve(name), join(folder, name));
}

/** npx itself would take a second for each command, and leave the folder in its cache. */
const NPX = 'npx() { [ "$1" = safflower ] && dist/cli/main.js "${@:2}"; }';

export const shellCommand = ({ commands }: Step): string[] => ['bash', '-ec', `exec 2>&1\n${NPX}\n${commands}`];
