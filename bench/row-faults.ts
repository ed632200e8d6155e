// The fault campaign on whole rows, in virtual time: npx tsx bench/row-faults.ts [CYCLES] [FIRST_SEED]
import { ROW_FAULT_NAMES, runRowTrial, type RowTrial } from '../test/harvest/row-campaign.js';

const [cycles = 20000, first = 0] = process.argv.slice(2).map(Number);

const trials: RowTrial[] = [];
const total = (value: (trial: RowTrial) => number) => trials.reduce((sum, trial) => sum + value(trial), 0);
for (let seed = first; total((trial) => trial.cycles) < cycles; seed++) {
  const trial = await runRowTrial(seed);
  if (trial.failures.length > 0) console.log(`seed ${seed}, ${trial.faults.join(' + ')}: ${trial.failures.join('; ')}`);
  if (trials.push(trial) % 50 === 0) console.error(`${total((t) => t.cycles)} of ${cycles} cycles`);
}

const faults = trials.flatMap((trial) => trial.faults);
console.log(ROW_FAULT_NAMES.map((name) => `${name} ${faults.filter((each) => each === name).length}`).join(', '));
const [failed, hours] = [total(({ failures }) => +(failures.length > 0)), total((t) => t.seconds) / 3600];
console.log(
  `${trials.length} rows in ${total((t) => t.cycles)} cycles (bar: 20000), ${hours.toFixed(0)} virtual hours`,
);
console.log(`${faults.length} faults, ${total((t) => t.flowers)} flowers picked, ${total((t) => t.retries)} retries`);
console.log(`rows with a breach, a hang or a wrong account: ${failed} (bar: 0)`);
if (failed > 0) process.exitCode = 1;
