import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

/** Runs a program with no terminal, and shows what it printed only if it fails. */
export function run(command, args, cwd, variables = {}) {
  const env = { ...process.env, PATH: dirname(process.execPath) + delimiter + process.env.PATH, ...variables };
  // These point at the job server of the make that runs us, which a child cannot reach.
  delete env.MAKEFLAGS;
  delete env.MFLAGS;
  const result = spawnSync(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: 2 ** 28 });
  if (result.status === 0) return;
  const output = result.error?.message ?? `${result.stdout}${result.stderr}`;
  throw new Error(`${[command, ...args].join(' ')} failed in ${cwd}:\n${output}`);
}

/** A short hash of some texts, and of the names and contents of some files and folders. */
export function fingerprint(texts, paths = []) {
  const hash = createHash('sha256').update(JSON.stringify(texts));
  const add = (path) => {
    if (!statSync(path).isDirectory()) hash.update(readFileSync(path));
    else
      for (const name of readdirSync(path).sort()) {
        hash.update(name);
        add(join(path, name));
      }
  };
  paths.filter(existsSync).forEach(add);
  return hash.digest('hex').slice(0, 16);
}

/** Does `work` unless `stampFile` shows that it has already succeeded with this key. */
export function unlessDone(stampFile, key, description, work) {
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === key) return;
  console.log(description);
  rmSync(stampFile, { force: true });
  work();
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, key);
}
