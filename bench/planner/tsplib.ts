import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Cities } from './material.js';

const ROUTES = [2, 3, 5, 7];
/** The longest route for each count of ROUTES, as He and Hao's solver found it. Distances are not rounded. */
const BEST_KNOWN = {
  eil51: [222.73, 159.57, 118.13, 112.07],
  berlin52: [4110.21, 3069.59, 2440.92, 2440.92],
  eil76: [280.85, 195.72, 142.88, 127.56],
  rat99: [665.99, 517.72, 450.27, 437.29],
};

export const TSPLIB_FILES = Object.keys(BEST_KNOWN).map((name) => `${name}.tsp`);

export const TSPLIB_HELP = `run minmax on ${TSPLIB_FILES.join(', ')}. Get them from Reinelt's TSPLIB at Heidelberg University (symmetric TSP), and unpack them into this folder`;

export const citiesIn = (path: string) =>
  [...readFileSync(path, 'utf8').matchAll(/^\s*\d+\s+(\S+)\s+(\S+)\s*$/gm)].map(([, x, y]) => [+x, +y]);

export const tsplibIn = (folder: string): Cities[] =>
  Object.entries(BEST_KNOWN).flatMap(([name, longest]) =>
    ROUTES.map((routes, k) => ({ name, cities: citiesIn(join(folder, `${name}.tsp`)), routes, bestKnown: longest[k] })),
  );
