import { InputError } from '../../src/model/errors.js';

/** A dash stands for a figure that is not known. */
export const fixed = (value: number | undefined, digits = 0): string =>
  value === undefined || Number.isNaN(value)
    ? '–'
    : value.toLocaleString('en-US', {
        minimumFractionDigits: digits,
        maximumFractionDigits: digits,
        signDisplay: 'negative',
      });

/** A Markdown table whose first column is text and whose others are figures. */
export const table = (header: readonly string[], rows: readonly (readonly string[])[]): string =>
  [header, header.map((_, column) => (column === 0 ? '---' : '---:')), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');

/** Rewrites what stands between `<!-- NAME -->` and `<!-- /NAME -->` for each block, and keeps the rest. */
export function withBlocks(page: string, blocks: Readonly<Record<string, string>>): string {
  return Object.entries(blocks).reduce((text, [name, block]) => {
    const [opening, closing] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
    const start = text.indexOf(opening);
    const end = text.indexOf(closing, start);
    if (start < 0 || end < 0) throw new InputError(`the page lacks ${opening} followed by ${closing}`);
    return `${text.slice(0, start)}${opening}\n\n${block}\n\n${text.slice(end)}`;
  }, page);
}
