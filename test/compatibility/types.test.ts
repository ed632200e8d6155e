import { readdirSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';

const FOLDER = 'test/fixtures/releases';
const RELEASES = readdirSync(FOLDER);
const heldBy = (release: string) => `${FOLDER}/${release}/types.d.ts`;

// docs/library.md promises the same.
/** Only the library makes these, so they may gain members. */
const RESULTS = 'Parameters HeightMap Timeline Verdict Calibration Perceived Evidence Fusion FusedFlower'.split(' ');
/** These unions may grow, and the wording of a reason may change. */
const OPEN = /^SkipReason$|^SKIP_REASONS\.|^Parameters\.|\.dialect$/;
/** Missing from the first release's Robot. What robotOf gives always has it. */
const OPTIONAL_SINCE = ['Robot.body'];

const program = ts.createProgram(['src/index.ts', ...RELEASES.map(heldBy)], {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  strict: true,
  types: [],
});
const checker = program.getTypeChecker();

/** The exported types and the types of the exported values, by name. */
function exportsOf(path: string) {
  const [types, values] = [new Map<string, ts.Type>(), new Map<string, ts.Type>()];
  for (const alias of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)))) {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    if (symbol.flags & ts.SymbolFlags.Type) types.set(alias.name, checker.getDeclaredTypeOfSymbol(symbol));
    if (symbol.flags & ts.SymbolFlags.Value) values.set(alias.name, checker.getTypeOfSymbol(symbol));
  }
  return { types, values };
}

const partsOf = (type: ts.Type) => (type.isUnion() ? type.types : [type]);
const isText = (type: ts.Type) => partsOf(type).every((part) => part.isStringLiteral());
const signatureOf = (type: ts.Type) => type.getCallSignatures()[0] ?? type.getConstructSignatures()[0];

/** Where a program that was typed against `before` would not compile against `after`. */
function breaksBetween(before: string, after: string): string[] {
  const [old, now] = [exportsOf(before), exportsOf(after)];
  const isResult = (type: ts.Type, { types }: typeof old) => RESULTS.some((name) => types.get(name) === type);

  /** Where a `given` does not do for a `wanted`. */
  function misfits(given: ts.Type | undefined, wanted: ts.Type | undefined, path: string, depth = 0): string[] {
    if (!given || !wanted) return [`${path} is missing`];
    if (checker.isTypeAssignableTo(given, wanted)) return [];
    // Each is also compared on its own, on the way out.
    if (depth > 0 && (isResult(given, old) || isResult(wanted, old))) return [];
    if (isWayOut && OPEN.test(path) && isText(given)) return [];
    const within = (a: ts.Type | undefined, b: ts.Type | undefined, step = '') => misfits(a, b, path + step, depth + 1);
    if (given.isUnion()) return given.types.flatMap((part) => within(part, wanted));
    if (wanted.isUnion()) return wanted.types.some((part) => within(given, part).length === 0) ? [] : [path];
    if (checker.isArrayType(given) && checker.isArrayType(wanted))
      return given.symbol === wanted.symbol || wanted.symbol.name === 'ReadonlyArray'
        ? within(given.getNumberIndexType(), wanted.getNumberIndexType(), '[]')
        : [path];
    const [has, needs] = [signatureOf(given), signatureOf(wanted)];
    if (has && needs)
      return [
        ...within(has.getReturnType(), needs.getReturnType(), '()'),
        ...has.parameters.flatMap((parameter, k) =>
          k < needs.parameters.length || !checker.isOptionalParameter(parameter.valueDeclaration as never)
            ? within(
                needs.parameters[k] && needs.getTypeParameterAtPosition(k),
                has.getTypeParameterAtPosition(k),
                `(${parameter.name})`,
              )
            : [],
        ),
      ];
    if (!(wanted.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) || checker.isArrayLikeType(wanted))
      return [path];
    return [
      ...(wanted.getStringIndexType() ? within(given.getStringIndexType(), wanted.getStringIndexType(), '[]') : []),
      ...wanted.getProperties().flatMap((member) => {
        const own = given.getProperty(member.name);
        if ((!own && member.flags & ts.SymbolFlags.Optional) || OPTIONAL_SINCE.includes(`${path}.${member.name}`))
          return [];
        return within(own && checker.getTypeOfSymbol(own), checker.getTypeOfSymbol(member), `.${member.name}`);
      }),
    ];
  }

  let isWayOut = true;
  const found = [...old.values].flatMap(([name, type]) => misfits(now.values.get(name), type, name));
  for (const [name, type] of old.types) {
    const current = now.types.get(name);
    found.push(...misfits(current, type, name));
    // An optional member that is gone is still assignable, but a program that names it fails.
    for (const { name: member } of current && !current.isUnion() && !checker.isArrayLikeType(type)
      ? type.getProperties()
      : [])
      if (!current.getProperty(member)) found.push(`${name}.${member} is missing`);
  }
  isWayOut = false;
  for (const [name, type] of old.types)
    if (!RESULTS.includes(name)) found.push(...misfits(type, now.types.get(name), name));
  return [...new Set(found)];
}

describe('a program that was typed against a release', () => {
  it.each(RELEASES)('%s still compiles', (release) => {
    expect(breaksBetween(heldBy(release), 'src/index.ts')).toEqual([]);
  });

  it('would be known to break by a new member that it must give, or by a lost export', () => {
    expect(breaksBetween(heldBy('3ba6cce'), heldBy('fe055c5'))).toEqual([
      'gcodeFile(robot).body is missing',
      'timelineOf(robot).body is missing',
    ]);
    expect(breaksBetween(heldBy('fe055c5'), heldBy('3ba6cce'))).toEqual(
      expect.arrayContaining(['perceive is missing', 'Field.withheld is missing', 'SkipReason']),
    );
  });
});
