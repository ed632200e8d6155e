import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';

const SOURCE = new URL('../src/', import.meta.url);

function typeNames(node: ts.Node): string[] {
  const isType = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node);
  const names = isType && node.name ? [node.name.text] : [];
  node.forEachChild((child) => void names.push(...typeNames(child)));
  return names;
}

test('no two types in src share a name, so that a search for one finds one', () => {
  const homes = new Map<string, string[]>();
  for (const file of readdirSync(SOURCE, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.ts'),
  )) {
    const parsed = ts.createSourceFile(file, readFileSync(new URL(file, SOURCE), 'utf8'), ts.ScriptTarget.Latest);
    for (const name of typeNames(parsed)) homes.set(name, [...(homes.get(name) ?? []), file]);
  }
  expect(homes.get('Plan')).toHaveLength(1);
  expect([...homes].filter(([, files]) => files.length > 1)).toEqual([]);
});
