import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { writeWhole } from '../../formats/output-file.js';
import { pairsText } from '../../formats/pairs-file.js';
import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { planGridTour } from '../../planning/grid-tour.js';
import { runNode } from '../rcl/run.js';
import { Collector } from './collector.js';

const OPTIONS = {
  out: { type: 'string', default: 'pairs.csv' },
  grid: { type: 'string', default: '3' },
  dwell: { type: 'string', default: '2' },
} as const;

await runNode('collect_pairs', OPTIONS, async (node, parameters, options) => {
  const { out, grid, dwell } = options as Record<keyof typeof OPTIONS, string>;
  if (!/^[2-9]$/.test(grid)) throw new InputError(`grid is ${quoted(grid)}, not a whole number from 2 to 9`);
  if (!(Number(dwell) >= 0.1 && Number(dwell) <= 600))
    throw new InputError(`dwell is ${quoted(dwell)}, not 0.1 to 600 seconds`);
  const path = resolve(out);
  const header = pairsText([]);
  if (existsSync(path) && statSync(path).size > header.length)
    throw new InputError(`${path} exists already; name another with out`);
  // Write the header now, so that an unwritable path fails before the tour rather than after it.
  writeWhole(path, header);
  const collector = new Collector(node, parameters, planGridTour(parameters, Number(grid), Number(dwell)), path);
  await collector.start();
  return async () => collector.finish();
});
