#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../model/errors.js';
import { printable } from '../model/text.js';

const FAILED = 1;
const BAD_INPUT = 2;

const SUBCOMMANDS = new Map<string, () => Promise<(program: Command) => unknown>>([
  ['plan', async () => (await import('./plan.js')).registerPlan],
  ['check', async () => (await import('./check.js')).registerCheck],
  ['run', async () => (await import('./run.js')).registerRun],
  ['home', async () => (await import('./recover.js')).registerHome],
  ['recover', async () => (await import('./recover.js')).registerRecover],
  ['doctor', async () => (await import('./doctor.js')).registerDoctor],
  ['calibrate', async () => (await import('./calibrate.js')).registerCalibrate],
  ['report', async () => (await import('./report.js')).registerReport],
  ['simulate', async () => (await import('./simulate.js')).registerSimulate],
  ['sample', async () => (await import('./sample.js')).registerSample],
]);

async function main(): Promise<void> {
  const { version, description } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('safflower')
    .description(description)
    .version(version)
    .configureOutput({ outputError: (text, write) => write(printable(text)) })
    .showHelpAfterError('(add --help for the options)')
    .exitOverride();
  // Only the subcommand in use is loaded. Help, and any name that is not listed above, need them all.
  const named = SUBCOMMANDS.get(process.argv[2]);
  for (const load of named ? [named] : SUBCOMMANDS.values()) (await load())(program);
  await program.parseAsync();
}

// A reader that goes away, as `head` does, must not end a run while arms move.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await main();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else {
    const isBug = error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError;
    console.error(`error: ${printable((isBug && error.stack) || messageOf(error))}`);
    process.exitCode = error instanceof InputError ? BAD_INPUT : FAILED;
  }
}
