import { calibrate, resolveParameters } from '../../dist/index.js';
import { median } from '../../dist/model/statistics.js';
import { fitRigid } from '../../dist/perception/calibration/rigid-fit.js';
import { DEPTH_ERRORS, pairsOf, WILD_ROWS, worstCorrectedError, worstError } from '../../test/perception/pairs.js';
import { atLeast, row } from '../planner/print.js';

const SEEDS = 1000;

const percentWithin = (poseFor: (seed: number) => Parameters<typeof worstError>[0]) =>
  (100 *
    Array.from({ length: SEEDS }, (_, seed) => worstError(poseFor(seed))).filter((error) => error < 0.002).length) /
  SEEDS;

/** Each seed has 27 pairs with 2 mm RMS of noise, of which three are wild. */
export function depthError(seeds = SEEDS / 10) {
  console.log(`Median of the worst error over the reach in mm, for depths that are 2% and 10 mm too long, over ${seeds} seeds`);
  row('depth error', 'rigid', 'corrected', '% under 3 mm', '% corrected');
  for (const [name, measured] of [['none', undefined] as const, ...Object.entries(DEPTH_ERRORS)]) {
    const results = Array.from({ length: seeds }, (_, seed) => calibrate(pairsOf(seed, 0.002, WILD_ROWS, measured)));
    const worst = (values: object) => 1000 * worstCorrectedError(resolveParameters({ ...values }), measured);
    const rigid = results.map(({ pose }) =>
      worst({ 'camera.position': pose.translation, 'camera.orientation': pose.rotation }),
    );
    const ours = results.map(({ corrected }) => worst(corrected.parameters));
    const within = (100 * ours.filter((error) => error < 3).length) / seeds;
    const changed = results.filter(({ corrected }) => corrected.parameters['camera.depth_scale'] !== 1);
    row(name, median(rigid).toFixed(1), median(ours).toFixed(1), within, (100 * changed.length) / seeds);
    atLeast('within 3 mm, %', within, 90);
  }
}

export function calibration() {
  console.log(`% of ${SEEDS} seeds whose worst error over the reach is under 2 mm`);
  row('noise', 'calibrate', 'if told');
  for (const [name, noise] of [
    ['2 mm RMS', 0.002],
    ['2 mm each axis', 0.002 * Math.sqrt(3)],
  ] as const) {
    const ours = percentWithin((seed) => calibrate(pairsOf(seed, noise)).pose);
    // Least squares on just the good rows, which no method can beat.
    row(
      name,
      ours,
      percentWithin((seed) => fitRigid(pairsOf(seed, noise).filter((_, k) => !WILD_ROWS.includes(k)))),
    );
    if (noise === 0.002) atLeast('within 2 mm, %', ours, 90);
  }
  depthError();
}
