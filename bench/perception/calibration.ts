import { calibrate, resolveParameters } from '../../dist/index.js';
import { median } from '../../dist/model/statistics.js';
import { fitDepth } from '../../dist/perception/calibration/depth-fit.js';
import { fitRigid, fitRobustly } from '../../dist/perception/calibration/rigid-fit.js';
import {
  DEPTH_ERRORS,
  pairsOf,
  scatteredPairs,
  OUTLIER_ROWS,
  worstCorrectedError,
  worstError,
} from '../../test/perception/pairs.js';
import { atLeast, row } from '../print.js';

const SEEDS = 1000;

const percentWithin = (poseFor: (seed: number) => Parameters<typeof worstError>[0]) =>
  (100 *
    Array.from({ length: SEEDS }, (_, seed) => worstError(poseFor(seed))).filter((error) => error < 0.002).length) /
  SEEDS;

/** Each seed has 27 pairs with 2 mm RMS of noise, of which three are outliers. */
function depthError(seeds = SEEDS / 10) {
  console.log(
    `Median of the worst error over the reach in mm, for depths that are 2% and 10 mm too long, over ${seeds} seeds`,
  );
  row('depth error', 'rigid', 'corrected', '% under 3 mm', '% corrected');
  for (const [name, measured] of [['none', undefined] as const, ...Object.entries(DEPTH_ERRORS)]) {
    const results = Array.from({ length: seeds }, (_, seed) => calibrate(pairsOf(seed, 0.002, OUTLIER_ROWS, measured)));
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

function trueCamera(seeds = SEEDS / 2) {
  console.log(`% of ${seeds} seeds in which a true camera is corrected, and the median of their worst errors in mm`);
  row('pairs, ray noise', '% corrected', 'rigid', 'corrected');
  for (const count of [10, 27, 100])
    for (const rayNoise of [0, 0.002]) {
      const worst = Array.from({ length: seeds }, (_, seed) => scatteredPairs(seed, count, rayNoise)).flatMap(
        (pairs) => {
          const { pose, inliers } = fitRobustly(pairs);
          if (!fitDepth(pairs, inliers)) return [];
          return [[worstError(pose), worstCorrectedError(resolveParameters(calibrate(pairs).corrected.parameters))]];
        },
      );
      const medians = [0, 1].map((k) => (worst.length ? (1000 * median(worst.map((each) => each[k]))).toFixed(1) : ''));
      row(`${count}, ${1000 * rayNoise} mm`, (100 * worst.length) / seeds, ...medians);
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
      percentWithin((seed) => fitRigid(pairsOf(seed, noise).filter((_, k) => !OUTLIER_ROWS.includes(k)))),
    );
    if (noise === 0.002) atLeast('within 2 mm, %', ours, 90);
  }
  depthError();
  trueCamera();
}
