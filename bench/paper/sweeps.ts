import type { Overrides } from '../../src/parameters/index.js';
import { saving, type Findings } from './claims.js';
import { fixed, table } from './page.js';
import { linePlot, type Panel } from './plot.js';
import { meanOf, type Results, type Solved, type Trials } from './trials.js';

/** What section 4.1 holds fixed while it varies the rest. */
const SWEEP_DEFAULTS = { ants: 20, alpha: 1, beta: 5, rho: 0.5 };
const ANTS = [10, 30, 50, 70, 90];
const RHOS = [0.2, 0.4, 0.5, 0.6, 0.8];
const ALPHAS = [1, 2, 3, 4, 5];
const BETAS = [1, 3, 5, 7, 9];
/** The cells of Figure 10 that the paper's text quotes. */
const PAPER_CELLS = [
  [1, 9, 5159.32],
  [1, 5, 5190.35],
  [5, 9, 5377.22],
  [5, 5, 5416.74],
  [5, 1, 8314.21],
];
const Y_LABEL = 'straight length, mm';

const beforeTwoOpt = ({ curve }: Solved): number => curve[curve.length - 1];
const afterTwoOpt = ({ length }: Solved): number => length;
const STAGES = Object.entries({ 'before 2-opt': beforeTwoOpt, 'after 2-opt': afterTwoOpt });

const sweep = (trials: Trials, values: Overrides): Results<Solved> =>
  trials.solved(47, { ltsaco: { ...SWEEP_DEFAULTS, ...values } });

export function antsAndEvaporation(trials: Trials): Findings {
  const panel = (name: string, title: string, xLabel: string, xs: number[]): Panel => {
    const results = xs.map((value) => sweep(trials, { [name]: value }));
    return { title, xLabel, xs, lines: STAGES.map(([, stage]) => results.map((runs) => meanOf(runs, stage))) };
  };
  const ants = panel('ants', 'Number of ants', 'm', ANTS);
  const rho = panel('rho', 'Evaporation', 'ρ', RHOS);
  const row = (name: string, paper: string, { xs, lines }: Panel): string[] => [
    name,
    paper,
    ...lines.flatMap((line) => [
      String(xs[line.indexOf(Math.min(...line))]),
      fixed(saving(Math.max(...line), Math.min(...line)), 2),
    ]),
  ];
  const legend = STAGES.map(([name]) => name);
  const header = ['', "paper's best", ...legend.flatMap((name) => [`our best ${name}`, 'under the worst, %'])];
  return {
    blocks: { 'figure-9': table(header, [row('m', '30', ants), row('ρ', '0.4', rho)]) },
    plots: { 'figure-9.svg': linePlot(Y_LABEL, legend, [ants, rho]) },
    claims: [],
  };
}

export function exponents(trials: Trials): Findings {
  const gridOf = (values: Overrides): Results<Solved>[][] =>
    ALPHAS.map((alpha) => BETAS.map((beta) => sweep(trials, { alpha, beta, ...values })));
  const dynamic = gridOf({});
  const plain = gridOf({ dynamic_heuristic: false });
  const views = [
    { title: 'LTSACO before 2-opt', grid: dynamic, stage: beforeTwoOpt },
    { title: 'LTSACO after 2-opt', grid: dynamic, stage: afterTwoOpt },
    { title: 'plain ACO', grid: plain, stage: beforeTwoOpt },
  ];
  const panels = views.map(({ title, grid, stage }) => ({
    title,
    xLabel: 'β',
    xs: BETAS,
    lines: grid.map((row) => row.map((runs) => meanOf(runs, stage))),
  }));
  const rows = panels.map(({ title, lines }) => {
    const lengthAt = (alpha: number, beta: number): number => lines[ALPHAS.indexOf(alpha)][BETAS.indexOf(beta)];
    const pairs = ALPHAS.flatMap((alpha) => BETAS.map((beta) => [alpha, beta] as const));
    const [best] = pairs.sort((a, b) => lengthAt(...a) - lengthAt(...b));
    return [title, best.join(', '), ...PAPER_CELLS.map(([alpha, beta]) => fixed(lengthAt(alpha, beta)))];
  });
  const header = ['', 'best α, β', ...PAPER_CELLS.map(([alpha, beta]) => `mm at ${alpha}, ${beta}`)];
  const paperRow = ['paper', '1, 9', ...PAPER_CELLS.map(([, , mm]) => fixed(mm))];
  const legend = ALPHAS.map((alpha) => `α = ${alpha}`);
  return {
    blocks: { 'figure-10': table(header, [paperRow, ...rows]) },
    plots: { 'figure-10.svg': linePlot(Y_LABEL, legend, panels) },
    claims: [],
  };
}
