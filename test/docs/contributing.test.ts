import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const edits = [...readFileSync('CONTRIBUTING.md', 'utf8').matchAll(/^--- (.*)\n((?:(?!--- )[-+ ].*\n)+)/gm)];

test.each(edits.map(([, path, lines]) => [path, lines]))('a worked example still fits %s', (path, lines) => {
  const source = readFileSync(path, 'utf8').split('\n');
  const expected = lines.match(/(?<=^[- ]).*/gm);
  expect(expected.filter((line) => !source.includes(line))).toEqual([]);
});
