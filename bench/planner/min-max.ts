import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { solveMinMax } from '../../dist/index.js';
import { readTable, type Material } from './material.js';
import { atMost, row } from './print.js';

function distancesIn(path: string): number[][] {
  const cities = [...readFileSync(path, 'utf8').matchAll(/^\s*\d+\s+(\S+)\s+(\S+)\s*$/gm)].map(([, x, y]) => [+x, +y]);
  return cities.map((a) => cities.map((b) => Math.hypot(a[0] - b[0], a[1] - b[1])));
}

export function minMax({ folder }: Material) {
  row('instance', 'routes', 'longest', 'best known', 'gap %');
  const gaps = readTable(join(folder, 'minmax', 'best-known.csv')).map(
    ({ instance, salesmen, longest_route: best }) => {
      const cost = distancesIn(join(folder, 'minmax', `${instance}.tsp`));
      const { routes } = solveMinMax({ cost, depots: Array(+salesmen).fill(0), timeLimit: 2 });
      if (new Set([0, ...routes.flat()]).size !== cost.length) throw new Error(`${instance}: a city was left out`);
      const lengths = routes.map((route) =>
        [...route, 0].reduce((sum, city, i) => sum + cost[route[i - 1] ?? 0][city], 0),
      );
      const gap = 100 * (Math.max(...lengths) / +best - 1);
      row(instance, salesmen, Math.max(...lengths).toFixed(2), best, gap.toFixed(2));
      return gap;
    },
  );
  atMost('mean gap in %', gaps.reduce((sum, gap) => sum + gap) / gaps.length, 0.3);
  atMost('worst gap in %', Math.max(...gaps), 1.5);
}
