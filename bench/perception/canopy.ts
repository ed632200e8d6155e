import { perceive, planField, readParameterFile, resolveParameters } from '../../dist/index.js';
import { makeStation, scorePlan, type StationSettings } from '../../dist/simulation/station.js';
import { atLeast, atMost, row } from '../print.js';

const ROD = [0, 0.006];
const HOUSING = [0, 0.006, 0.08, 0.025];

/** One total for each set of parameters, over the same stations. The order of the picks does not bear on the harvest. */
function harvest(seeds: number[], settings: StationSettings, layers: object[]) {
  const config = readParameterFile('config/depth-camera.yaml');
  const totals = layers.map(() => ({ inSight: 0, takenInSight: 0, taken: 0, struckHeads: 0, touched: 0 }));
  for (const seed of seeds) {
    const station = makeStation(seed, settings);
    layers.forEach((layer, k) => {
      const parameters = resolveParameters(config, { tool_body: ROD, effort: 0 }, { ...layer });
      const score = scorePlan(
        station,
        planField(perceive(station.observation, parameters).field, parameters),
        parameters,
      );
      for (const name of Object.keys(totals[k])) totals[k][name] += score[name];
    });
  }
  return totals.map(({ inSight, takenInSight, taken, struckHeads, touched }) => ({
    share: +((100 * takenInSight) / inSight).toFixed(1),
    strikes: +((100 * struckHeads) / taken).toFixed(1),
    touched,
  }));
}

export function canopy(seeds: number[]) {
  const [rod, housing] = harvest(seeds, {}, [{}, { tool_body: HOUSING }]);
  const [knownBuds] = harvest(seeds, { budsKnown: 0.85 }, [{}]);
  const [trellis] = harvest(seeds, { wires: 3, stakes: 4 }, [{}]);
  for (const [name, result, bar] of [
    ['a rod', rod, 88],
    ['a housing', housing, 75],
    ['a rod, with 85% of the other heads detected', knownBuds, 90],
  ] as const) {
    atLeast(`${name}: flowers in sight taken, %`, result.share, bar);
    atMost('heads struck for 100 flowers', result.strikes, 1.5);
  }
  atMost(`three wires and four stakes, with ${trellis.share}% taken: touched`, trellis.touched, 0);
}

export function brush(seeds: number[]) {
  const widths = [0, 0.005, 0.01, 0.015, 0.02, 0.022, 0.025, 0.035, 0.045];
  console.log(`${seeds.length} stations, one look at each, with a rod 12 mm thick. Taken is of the flowers in sight.`);
  row('brush_width', 'taken %', 'struck in 100');
  harvest(
    seeds,
    {},
    widths.map((width) => ({ brush_width: width })),
  ).forEach(({ share, strikes }, k) => row(String(widths[k]), share, strikes));
}
