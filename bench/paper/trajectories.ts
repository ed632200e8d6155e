import { saving, savings, type Findings } from './claims.js';
import { fixed, table } from './page.js';
import { byField, meanOf, type Planned, type Trials } from './trials.js';

const PAPER_MM = { gate: 15313.89, parallelogram: 12185.89, bezier: 12171.95 };

const length = (run: Planned): number => run.length;
const cycle = (run: Planned): number => run.cycle;

export function trajectories(trials: Trials): Findings {
  // Rebalanced shares seldom make an arm give way, which would add to the length whatever the shape.
  const shapes = Object.entries(PAPER_MM).map(([trajectory, paper]) => ({
    trajectory,
    paper,
    results: trials.planned(47, { trajectory, 'ltsaco.rebalance': true }),
  }));
  const [gate, parallelogram, bezier] = shapes;
  const claim = (text: string, before: typeof gate, after: typeof gate) => ({
    text: `Section 4.3: ${text}`,
    paper: saving(before.paper, after.paper),
    ours: savings(byField(before.results, length), byField(after.results, length)),
  });
  const rows = shapes.map(({ trajectory, paper, results }) => [
    `\`${trajectory}\``,
    fixed(paper),
    fixed(meanOf(results, length)),
    fixed(meanOf(results, cycle), 1),
  ]);
  return {
    blocks: { 'section-4.3': table(['', 'paper, mm', 'ours, mm', 'our driven cycle, s'], rows) },
    claims: [
      claim('the parallelogram is shorter than the gate', gate, parallelogram),
      claim('Bézier corners shorten it further', parallelogram, bezier),
    ],
  };
}
