// False alarms and delays of the pick monitor, on made-up sequences of picks.
import { quantile } from '../src/model/statistics.js';
import { flowersUntilStop, sound } from '../test/harvest/pick-monitor-rig.js';
import { commandOf, count } from './command.js';
import { atMost, row, seedsUpTo } from './print.js';

const [days] = commandOf('pick-monitor').argument('[days]', 'of each kind', count, 200).parse().processedArgs;
/** Ten hours of the paper's robot, and the flowers before a fault. */
const [DAY, BEFORE] = [8000, 300];
const seeds = seedsUpTo(days);

const SOUND = {
  'even crop': sound,
  'tough patches': (luck, flower) => sound(flower % 200 > 170 ? luck / 2 : luck),
  'one arm worse': (luck, _, arm) => sound(arm === 'right' ? luck / 1.5 : luck),
};
for (const [name, chanceOf] of Object.entries(SOUND)) {
  const stopped = seeds.filter((seed) => flowersUntilStop(chanceOf, { seed, flowers: DAY }).problem).length;
  atMost(`share of ${days} sound days that are stopped, ${name}`, stopped / days, 0.02);
}

const missing = (share: number) => (luck: number) => (luck < share ? 1 : sound((luck - share) / (1 - share)));
const FAULTS = {
  'all missed': missing(1),
  'half missed': missing(0.5),
  'a third missed': missing(1 / 3),
  'worn tools': (luck) => 0.5 + sound(luck) / 2,
  'one arm dead': (luck, arm) => (arm === 'right' ? 1 : sound(luck)),
};
row('flowers to stop', 'median', '9 in 10');
for (const [name, faulty] of Object.entries(FAULTS)) {
  const chanceOf = (luck, flower, arm) => (flower < BEFORE ? sound(luck) : faulty(luck, arm));
  const delays = seeds.map((seed) => flowersUntilStop(chanceOf, { seed }).stop + 1 - BEFORE);
  row(name, quantile(delays, 0.5), quantile(delays, 0.9));
}
