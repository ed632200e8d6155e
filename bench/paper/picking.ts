import type { Plan } from '../../src/model/plan.js';
import type { Overrides } from '../../src/parameters/index.js';
import { simulateCycle } from '../../src/runtime/machine.js';
import { BASELINES, COLONY_SOLVERS, overSeeds, type ColonySolver } from './algorithms.js';
import { deviation, saving, savings, type Findings } from './claims.js';
import { asInPaper } from './model.js';
import { fixed, table } from './page.js';
import { byField, meanOf, type Planned, type Results, type Trials } from './trials.js';

const FLOWERS = 46;
const PAPER: Record<ColonySolver, [mm: number, deviation: number, seconds: number]> = {
  aco: [12813.92, 193.39, 106.5775],
  dcaco: [11714.47, 55.1, 102.6384],
  iaco: [11621.15, 41.24, 103.3025],
  ltsaco: [11577.48, 31.64, 100.5926],
};

async function secondsOnSimulatedArms(plan: Plan): Promise<number> {
  const { outcome, message, seconds } = await simulateCycle(plan, asInPaper());
  if (outcome !== 'finished') throw new Error(`a ${plan.solver} plan did not finish on simulated arms: ${message}`);
  return seconds;
}

type Picked = Planned & { readonly simulated: number };

async function picked(trials: Trials, overrides: Overrides): Promise<Results<Picked>> {
  const results: Results<Picked> = [];
  for (const runs of trials.planned(47, overrides, FLOWERS)) {
    const done: Picked[] = [];
    for (const run of runs) {
      trials.onRun();
      done.push({ ...run, simulated: await secondsOnSimulatedArms(run.plan) });
    }
    results.push(done);
  }
  return results;
}

const length = (run: Picked): number => run.straight.length;
const simulated = (run: Picked): number => run.simulated;

function row(name: string, results: Results<Picked>, paper?: (typeof PAPER)[ColonySolver]): string[] {
  return [
    name,
    paper ? `${fixed(paper[0])} ± ${fixed(paper[1])}` : '–',
    `${fixed(meanOf(results, length))} ± ${fixed(overSeeds(results, length, deviation))}`,
    fixed(paper?.[2], 1),
    ...[(run: Picked) => run.straight.cycle, (run: Picked) => run.cycle, simulated].map((seconds) =>
      fixed(meanOf(results, seconds), 1),
    ),
  ];
}

export async function pickingTest(trials: Trials): Promise<Findings> {
  const results = {} as Record<ColonySolver, Results<Picked>>;
  for (const solver of COLONY_SOLVERS) results[solver] = await picked(trials, { solver });
  const rows = [
    ...COLONY_SOLVERS.map((solver) => row(`\`${solver}\``, results[solver], PAPER[solver])),
    row('`ltsaco`, rebalanced', await picked(trials, { 'ltsaco.rebalance': true })),
    row('`fastest`', await picked(trials, { solver: 'fastest' })),
  ];
  const header = ['', 'paper, mm', 'ours, mm', 'paper, s', 'Eq. 5, s', 'driven, s', 'simulated arms, s'];
  return {
    blocks: { 'table-6': table(header, rows) },
    claims: BASELINES.map((solver) => ({
      text: `Table 6: LTSACO picks in less time than ${solver.toUpperCase()}`,
      paper: saving(PAPER[solver][2], PAPER.ltsaco[2]),
      ours: savings(byField(results[solver], simulated), byField(results.ltsaco, simulated)),
    })),
  };
}
