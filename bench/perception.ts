import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { commandOf, count, partsArgument, runParts } from './command.js';
import { calibration } from './perception/calibration.js';
import { brush, canopy } from './perception/canopy.js';
import { largestCapture } from './perception/capture.js';
import { speed } from './perception/speed.js';
import { stationTime } from './perception/station.js';
import { worldParts } from './perception/world.js';
import { computer } from './print.js';

const WORLD_PARTS = ['harvest', 'wire', 'noise', 'frames'] as const;

async function world(names: readonly (typeof WORLD_PARTS)[number][]) {
  if (!folder) command.error('this needs --world FOLDER');
  const parts = await worldParts(resolve(folder), seedsFrom(1));
  for (const name of names) await parts[name]();
}

const OWN = {
  canopy: () => canopy(seedsFrom(101)),
  brush: () => brush(seedsFrom(101)),
  station: () => stationTime(seedsFrom(101), against),
  'perception-speed': speed,
  calibration,
  capture: largestCapture,
};
const PARTS = {
  ...OWN,
  speed,
  world: () => world(WORLD_PARTS),
  ...Object.fromEntries(WORLD_PARTS.map((name) => [name, () => world([name])])),
};

const command = commandOf('perception')
  .addArgument(partsArgument(PARTS))
  .option('--seeds <count>', 'how many stations canopy, brush, station and world are over', count, 20)
  .option('--against <clone>', 'another release, built, for station to be timed beside')
  .option('--world <folder>', `holds world.mjs, for world or its parts: ${WORLD_PARTS.join(', ')}`)
  .addHelpText('after', '\nFIRST_SEED in the environment chooses other stations.')
  .parse();
const { seeds, against, world: folder } = command.opts();
if (folder && !existsSync(join(folder, 'world.mjs'))) command.error(`${folder} holds no world.mjs`);
const seedsFrom = (first: number) =>
  Array.from({ length: seeds }, (_, k) => Number(process.env.FIRST_SEED ?? first) + k);

console.log(computer());
await runParts(PARTS, command.args.length > 0 ? command.args : [...Object.keys(OWN), ...(folder ? ['world'] : [])]);
