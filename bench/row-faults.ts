// The fault campaign on whole rows, in virtual time.
import { wholeNumber } from '../src/cli/options.js';
import { ROW_FAULT_NAMES, runRowTrial, type RowTrial } from '../test/harvest/row-campaign.js';
import { commandOf, count } from './command.js';
import { atMost, sum } from './print.js';

const [cycles, first] = commandOf('row-faults')
  .argument('[cycles]', 'rows are harvested until there have been this many', count, 20000)
  .argument('[first-seed]', 'of the first row', wholeNumber, 0)
  .parse().processedArgs;

const trials: RowTrial[] = [];
const total = (value: (trial: RowTrial) => number) => sum(trials.map(value));
for (let seed = first; total((trial) => trial.cycles) < cycles; seed++) {
  const trial = await runRowTrial(seed);
  if (trial.failures.length > 0) console.log(`seed ${seed}, ${trial.faults.join(' + ')}: ${trial.failures.join('; ')}`);
  if (trials.push(trial) % 50 === 0) console.error(`${total((t) => t.cycles)} of ${cycles} cycles`);
}

const faults = trials.flatMap((trial) => trial.faults);
console.log(ROW_FAULT_NAMES.map((name) => `${name} ${faults.filter((each) => each === name).length}`).join(', '));
const [failed, hours] = [total(({ failures }) => +(failures.length > 0)), total((t) => t.seconds) / 3600];
console.log(`${trials.length} rows in ${total((t) => t.cycles)} cycles, ${hours.toFixed(0)} virtual hours`);
console.log(`${faults.length} faults, ${total((t) => t.flowers)} flowers picked, ${total((t) => t.retries)} retries`);
atMost('rows with a breach, a hang or a wrong account', failed, 0);
