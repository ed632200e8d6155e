// Usage: node install.js STAGE TARGET. Copies the built package, with the npm packages that it needs at run time.
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fingerprint, unlessDone } from './steps.js';

const [stage, target] = process.argv.slice(2);
const stampsOf = (...names) => fingerprint(names, [...names.map((name) => join(stage, name))]);
const copy = (name, filter) => cpSync(join(stage, name), join(target, name), { recursive: true, filter });

const modules = stampsOf(
  'node_modules/.installed',
  'node_modules/rclnodejs/.addon',
  'node_modules/rclnodejs/.bindings',
);
unlessDone(join(target, 'node_modules/.copied'), modules, 'Copying npm packages', () => {
  rmSync(join(target, 'node_modules'), { recursive: true, force: true });
  const { packages } = JSON.parse(readFileSync(join(stage, 'package-lock.json'), 'utf8'));
  for (const [name, { dev }] of Object.entries(packages))
    if (name && !dev && existsSync(join(stage, name))) copy(name, (path) => path !== join(stage, name, 'node_modules'));
});
unlessDone(join(target, 'dist/.copied'), stampsOf('dist/.built'), 'Copying the nodes', () => {
  rmSync(join(target, 'dist'), { recursive: true, force: true });
  copy('dist');
  copy('package.json');
});
