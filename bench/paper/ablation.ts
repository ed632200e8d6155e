import type { Overrides } from '../../src/parameters/index.js';
import { saving, savings, type Findings } from './claims.js';
import { AS_PRINTED, ONE_ARM } from './model.js';
import { fixed, table } from './page.js';
import { byField, meanOf, medianMs, type Trials } from './trials.js';

const BARE = { 'ltsaco.dynamic_heuristic': false, 'ltsaco.two_opt': false };

export function ablation(trials: Trials): Findings {
  const run = (name: string, overrides: Overrides, paperMm?: number, paperSeconds?: number) => ({
    name,
    paperMm,
    paperSeconds,
    results: trials.solved(47, overrides),
  });
  const base = run('ACO, one tour', { ...BARE, ...ONE_ARM }, 13115.56, 0.5416);
  const clustered = run('+ K-means', BARE, 11867.66, 1.2535);
  const dynamic = run('+ dynamic heuristic', { 'ltsaco.two_opt': false }, 11818.73, 1.2659);
  const whole = run('+ 2-opt (LTSACO)', {}, 11780.1, 1.2132);
  const early = run('K-means and the dynamic heuristic with t0 = t / 2', { ...AS_PRINTED, 'ltsaco.two_opt': false });
  const others = [
    early,
    run('LTSACO without the dynamic heuristic', { 'ltsaco.dynamic_heuristic': false }),
    run('LTSACO with the nearest home for K-means', { 'ltsaco.kmeans': false }),
  ];
  const claim = (text: string, before: typeof base, after: typeof base) => ({
    text: `Table 3: ${text}`,
    paper: saving(before.paperMm ?? NaN, after.paperMm ?? NaN),
    ours: savings(
      byField(before.results, ({ length }) => length),
      byField(after.results, ({ length }) => length),
    ),
  });
  const rows = [base, clustered, dynamic, whole, ...others].map(({ name, paperMm, paperSeconds, results }) => [
    name,
    fixed(paperMm),
    fixed(meanOf(results, ({ length }) => length)),
    fixed(paperSeconds && paperSeconds * 1000),
    fixed(medianMs(results), 1),
  ]);
  return {
    blocks: { 'table-3': table(['', 'paper, mm', 'ours, mm', 'paper, ms', 'ours, ms'], rows) },
    claims: [
      claim('K-means shortens the path', base, clustered),
      claim('the dynamic heuristic shortens it further', clustered, dynamic),
      claim('the same with t0 = t / 2', clustered, { ...early, paperMm: dynamic.paperMm }),
      claim('2-opt shortens it further', dynamic, whole),
    ],
  };
}
