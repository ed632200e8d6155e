import { join } from 'node:path';
import { readTable, type Material } from './material.js';
import { atLeast, atMost, geometricMean, row } from './print.js';

const ROBOTS = ['one-arm', 'two-arms', 'four-arms'];

export function cycles({ folder, drive }: Material) {
  row('field', 'fastest s', 'bound s', 'skipped', '/ yardstick', '/ ltsaco', '/ rebalanced');
  const results = readTable(join(folder, 'fields', 'yardsticks.csv')).map(
    ({ field, best_driven_cycle_s: yardstick }) => {
      // The yardsticks pick every point, so none is merged here, and exact repeats are charged as if they were picked.
      const { seconds, plan } = drive(field, 'two-arms', { merge_distance: 0 });
      const paper = (rebalance: boolean) =>
        drive(field, 'two-arms', { merge_distance: 0, solver: 'ltsaco', 'ltsaco.rebalance': rebalance }).seconds;
      const repeats = (plan.skipped.length * Number(plan.robot?.pick_time)) / plan.arms.length;
      const ratios = [(seconds + repeats) / Number(yardstick), seconds / paper(false), seconds / paper(true)];
      row(
        field,
        seconds.toFixed(1),
        plan.lower_bound!.toFixed(1),
        plan.skipped.length,
        ...ratios.map((ratio) => ratio.toFixed(3)),
      );
      return ratios;
    },
  );
  const [toYardstick, toPaper, toRebalanced] = [0, 1, 2].map((column) => results.map((ratios) => ratios[column]));
  atMost('against the yardsticks, geometric mean', geometricMean(toYardstick), 0.97);
  atMost('against the yardsticks, worst field', Math.max(...toYardstick), 1.01);
  atMost('against ltsaco without rebalancing, geometric mean', geometricMean(toPaper), 0.85);
  atMost('against ltsaco with rebalancing, geometric mean', geometricMean(toRebalanced), 1);
}

export function armCounts({ fields, drive }: Material) {
  row('field', 'one arm s', 'two s', 'four s', 'one / two', 'two / four');
  const gains = fields
    .filter((field) => field.endsWith('-73'))
    .map((field) => {
      const [one, two, four] = ROBOTS.map((robot) => drive(field, robot).seconds);
      row(
        field,
        ...[one, two, four].map((seconds) => seconds.toFixed(1)),
        (one / two).toFixed(3),
        (two / four).toFixed(3),
      );
      return [one / two, two / four];
    });
  atLeast('two arms against one, worst field', Math.min(...gains.map(([gain]) => gain)), 1.9);
  atLeast('four arms against two, worst field', Math.min(...gains.map(([, gain]) => gain)), 1.55);
}

export function safety({ fields, drive }: Material) {
  const runs = fields.flatMap((field, done) => {
    console.log(`${field} (${done + 1} of ${fields.length})`);
    return ROBOTS.flatMap((robot) =>
      ['bezier', 'parallelogram', 'gate'].map((trajectory) =>
        ['fastest', 'ltsaco'].map((solver) => drive(field, robot, { solver, trajectory })),
      ),
    );
  });
  const plans = runs.flat();
  atMost(
    `referee faults in ${plans.length} plans`,
    plans.reduce((sum, { faults }) => sum + faults, 0),
    0,
  );
  const errors = plans.map(({ plan, seconds }) => 100 * Math.abs(plan.cycle_time / seconds - 1));
  atMost("cycle_time against the referee's, worst difference in %", Math.max(...errors), 2);
  atMost(
    'fastest against ltsaco, worst ratio',
    Math.max(...runs.map(([ours, paper]) => ours.seconds / paper.seconds)),
    1,
  );
  atMost(
    'lower bound against cycle, worst ratio',
    Math.max(...plans.map(({ plan, seconds }) => plan.lower_bound! / seconds)),
    1,
  );
}
