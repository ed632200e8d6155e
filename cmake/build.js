// Usage: node build.js SOURCE STAGE. Builds the npm package in a copy of the source, skipping what is up to date.
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { buildAddon, generateBindings } from './rclnodejs.js';
import { fingerprint, run, unlessDone } from './steps.js';

const [source, stage] = process.argv.slice(2).map((path) => resolve(path));
const BUILT = ['node_modules', 'dist'];
const NOT_SOURCE = [...BUILT, '.git', 'out', 'build', 'install', 'log', 'coverage'];
const LEAST_NODE = '20.20.2';

function copySource() {
  mkdirSync(stage, { recursive: true });
  for (const name of readdirSync(stage)) if (!BUILT.includes(name)) rmSync(join(stage, name), { recursive: true });
  for (const name of readdirSync(source)) {
    const path = join(source, name);
    const isWorkspace = existsSync(join(path, 'COLCON_IGNORE')) || stage.startsWith(path + sep);
    if (!NOT_SOURCE.includes(name) && !isWorkspace) cpSync(path, join(stage, name), { recursive: true });
  }
}

try {
  if (process.versions.node.localeCompare(LEAST_NODE, 'en', { numeric: true }) < 0)
    throw new Error(`rclnodejs needs Node.js ${LEAST_NODE} or later, and ${process.execPath} is ${process.version}`);
  copySource();
  const inStage = (...names) => names.map((name) => join(stage, name));
  const packages = fingerprint([process.version], inStage('package-lock.json'));
  // rclnodejs's own install script can prompt, and npm hides its failure. The next two steps do its work.
  unlessDone(join(stage, 'node_modules/.installed'), packages, 'Installing npm packages', () =>
    run('npm', ['ci', '--ignore-scripts', '--include=dev', '--include=optional', '--prefer-offline'], stage),
  );
  buildAddon(stage);
  generateBindings(stage);
  const inputs = inStage('src', 'scripts', 'package.json', ...readdirSync(stage).filter((n) => /^tsconfig/.test(n)));
  unlessDone(join(stage, 'dist/.built'), fingerprint([packages], inputs), 'Compiling TypeScript', () => {
    rmSync(join(stage, 'dist'), { recursive: true, force: true });
    run('npm', ['run', 'build'], stage);
  });
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
