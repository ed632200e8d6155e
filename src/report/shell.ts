import { existsSync, readFileSync } from 'node:fs';
import { html, Html } from './html.js';
import { COLOURS } from './scene/palette.js';

/** The bundle lies beside the compiled module. Run from source, this module takes the one in dist. */
export function bundled(extension: 'js' | 'css', folder: 'report' | 'operator' = 'report'): string {
  const name = `${folder}/page.bundle.${extension}`;
  const url = [`../${name}`, `../../dist/${name}`].map((path) => new URL(path, import.meta.url)).find(existsSync);
  if (!url) throw new Error(`${name} has not been built; run npm run build`);
  return readFileSync(url, 'utf8');
}

/** For the style of the html element. */
export const COLOUR_VARIABLES = Object.entries(COLOURS).map(([name, colour]) => `--${name}: ${colour};`);

/** The head of a page that may load nothing, and run no script but the one with this SHA-256. */
export function headOf(title: string, scriptHash?: string): Html {
  const scripts = scriptHash ? ` script-src 'sha256-${scriptHash}';` : '';
  return html`<head>
    <meta charset="utf-8" />
    <meta
      http-equiv="Content-Security-Policy"
      content="${`default-src 'none';${scripts} style-src 'unsafe-inline'; img-src data:`}"
    />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>${title}</title>
    <link rel="icon" href="data:," />
    ${new Html(`<style>${bundled('css')}</style>`)}
  </head>`;
}
