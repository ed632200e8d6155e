import { saving, savings, type Findings } from './claims.js';
import { ONE_ARM } from './model.js';
import { fixed, table } from './page.js';
import { byField, meanOf, type Planned, type Results, type Trials } from './trials.js';

const PAPER = { oneArm: 258.79, twoArms: 152.98, lighterArm: 57 + 48.51 };

const straight = (run: Planned): number => run.straight.cycle;
const driven = (run: Planned): number => run.cycle;
const idle = ({ straight: { cycle, seconds } }: Planned): number => cycle - Math.min(...seconds);
const speedUp = (one: number, two: number): string[] => [fixed(one, 1), fixed(two, 1), `${fixed(one / two, 2)}x`];

export function oneArmAgainstTwo(trials: Trials): Findings {
  const alone = trials.planned(47, ONE_ARM);
  const clustered = trials.planned(47);
  const row = (name: string, one: Results<Planned>, two: Results<Planned>): string[] => [
    name,
    ...speedUp(meanOf(one, straight), meanOf(two, straight)),
    fixed(meanOf(two, idle), 1),
    ...speedUp(meanOf(one, driven), meanOf(two, driven)),
  ];
  const fastest = { solver: 'fastest' };
  const header = ['', 'Eq. 5: one arm, s', 'two, s', 'gain', 'idle, s', 'driven: one arm, s', 'two, s', 'gain'];
  const rows = [
    ['paper', ...speedUp(PAPER.oneArm, PAPER.twoArms), fixed(PAPER.twoArms - PAPER.lighterArm, 1), '–', '–', '–'],
    row('`ltsaco`', alone, clustered),
    row('`ltsaco`, rebalanced', alone, trials.planned(47, { 'ltsaco.rebalance': true })),
    row('`fastest`', trials.planned(47, { ...fastest, ...ONE_ARM }), trials.planned(47, fastest)),
  ];
  const claims = Object.entries({ 'by Eq. 5': straight, 'as driven, with the interlock': driven }).map(
    ([model, seconds]) => ({
      text: `Table 4: two arms take less time than one, ${model}`,
      paper: saving(PAPER.oneArm, PAPER.twoArms),
      ours: savings(byField(alone, seconds), byField(clustered, seconds)),
    }),
  );
  return { blocks: { 'table-4': table(header, rows) }, claims };
}
