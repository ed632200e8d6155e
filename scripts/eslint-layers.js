import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

// The import plugins pass over `import type` when they look for cycles, and a reader cannot.

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));

const nameOf = (file) => relative(SOURCE, file).replaceAll(sep, '/');
const folderOf = (file) => nameOf(file).split('/')[0];

/** The source files that a text imports, types too, each with the offset at which it is named. */
const importsIn = (text, file) =>
  ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')), pos }))
    .filter(({ target }) => existsSync(target));

const known = new Map();
function targetsOf(file) {
  const text = readFileSync(file, 'utf8');
  if (known.get(file)?.text !== text) known.set(file, { text, imports: importsIn(text, file) });
  return known.get(file).imports.map(({ target }) => target);
}

/** The files along a chain of imports, unless `seen` holds the start or there is none. */
function chain(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of targetsOf(from)) {
    const rest = chain(next, to, seen);
    if (rest) return [from, ...rest];
  }
}

/** Its options are `order`, the folders from the lowest up, and `barred`, the lower ones that a folder may not use. */
export const layers = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create: (context) => ({
    Program() {
      const [{ order, barred }] = context.options;
      const { filename, sourceCode } = context;
      const report = (pos, message) => context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      const [own, seen] = [folderOf(filename), new Set()];
      if (!order.includes(own)) return report(0, `src/${own} has no place among the layers in eslint.config.js`);
      for (const { target, pos } of importsIn(sourceCode.text, filename)) {
        const other = folderOf(target);
        if (order.indexOf(other) > order.indexOf(own) || barred[own]?.includes(other))
          report(pos, `${own} may not import from ${other}`);
        const cycle = chain(target, filename, seen);
        if (cycle) report(pos, `import cycle: ${[filename, ...cycle].map(nameOf).join(' -> ')}`);
      }
    },
  }),
};
