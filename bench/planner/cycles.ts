import type { Bench, RobotName } from './material.js';
import { atLeast, atMost, geometricMean, mean, row, show } from '../print.js';

const ROBOTS: RobotName[] = ['one-arm', 'two-arms', 'four-arms'];

export function cycles({ yardsticks, overSeeds, isReference }: Bench) {
  row('field', 'fastest s', 'bound s', 'skipped', '/ ltsaco', '/ rebalanced', isReference ? '/ yardstick' : '');
  const results = [...yardsticks('two-arms')].map(([field, yardstick]) => {
    // The yardsticks pick every point, so none is merged here, and exact repeats are charged as if they were picked.
    const { seconds, plan } = overSeeds(field, 'two-arms', { merge_distance: 0 });
    const paper = (rebalance: boolean) =>
      overSeeds(field, 'two-arms', { merge_distance: 0, solver: 'ltsaco', 'ltsaco.rebalance': rebalance }).seconds;
    const repeats = (plan.skipped.length * Number(plan.robot?.pick_time)) / plan.arms.length;
    const ratios = [
      seconds / paper(false),
      seconds / paper(true),
      ...(yardstick ? [(seconds + repeats) / yardstick] : []),
    ];
    const bound = plan.lower_bound!;
    row(field, seconds.toFixed(1), bound.toFixed(1), plan.skipped.length, ...ratios.map((ratio) => ratio.toFixed(3)));
    return { ratios, gap: 100 * (1 - bound / seconds) };
  });
  const [toPaper, toRebalanced, toYardstick] = results[0].ratios.map((_, i) => results.map(({ ratios }) => ratios[i]));
  if (toYardstick) show('against the yardsticks, geometric mean', geometricMean(toYardstick));
  atMost('against ltsaco without rebalancing, geometric mean', geometricMean(toPaper), isReference ? 0.85 : 1);
  atMost('against ltsaco with rebalancing, geometric mean', geometricMean(toRebalanced), 1);
  atMost('the bound under the cycle, mean %', mean(results.map(({ gap }) => gap)), 5);
}

export function armCounts({ fieldsOf, overSeeds }: Bench) {
  row('field', 'one arm s', 'two s', 'four s', 'one / two', 'two / four', 'at the most');
  const gains = fieldsOf(73).map((field) => {
    const [one, two, four] = ROBOTS.map((robot) => overSeeds(field, robot));
    const ratios = [one.seconds / two.seconds, two.seconds / four.seconds, two.seconds / four.plan.lower_bound!];
    row(
      field,
      ...[one, two, four].map(({ seconds }) => seconds.toFixed(1)),
      ...ratios.map((ratio) => ratio.toFixed(3)),
    );
    return ratios[0];
  });
  atLeast('two arms against one, worst field', Math.min(...gains), 1.9);
}

export function safety({ fields, drive, isReference }: Bench) {
  const runs = [...fields.keys()].flatMap((field, done) => {
    console.log(`${field} (${done + 1} of ${fields.size})`);
    return ROBOTS.flatMap((robot) =>
      ['bezier', 'parallelogram', 'gate'].map((trajectory) =>
        ['fastest', 'ltsaco'].map((solver) => drive(field, robot, { solver, trajectory })),
      ),
    );
  });
  const plans = runs.flat();
  atMost(
    `faults in ${plans.length} plans`,
    plans.reduce((sum, { faults }) => sum + faults, 0),
    0,
  );
  const errors = plans.map(({ plan, seconds }) => 100 * Math.abs(plan.cycle_time / seconds - 1));
  atMost("cycle_time against the judge's, worst difference in %", Math.max(...errors), 2);
  atMost(
    'fastest against ltsaco, worst ratio',
    Math.max(...runs.map(([ours, paper]) => ours.seconds / paper.seconds)),
    // For one arm, both solvers may find tours that differ by milliseconds.
    isReference ? 1 : 1.001,
  );
  atMost(
    'lower bound against cycle, worst ratio',
    Math.max(...plans.map(({ plan, seconds }) => plan.lower_bound! / seconds)),
    1,
  );
}
