// The planner's benchmarks, measured on the built package in dist/. docs/benchmarks.md gives the methods.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { commandOf, count } from './command.js';
import { breakdown } from './planner/breakdown.js';
import { armCounts, cycles, safety } from './planner/cycles.js';
import { materialIn } from './planner/folder.js';
import { gantry } from './planner/gantry.js';
import { benchOn } from './planner/material.js';
import { minMax } from './planner/min-max.js';
import { besideOrTools, orToolsVersion } from './planner/or-tools.js';
import { ownMaterial } from './planner/own.js';
import { onRos, speed } from './planner/speed.js';
import { TSPLIB_FILES, TSPLIB_HELP, tsplibIn } from './planner/tsplib.js';
import { computer } from './print.js';

const SECTIONS = { speed, cycles, breakdown, arms: armCounts, gantry, minmax: minMax, safety, ros: onRos };

const command = commandOf('planner')
  .usage('[NAME...] [FOLDER] [options]')
  .argument(
    '[words...]',
    'names from below, and for outside fields a FOLDER with referee.mjs, robots/, fields/ and minmax/',
  )
  .option('--seeds <count>', 'how many seeds each mean is over', count, 10)
  .option('--tsplib <folder>', TSPLIB_HELP)
  .option('--or-tools <python>', 'also time OR-Tools, with a Python that can import it (pip install ortools)')
  .parse();
const { seeds, tsplib, orTools } = command.opts();
const chosen = command.args.filter((word) => Object.hasOwn(SECTIONS, word));
const [folder, surplus] = command.args.filter((word) => !chosen.includes(word));
if (folder && !existsSync(join(folder, 'referee.mjs')))
  command.error(`${folder} is neither one of the planner's benchmarks nor a folder that holds referee.mjs`);
if (surplus) command.error(`${surplus} is not one of the planner's benchmarks`);
const missing = tsplib && TSPLIB_FILES.find((file) => !existsSync(join(tsplib, file)));
if (missing) command.error(`${tsplib} holds no ${missing}`);
if (orTools && !orToolsVersion(orTools)) command.error(`${orTools} is not a Python that can import ortools`);

console.log(`${computer()}, means over seeds 1 to ${seeds}`);
console.log(folder ? `Fields and referee from ${folder}` : "Made-up fields, judged by the package's own verifier");
const material = folder ? await materialIn(resolve(folder)) : ownMaterial();
const bench = benchOn(tsplib ? { ...material, routing: tsplibIn(tsplib) } : material, seeds);
for (const [name, section] of Object.entries(SECTIONS)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  console.log(`\n== ${name}`);
  section(bench);
}
if (orTools) besideOrTools(bench, orTools);
