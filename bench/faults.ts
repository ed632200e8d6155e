// The fault campaign, in virtual time.
import { wholeNumber } from '../src/cli/options.js';
import { FAULT_NAMES, runTrial, withoutInterlock, withoutLifts, type Trial } from '../test/control/campaign.js';
import { FIRMWARES } from '../test/control/rig.js';
import { commandOf, count } from './command.js';
import { atLeast, atMost, sum } from './print.js';

const [fields, first] = commandOf('faults')
  .argument('[fields]', 'how many, each with a seed of its own', count, 9600)
  .argument('[first-seed]', 'of the first field', wholeNumber, 0)
  .parse().processedArgs;
const SABOTAGED = 30;

const trials: Trial[] = [];
for (let seed = first; seed < first + fields; seed++) {
  const trial = await runTrial(seed);
  if (trial.failures.length > 0)
    console.log(`seed ${seed}, ${trial.firmware}, ${trial.faults.join(' + ')}: ${trial.failures.join('; ')}`);
  if (trials.push(trial) % 50 === 0) console.error(`${trials.length} of ${fields} fields`);
}

const total = (value: (trial: Trial) => number) => sum(trials.map(value));
const timesOn = (firmware: string, fault: string) =>
  total((trial) => (trial.firmware === firmware ? trial.faults.filter((name) => name === fault).length : 0));
console.table(
  Object.fromEntries(
    FAULT_NAMES.map((fault) => [fault, Object.fromEntries(FIRMWARES.map((name) => [name, timesOn(name, fault)]))]),
  ),
);
console.log(
  `${fields} fields in ${total((t) => t.cycles)} cycles, ${(total((t) => t.seconds) / 3600).toFixed(0)} virtual hours`,
);
console.log(`${total((t) => (t.hasAxisLimits ? t.cycles : 0))} of the cycles on robots with limits for each axis`);
console.log(`${total((t) => t.faults.length)} faults, ${total((t) => t.homings)} homings`);
console.log(`${total((t) => t.flowers)} flowers picked, ${total((t) => t.retried)} of them as a logged retry`);
atLeast('least gap between tools, mm', Math.min(...trials.map((t) => t.leastGap)), 149.5);
atMost(
  'fields with a breach, a hang or a wrong log',
  total(({ failures }) => +(failures.length > 0)),
  0,
);

for (const [name, sabotage, breach] of [
  ['interlock', withoutInterlock, 'separation'],
  ['lifts', withoutLifts, 'canopy'],
] as const) {
  let caught = 0;
  for (let seed = 0; seed < SABOTAGED; seed++) caught += +(await runTrial(seed, sabotage)).failures.includes(breach);
  atLeast(`with the ${name} stripped, fields of ${SABOTAGED} on which the judge sees a ${breach} breach`, caught, 1);
}
