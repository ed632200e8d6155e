// Usage: npm run build && npx tsx bench/perception.ts [canopy] [brush] [speed] [calibration] [capture] [--world FOLDER [harvest] [wire] [noise] [frames]]
import { parseArgs } from 'node:util';
import { calibration } from './perception/calibration.js';
import { brush, canopy } from './perception/canopy.js';
import { largestCapture } from './perception/capture.js';
import { speed } from './perception/speed.js';
import { worldParts } from './perception/world.js';

const { values, positionals } = parseArgs({ options: { world: { type: 'string' } }, allowPositionals: true });
const parts: Record<string, () => unknown> = {
  canopy,
  brush,
  speed,
  calibration,
  capture: largestCapture,
  ...(values.world ? await worldParts(values.world) : {}),
};
for (const name of positionals.length ? positionals : Object.keys(parts)) {
  if (!parts[name])
    throw new Error(`no part is named ${name}; choose from ${Object.keys(parts).join(', ')}, or add --world`);
  console.log(`\n${name}`);
  await parts[name]();
}
