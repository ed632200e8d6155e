// Bundles the browser code and styles of the report and the operator's page, so that an installed package needs neither three nor esbuild.
// Usage: node scripts/bundle-report.mjs [OUT_DIR], where OUT_DIR is the compiler's (default: dist).
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, 'dist'));
const licence = readFileSync(new URL('../LICENSE', import.meta.resolve('three')), 'utf8');

const { outputFiles } = await build({
  entryPoints: ['report', 'operator'].flatMap((folder) =>
    ['main.ts', 'style.css'].map((name) => ({
      in: join(root, 'src', folder, 'page', name),
      out: `${folder}/page.bundle`,
    })),
  ),
  outdir,
  bundle: true,
  minify: true,
  format: 'iife',
  target: ['chrome111', 'firefox115', 'safari16.4'],
  legalComments: 'eof',
  banner: { js: `/*! Includes three.js (threejs.org).\n\n${licence.replaceAll('\r', '')}*/` },
  write: false,
});

for (const { path, text } of outputFiles) {
  const breaker = /<\/script|<\/style|<!--/i.exec(text);
  if (breaker) throw new Error(`${path} holds ${breaker[0]}, so it cannot stand inside a page`);
  mkdirSync(dirname(path), { recursive: true });
  // A report that is being written meanwhile must not read half a bundle.
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
}
