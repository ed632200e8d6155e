import { calibrate } from '../../dist/index.js';
import { fitRigid } from '../../dist/perception/calibration/rigid-fit.js';
import { pairsOf, WILD_ROWS, worstError } from '../../test/perception/pairs.js';
import { atLeast, row } from '../planner/print.js';

const SEEDS = 1000;

const percentWithin = (poseFor: (seed: number) => Parameters<typeof worstError>[0]) =>
  (100 *
    Array.from({ length: SEEDS }, (_, seed) => worstError(poseFor(seed))).filter((error) => error < 0.002).length) /
  SEEDS;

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
}
