// Every figure of the planner in one run, measured on the built package in dist/. docs/benchmarks.md gives the methods.
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { InvalidArgumentError, program } from 'commander';
import { breakdown } from './planner/breakdown.js';
import { armCounts, cycles, safety } from './planner/cycles.js';
import { gantry } from './planner/gantry.js';
import { materialIn } from './planner/folder.js';
import { benchOn } from './planner/material.js';
import { minMax } from './planner/min-max.js';
import { besideOrTools, orToolsVersion } from './planner/or-tools.js';
import { ownMaterial } from './planner/own.js';
import { onRos, speed } from './planner/speed.js';

const SECTIONS = { speed, cycles, breakdown, arms: armCounts, gantry, minmax: minMax, safety, ros: onRos };

function seedCount(text: string) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1.');
  return Number(text);
}

program
  .name('npm run bench --')
  .usage(`[options] [FOLDER] [${Object.keys(SECTIONS).join(' ')}]`)
  .argument('[words...]', 'a FOLDER with referee.mjs, robots/, fields/ and minmax/, and the sections to run')
  .option('--seeds <count>', 'how many seeds each mean is over', seedCount, 10)
  .option('--or-tools <python>', 'also time OR-Tools, with a Python that can import it')
  .showHelpAfterError()
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const { seeds, orTools } = program.opts();
const chosen = program.args.filter((word) => Object.hasOwn(SECTIONS, word));
const [folder, surplus] = program.args.filter((word) => !chosen.includes(word));
if (surplus) program.error(`${surplus} is not a section`);
if (folder && !existsSync(join(folder, 'referee.mjs')))
  program.error(`${folder} is neither a section nor a folder that holds referee.mjs`);
if (orTools && !orToolsVersion(orTools)) program.error(`${orTools} is not a Python that can import ortools`);

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, means over seeds 1 to ${seeds}`);
console.log(folder ? `Fields and referee from ${folder}` : "Made-up fields, judged by the package's own verifier");
const bench = benchOn(folder ? await materialIn(resolve(folder)) : ownMaterial(), seeds);
for (const [name, section] of Object.entries(SECTIONS)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  console.log(`\n== ${name}`);
  section(bench);
}
if (orTools) besideOrTools(bench, orTools);
