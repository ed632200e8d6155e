import { robotOf, timelineOf, type Action, type ArmTimeline } from '../../dist/index.js';
import { distance, flatDistance } from '../../src/model/geometry.js';
import type { Bench, RobotName } from './material.js';
import { mean, row } from '../print.js';

const PARTS = [
  'picks',
  'strokes',
  'between flowers',
  'from, to home',
  'ramps, corners',
  'halts',
  'waits',
  'home early',
] as const;
type Parts = Record<(typeof PARTS)[number], number>;

const atFullSpeed = ({ from, to, speed }: Action) => distance(from, to) / speed;

/** Moves count at full speed. What they lose to that is a halt's in a step that ends short of a flower or sets off from there. */
function addArm({ steps }: ArmTimeline, cycleTime: number, parts: Parts) {
  const picks = steps.flatMap(({ pick }, index) => (pick === null ? [] : [index]));
  const flowers = picks.map((index) => steps[index].to);
  const isHalt = (at: Action['to']) => [steps[0].from, ...flowers].every((stand) => distance(stand, at) > 0.01);
  steps.forEach((step, index) => {
    const isBetween = index > picks[0] && index <= picks.at(-1)!;
    let lost = step.seconds;
    for (const action of step.actions) {
      const seconds = action.kind === 'move' ? atFullSpeed(action) : action.seconds;
      const isStroke = flowers.some(
        (flower) => flatDistance(flower, action.from) + flatDistance(flower, action.to) < 0.01,
      );
      parts[
        action.kind !== 'move' ? 'picks' : isStroke ? 'strokes' : isBetween ? 'between flowers' : 'from, to home'
      ] += seconds;
      lost -= seconds;
    }
    const haltShare = [step.from, step.to].filter(isHalt).length / 2;
    parts.halts += haltShare * lost;
    parts['ramps, corners'] += (1 - haltShare) * lost;
    parts.waits += step.start - (steps[index - 1]?.finish ?? 0);
  });
  parts['home early'] += cycleTime - (steps.at(-1)?.finish ?? 0);
}

/** Where the arms' time goes, in percent, on the fields of 73 flowers. */
export function breakdown({ fieldsOf, seeds, drive }: Bench) {
  const robots: RobotName[] = ['two-arms', 'four-arms'];
  const columns = robots.map((robot) =>
    fieldsOf(73).flatMap((field) =>
      seeds.map((seed) => {
        const { plan, parameters } = drive(field, robot, { seed });
        const { arms, cycleTime } = timelineOf(plan, robotOf(parameters));
        const parts = Object.fromEntries(PARTS.map((part) => [part, 0])) as Parts;
        for (const arm of arms) addArm(arm, cycleTime, parts);
        return PARTS.map((part) => (100 * parts[part]) / cycleTime / arms.length);
      }),
    ),
  );
  row('% of the time', ...robots);
  PARTS.forEach((part, i) => row(part, ...columns.map((runs) => mean(runs.map((shares) => shares[i])).toFixed(1))));
}
