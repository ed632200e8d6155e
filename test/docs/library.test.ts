import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import * as library from '../../src/index.js';

const program = ts.createProgram(['src/index.ts'], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
const checker = program.getTypeChecker();
const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile('src/index.ts')));

/** The texts of one tag in an export's doc comment, as an editor shows them. */
function tagsOf(name: string, tag: string): string[] {
  const symbol = checker.getAliasedSymbol(exported.find((each) => each.name === name));
  return symbol
    .getJsDocTags(checker)
    .flatMap((each) => (each.name === tag ? [ts.displayPartsToString(each.text)] : []));
}

/** Runs an example with the exports in scope. A line `a; // => b` claims that a equals b. */
async function run(example: string): Promise<void> {
  const code = example.replace(/^(.+); \/\/ => (.+)$/gm, 'expect($1).toEqual($2);');
  await new Function('expect', ...Object.keys(library), `return (async () => {${code}\n})()`)(
    expect,
    ...Object.values(library),
  );
}

describe.each(Object.keys(library).filter((name) => typeof library[name] === 'function'))('%s', (name) => {
  test('says what it throws', () => {
    expect(tagsOf(name, 'throws').join('')).not.toBe('');
  });

  test('has an example of itself, which gives what it claims', async () => {
    const examples = tagsOf(name, 'example');
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      expect(example).toContain(name);
      expect(example).toContain('; // => ');
      await run(example);
    }
  });
});

test('a false claim fails', async () => {
  await expect(run('MAX_POINTS; // => 0')).rejects.toThrow('to deeply equal');
});
