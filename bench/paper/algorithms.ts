import { mean, seedsUpTo } from '../print.js';
import { deviation, saving, savings, type Claim, type Findings } from './claims.js';
import { SIZES, type Size } from './fields.js';
import { AS_PRINTED } from './model.js';
import { fixed, table } from './page.js';
import { linePlot } from './plot.js';
import { byField, meanOf, medianMs, type Results, type Solved, type Trials } from './trials.js';

export const BASELINES = ['aco', 'dcaco', 'iaco'] as const;
export const COLONY_SOLVERS = [...BASELINES, 'ltsaco'] as const;
export type ColonySolver = (typeof COLONY_SOLVERS)[number];

const PAPER: Record<Size, Record<ColonySolver, [mm: number, deviation: number, seconds: number]>> = {
  20: {
    aco: [7419.99, 351.08, 0.349],
    dcaco: [6824.32, 149.34, 0.741],
    iaco: [6677.55, 109.51, 0.5817],
    ltsaco: [6599.45, 98.09, 0.4024],
  },
  47: {
    aco: [12993.35, 192.62, 0.4546],
    dcaco: [11894.69, 58.93, 1.6147],
    iaco: [11852.55, 47.94, 1.5985],
    ltsaco: [11780.1, 30.71, 1.2132],
  },
  73: {
    aco: [18055.8, 325.53, 0.5478],
    dcaco: [16884.42, 182.36, 2.7024],
    iaco: [16792.85, 100.48, 2.708],
    ltsaco: [16699.52, 73.06, 2.4973],
  },
};
/** The first iterations of LTSACO are so far off that they would flatten the rest of the plot. */
const CLOSE_UP_FROM = 60;

const length = (run: Solved): number => run.length;

/** The first iteration whose best tours are within 1% of the colony's last. */
const settledAt = ({ curve }: Solved): number => 1 + curve.findIndex((mm) => mm <= 1.01 * curve[curve.length - 1]);

const meanCurve = (results: Results<Solved>): number[] =>
  results[0][0].curve.map((_, iteration) => meanOf(results, ({ curve }) => curve[iteration]));

/** A statistic over one field's seeds, averaged over the fields. */
export const overSeeds = <T>(results: Results<T>, measure: (run: T) => number, statistic: (all: number[]) => number) =>
  mean(results.map((runs) => statistic(runs.map(measure))));

export function algorithms(trials: Trials): Findings {
  const cells = SIZES.flatMap((size) =>
    COLONY_SOLVERS.map((solver) => ({ size, solver, results: trials.solved(size, { solver }) })),
  );
  const rows = cells.map(({ size, solver, results }) => {
    const [mm, spread, seconds] = PAPER[size][solver];
    return [
      `${trials.flowersAt(size)}, \`${solver}\``,
      `${fixed(mm)} ± ${fixed(spread)}`,
      `${fixed(meanOf(results, length))} ± ${fixed(overSeeds(results, length, deviation))}`,
      fixed(overSeeds(results, length, (all) => Math.min(...all))),
      fixed(overSeeds(results, length, (all) => Math.max(...all))),
      fixed(meanOf(results, settledAt)),
      fixed(seconds * 1000),
      fixed(medianMs(results), 1),
    ];
  });

  const lengthsOf = (solver: ColonySolver): number[] =>
    cells.filter((cell) => cell.solver === solver).flatMap(({ results }) => byField(results, length));
  const claims = BASELINES.map((solver): Claim => ({
    text: `Table 5: LTSACO is shorter than ${solver.toUpperCase()}`,
    paper: mean(SIZES.map((size) => saving(PAPER[size][solver][0], PAPER[size].ltsaco[0]))),
    ours: savings(lengthsOf(solver), lengthsOf('ltsaco')),
  }));

  const curves = SIZES.map((size) => [
    ...cells.filter((cell) => cell.size === size).map(({ results }) => meanCurve(results)),
    meanCurve(trials.solved(size, AS_PRINTED)),
  ]);
  const plotFrom = (first: number): string =>
    linePlot(
      'best straight length so far, mm',
      [...COLONY_SOLVERS, 'ltsaco, t0 = t / 2'],
      SIZES.map((size, i) => ({
        title: `${trials.flowersAt(size)} flowers`,
        xLabel: 'iteration',
        xs: seedsUpTo(curves[i][0].length).slice(first - 1),
        lines: curves[i].map((curve) => curve.slice(first - 1)),
      })),
    );
  const header = ['flowers, solver', 'paper, mm', 'ours, mm', 'best', 'worst', 'settles at', 'paper, ms', 'ours, ms'];
  return {
    blocks: { 'table-5': table(header, rows) },
    plots: { 'figure-13.svg': plotFrom(1), 'figure-13-end.svg': plotFrom(CLOSE_UP_FROM) },
    claims,
  };
}
