import { Argument, Command, InvalidArgumentError } from 'commander';
import { lineOf, namesIn } from './catalogue.js';

/** The command line of one file of the catalogue. A wrong one ends the run with exit status 2. */
export function commandOf(file: string) {
  const names = namesIn(file);
  return new Command(`npm run bench --${names.length === 1 ? ` ${names[0]}` : ''}`)
    .addHelpText('after', `\n${names.map(lineOf).join('\n')}`)
    .showHelpAfterError('npm run bench -- --help lists the benchmarks, and NAME --help gives the options of one.')
    .exitOverride(({ exitCode }) => process.exit(exitCode && 2));
}

/** An argument that chooses among the keys of `parts`. */
export const partsArgument = (parts: object) =>
  new Argument('[names...]', 'what to measure; by default, all').choices(Object.keys(parts));

/** Runs the chosen parts, or all if none is chosen, each under its name. */
export async function runParts(parts: Record<string, () => unknown>, chosen: readonly string[]) {
  for (const name of chosen.length > 0 ? chosen : Object.keys(parts)) {
    console.log(`\n== ${name}`);
    await parts[name]();
  }
}

export function count(text: string) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1.');
  return Number(text);
}

export function positive(text: string) {
  if (!(Number(text) > 0 && Number.isFinite(Number(text))))
    throw new InvalidArgumentError('It must be a number above 0.');
  return Number(text);
}
