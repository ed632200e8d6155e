import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readPlanFile } from '../../src/formats/plan-file.js';
import { FLOWERS, scratchFolder } from '../formats/scratch.js';

const MAIN = resolve('dist/cli/main.js');
const { folder } = scratchFolder();

/** A folder with field.csv and the given files, to run the command in. */
export function workplace(files: Record<string, string> = {}) {
  const cwd = folder();
  for (const [name, text] of Object.entries({ 'field.csv': `x,y,z\n${FLOWERS.join('\n')}\n`, ...files }))
    writeFileSync(join(cwd, name), text);
  const safflower = (...args: string[]) => spawnSync(process.execPath, [MAIN, ...args], { cwd, encoding: 'utf8' });
  return {
    cwd,
    safflower,
    plan: (field: string, ...args: string[]) => safflower('plan', field, '--out', 'out', ...args),
    text: (name: string) => readFileSync(join(cwd, name), 'utf8'),
    written: () => readPlanFile(join(cwd, 'out/plan.json')),
    outputs: () => readdirSync(join(cwd, 'out')).sort(),
  };
}
