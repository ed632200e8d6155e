// Installs the last commit as a user without ROS would. It needs git and the npm registry: npm run test:install
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../formats/scratch.js';

const { folder } = scratchFolder();
const PROJECT = resolve('.');

const env = Object.fromEntries(
  Object.entries(process.env)
    .filter(
      ([name]) => !/^(ROS_|AMENT_|COLCON_|RMW_|NODE_PATH$|npm_(package|lifecycle|config_local_prefix))/.test(name),
    )
    .map(([name, value]) => [name, name === 'PATH' ? value.replaceAll(/[^:]*node_modules[^:]*:/g, '') : value]),
);

const run = async (cwd: string, program: string, ...args: string[]) =>
  (await promisify(execFile)(program, args, { cwd, env })).stdout;
const npm = (cwd: string, ...args: string[]) => run(cwd, 'npm', ...args, '--no-audit', '--no-fund', '--prefer-offline');

async function tarball() {
  const clone = folder();
  await run(clone, 'git', 'clone', '--quiet', PROJECT, '.');
  await npm(clone, 'ci');
  await npm(clone, 'pack');
  return join(
    clone,
    readdirSync(clone).find((name) => name.endsWith('.tgz')),
  );
}

const PROGRAM = `
import { planField, resolveParameters, solveMinMax, type Plan } from 'safflower-picker';

const plan: Plan = planField({ points: [[0.3, 0.5, 0.6], [0.9, 0.5, 0.6]] }, resolveParameters());
const picks: number = plan.arms.flatMap((arm) => arm.steps).filter((step) => step.pick !== null).length;
const { routes } = solveMinMax({ cost: [[0, 1, 1], [1, 0, 2], [1, 2, 0]], depots: [0, 0] });
console.log(JSON.stringify({ picks, routes: routes.sort() }));

// @ts-expect-error If the types were missing, this would pass as any.
export const wrong: string = plan.cycle_time;
`;

describe.each([
  ['a tarball from npm pack', tarball],
  ['a local git URL', async () => `git+${pathToFileURL(PROJECT)}`],
])('%s, in an empty folder', (_, source) => {
  const home = folder();
  beforeAll(async () => {
    writeFileSync(join(home, 'package.json'), '{ "type": "module" }');
    await npm(home, 'install', await source());
  });

  it('plans a sample and a bag, and runs the plan on simulated arms', async () => {
    const safflower = (...args: string[]) => run(home, join(home, 'node_modules/.bin/safflower'), ...args);
    const shipped = 'node_modules/safflower-picker';
    expect(
      await safflower(
        'plan',
        `${shipped}/samples/field-47.csv`,
        '--config',
        `${shipped}/config/picker.yaml`,
        '--out',
        'out',
      ),
    ).toContain('47 of 47');
    expect(existsSync(join(home, 'out/left.gcode'))).toBe(true);
    expect(readFileSync(join(home, 'out/report.html'), 'utf8')).toContain('<script');
    expect(await safflower('plan', resolve('test/fixtures/camera-lz4.mcap'), '--out', 'out')).toContain('3 of 3');
    expect(await safflower('run', 'out/plan.json', '-p', 'sim.speedup:=10')).toContain('Finished: 3 of 3');
  });

  it('gives the library with its types', async () => {
    writeFileSync(join(home, 'use.ts'), PROGRAM);
    const options = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
    await run(home, process.execPath, resolve('node_modules/typescript/bin/tsc'), ...options, 'use.ts');
    expect(JSON.parse(await run(home, process.execPath, 'use.js'))).toEqual({ picks: 2, routes: [[1], [2]] });
  });
});
