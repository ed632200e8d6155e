import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../formats/scratch.js';

const pagesIn = (folder: string, recursive: boolean) =>
  readdirSync(folder, { recursive, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

const proseOf = (page: string) => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub names them. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: string) =>
  [...proseOf(page).matchAll(/\]\(([^)\s]+)/g)].map(([, link]) => link).filter((link) => !/^\w+:/.test(link));

const brokenLinksOf = (page: string) =>
  linksOf(page).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });

test.each([...pagesIn('.', false), ...pagesIn('docs', true), ...pagesIn('test', true)])(
  'the links of %s lead somewhere',
  (page) => expect(brokenLinksOf(page)).toEqual([]),
);

test('the README links to every page', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(pagesIn('docs', false)));
});

const { save } = scratchFolder();

test('a missing file or heading is found', () => {
  const page = save("# The day's `report`\n```sh\n# note\n```\n[a](#the-days-report) [b](#note) [c](gone.md)");
  expect(brokenLinksOf(page)).toEqual(['#note', 'gone.md']);
});
