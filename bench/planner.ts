// Every figure of the planner in one run: npm run bench -- FOLDER [SECTION...]
// FOLDER holds referee.mjs, robots/, fields/ and minmax/. It measures the built package in dist/.
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { armCounts, cycles, safety } from './planner/cycles.js';
import { gantry } from './planner/gantry.js';
import { openMaterial } from './planner/material.js';
import { minMax } from './planner/min-max.js';
import { onRos, speed } from './planner/speed.js';

const SECTIONS = { speed, cycles, gantry, arms: armCounts, minmax: minMax, ros: onRos, safety };

const [folder, ...chosen] = process.argv.slice(2);
if (!folder || !existsSync(join(folder, 'referee.mjs')) || chosen.some((name) => !Object.hasOwn(SECTIONS, name))) {
  console.error(`usage: npm run bench -- FOLDER [${Object.keys(SECTIONS).join(' ')}]`);
  console.error('FOLDER holds referee.mjs, robots/, fields/ and minmax/; see docs/benchmarks.md');
  process.exit(2);
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);
const material = await openMaterial(resolve(folder));
for (const [name, section] of Object.entries(SECTIONS)) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  console.log(`\n== ${name}`);
  section(material);
}
