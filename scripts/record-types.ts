// Prints what the package exports as one declaration file with no imports, for test/compatibility to hold a release to.
// Usage: npx tsx scripts/record-types.ts src/index.ts > test/fixtures/releases/RELEASE/types.d.ts
import ts from 'typescript';

const entry = process.argv[2];
const program = ts.createProgram([entry], {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  strict: true,
});
const checker = program.getTypeChecker();
const exported = checker
  .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
  .map((alias) => ({ name: alias.name, symbol: checker.getAliasedSymbol(alias) }));
const types = exported.filter(({ symbol }) => symbol.flags & ts.SymbolFlags.Type);
const names = new Map(types.map(({ name, symbol }) => [checker.getDeclaredTypeOfSymbol(symbol), name]));

const isBuiltIn = (symbol?: ts.Symbol) =>
  symbol?.declarations?.some((node) => program.isSourceFileDefaultLibrary(node.getSourceFile()));
const isPublic = ({ valueDeclaration: node }: ts.Symbol) =>
  !node || !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
const named = (type: ts.Type): string => names.get(type) ?? spelledOut(type);

function signatureText(signature: ts.Signature): string {
  const parameters = signature.parameters.map((symbol) => {
    const node = symbol.valueDeclaration as ts.ParameterDeclaration;
    const name = `${node.dotDotDotToken ? '...' : ''}${symbol.name}${checker.isOptionalParameter(node) ? '?' : ''}`;
    return `${name}: ${named(checker.getTypeOfSymbol(symbol))}`;
  });
  return `(${parameters.join(', ')}) => ${named(signature.getReturnType())}`;
}

function spelledOut(type: ts.Type): string {
  const plain = checker.typeToString(type, undefined, ts.TypeFormatFlags.InTypeAlias | ts.TypeFormatFlags.NoTruncation);
  if (type.isUnion())
    return type.types
      .map((each) => `(${named(each)})`)
      .join(' | ')
      .replace('(false) | (true)', 'boolean');
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return plain;
  const items = () => checker.getTypeArguments(type as ts.TypeReference).map(named);
  const readonly = plain.startsWith('readonly') ? 'readonly ' : '';
  if (checker.isTupleType(type)) return `${readonly}[${items().join(', ')}]`;
  if (checker.isArrayType(type)) return `${readonly}(${items()})[]`;
  if (isBuiltIn(type.symbol) && type.symbol.name !== '__type')
    return /Map|Set|Promise|Iterable|ArrayLike$/.test(type.symbol.name)
      ? `${type.symbol.name}<${items()}>`
      : type.symbol.name;
  const [[call], [construct]] = [type.getCallSignatures(), type.getConstructSignatures()];
  if (call || construct) return call ? signatureText(call) : `new ${signatureText(construct)}`;
  const members = type
    .getProperties()
    .filter(isPublic)
    .map((member) => {
      const isOptional = member.flags & ts.SymbolFlags.Optional;
      const text = named(checker.getTypeOfSymbol(member));
      return isOptional ? `'${member.name}'?: ${text.replace('(undefined) | ', '')}` : `'${member.name}': ${text}`;
    });
  const index = type.getStringIndexType();
  return `{ ${[...members, ...(index ? [`[key: string]: ${named(index)}`] : [])].join('; ')} }`;
}

for (const [type, name] of names) console.log(`export type ${name} = ${spelledOut(type)};`);
for (const { name, symbol } of exported)
  if (symbol.flags & ts.SymbolFlags.Value)
    console.log(`export const ${name}: ${spelledOut(checker.getTypeOfSymbol(symbol))};`);
