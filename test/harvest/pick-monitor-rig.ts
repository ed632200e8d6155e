import { PickMonitor } from '../../src/harvest/pick-monitor.js';
import { seededRandom } from '../../src/model/random.js';

export const ARMS = ['left', 'right'];

/** The chance that each try at a flower fails: most come easily, some are tough, and a few are not there at all. */
export const sound = (luck: number) => (luck < 0.04 ? 1 : luck < 0.2 ? 0.6 : 0.1);

/** How many flowers are tried before the monitor speaks up. */
export function flowersUntilStop(
  chanceOf,
  { flowers = 1000, attempts = 3, seed = 1, monitor = new PickMonitor(ARMS) } = {},
) {
  const random = seededRandom(seed);
  for (let flower = 0; flower < flowers; flower++) {
    const arm = ARMS[flower % 2];
    const failing = chanceOf(random(), flower, arm);
    for (let attempt = 1, isPicked = false; attempt <= attempts && !isPicked; attempt++) {
      isPicked = random() >= failing;
      monitor.add({ arm, attempt, isPicked });
      if (monitor.problem) return { stop: flower, problem: monitor.problem };
    }
  }
  return { stop: Infinity };
}
