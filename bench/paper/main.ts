// The paper's experiments, written into docs/paper.md and docs/paper/: npm run experiments -- [FOLDER] [options]
import { Command, InvalidArgumentError } from 'commander';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, messageOf } from '../../src/model/errors.js';
import { printable } from '../../src/model/text.js';
import { ablation } from './ablation.js';
import { algorithms } from './algorithms.js';
import { oneArmAgainstTwo } from './arms.js';
import { claimsTable, type Claim, type Findings } from './claims.js';
import { fieldsIn, seededFields, SIZES } from './fields.js';
import { withBlocks } from './page.js';
import { pickingTest } from './picking.js';
import { antsAndEvaporation, exponents } from './sweeps.js';
import { trajectories } from './trajectories.js';
import { Trials } from './trials.js';

const DOCS = fileURLToPath(new URL('../../docs', import.meta.url));
const PROGRESS_EVERY_MS = 5000;
const EXPERIMENTS: [title: string, run: (trials: Trials) => Findings | Promise<Findings>][] = [
  ['Figure 9: ants and evaporation', antsAndEvaporation],
  ['Figure 10: alpha and beta', exponents],
  ['Table 3: ablation', ablation],
  ['Table 4: one arm against two', oneArmAgainstTwo],
  ['Section 4.3: trajectories', trajectories],
  ['Table 5 and Figure 13: the four algorithms', algorithms],
  ['Table 6: picking on simulated arms', pickingTest],
];

interface Options {
  readonly out?: string;
  readonly fields?: number;
  readonly seeds?: number;
}

function count(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1 to 999.');
  return Number(text);
}

const say = (message: string): void => console.error(printable(message));

/** Counts runs, and says so every few seconds. */
function progress(): () => void {
  const start = performance.now();
  let [runs, said] = [0, start];
  return () => {
    runs++;
    if (performance.now() - said < PROGRESS_EVERY_MS) return;
    said = performance.now();
    say(`      ${runs} runs in ${((said - start) / 1000).toFixed(0)} s`);
  };
}

function describe(trials: Trials, isFromFolder: boolean): string {
  const counts = SIZES.map((size) => `${trials.fields[size].length} of ${trials.flowersAt(size)} flowers`).join(', ');
  const source = isFromFolder ? 'read from a folder' : 'scattered evenly from fixed seeds';
  const machine = `${cpus()[0]?.model.trim() ?? 'an unknown processor'} (${availableParallelism()} cores)`;
  return `Fields, ${source}: ${counts}. Seeds on each: ${trials.seeds}. Our running times: Node ${process.versions.node} on ${machine}.`;
}

async function runExperiments(folder: string | undefined, options: Options): Promise<void> {
  if (folder !== undefined && options.fields)
    throw new InputError('--fields counts seeded fields: drop it or the folder');
  const isStandard = folder === undefined && !options.fields && !options.seeds;
  const out = options.out ?? (isStandard ? DOCS : join('out', 'experiments'));
  const page = readFileSync(join(DOCS, 'paper.md'), 'utf8');
  const fields = folder === undefined ? seededFields(options.fields ?? 10) : await fieldsIn(folder, say);
  const trials = new Trials(fields, options.seeds ?? 5, progress());
  mkdirSync(join(out, 'paper'), { recursive: true });

  const blocks: Record<string, string> = { setup: describe(trials, folder !== undefined) };
  const plots: Record<string, string> = {};
  const claims: Claim[] = [];
  for (const [index, [title, run]] of EXPERIMENTS.entries()) {
    say(`[${index + 1}/${EXPERIMENTS.length}] ${title}`);
    const findings = await run(trials);
    for (const block of Object.values(findings.blocks)) console.log(`\n${block}\n`);
    Object.assign(blocks, findings.blocks);
    Object.assign(plots, findings.plots);
    claims.push(...findings.claims);
  }
  blocks.claims = claimsTable(claims);
  console.log(`${blocks.claims}\n`);

  writeFileSync(join(out, 'paper.md'), withBlocks(page, blocks));
  for (const [name, svg] of Object.entries(plots)) writeFileSync(join(out, 'paper', name), svg);
  say(`wrote ${join(out, 'paper.md')} and its plots`);
}

await new Command('npm run experiments --')
  .description("Repeats the paper's experiments, and writes their tables and plots.")
  .argument('[folder]', 'field files to use in place of seeded fields')
  .option('--fields <count>', 'seeded fields of each size (default: 10)', count)
  .option('--seeds <count>', 'runs on each field (default: 5)', count)
  .option('--out <folder>', 'where paper.md goes (default: docs for the standard run, else out/experiments)')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .action(runExperiments)
  .parseAsync()
  .catch((error: unknown) => {
    say(`error: ${messageOf(error)}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  });
