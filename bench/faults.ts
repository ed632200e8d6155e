// The fault campaign, in virtual time: npx tsx bench/faults.ts [FIELDS] [FIRST_SEED]
import { FAULT_NAMES, runTrial, withoutInterlock, withoutLifts, type Trial } from '../test/control/campaign.js';
import { FIRMWARES } from '../test/control/rig.js';

const [count = 9600, first = 0] = process.argv.slice(2).map(Number);
const SABOTAGED = 30;

const trials: Trial[] = [];
for (let seed = first; seed < first + count; seed++) {
  const trial = await runTrial(seed);
  if (trial.failures.length > 0)
    console.log(`seed ${seed}, ${trial.firmware}, ${trial.faults.join(' + ')}: ${trial.failures.join('; ')}`);
  if (trials.push(trial) % 50 === 0) console.error(`${trials.length} of ${count} fields`);
}

const total = (value: (trial: Trial) => number) => trials.reduce((sum, trial) => sum + value(trial), 0);
const timesOn = (firmware: string, fault: string) =>
  total((trial) => (trial.firmware === firmware ? trial.faults.filter((name) => name === fault).length : 0));
console.table(
  Object.fromEntries(
    FAULT_NAMES.map((fault) => [fault, Object.fromEntries(FIRMWARES.map((name) => [name, timesOn(name, fault)]))]),
  ),
);
const failed = total(({ failures }) => +(failures.length > 0));
console.log(
  `${count} fields in ${total((t) => t.cycles)} cycles (bar: 20000), ${(total((t) => t.seconds) / 3600).toFixed(0)} virtual hours`,
);
console.log(`${total((t) => (t.hasAxisLimits ? t.cycles : 0))} of the cycles on robots with limits for each axis`);
console.log(`${total((t) => t.faults.length)} faults, ${total((t) => t.homings)} homings`);
console.log(`${total((t) => t.flowers)} flowers picked, ${total((t) => t.retried)} of them as a logged retry`);
console.log(`least gap between tools: ${Math.min(...trials.map((t) => t.leastGap)).toFixed(2)} mm (bar: 149.5)`);
console.log(`fields with a breach, a hang or a wrong log: ${failed} (bar: 0)`);

for (const [name, sabotage, breach] of [
  ['interlock', withoutInterlock, 'separation'],
  ['lifts', withoutLifts, 'canopy'],
] as const) {
  let caught = 0;
  for (let seed = 0; seed < SABOTAGED; seed++) caught += +(await runTrial(seed, sabotage)).failures.includes(breach);
  console.log(
    `with the ${name} stripped, the judge sees a ${breach} breach on ${caught} of ${SABOTAGED} fields (bar: 1)`,
  );
  if (caught === 0) process.exitCode = 1;
}
if (failed > 0) process.exitCode = 1;
