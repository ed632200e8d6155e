import { toMetres, type Point } from '../model/geometry.js';
import type { Column, Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import { timelineOf, type ArmTimeline, type TimedStep, type Timeline } from '../safety/timeline.js';
import type { Activity, ArmData, ReportData } from './data.js';
import { skippedFlowers } from './scene/blockers.js';
import { flowersOfArm, headSizeOf, isDrawable } from './scene/flowers.js';
import { gantryOf } from './scene/gantry.js';
import { describeActivity } from './wording.js';

// Tenths of a millimetre and milliseconds keep the page small.
const roundedLength = (metres: number): number => (Math.abs(metres) < 1e6 ? Math.round(metres * 1e4) / 1e4 : metres);
const roundedPoint = ([x, y, z]: Point): Point => [roundedLength(x), roundedLength(y), roundedLength(z)];
const roundedTime = (seconds: number): number => Math.round(seconds * 1e3) / 1e3;

/** Of the arms that a step waits for, the one whose awaited step finishes last. */
function holderOf({ after }: TimedStep, { arms }: Timeline): string {
  const finishes = after.map(({ arm, step }) => arms.find(({ name }) => name === arm)?.steps[step].finish ?? 0);
  return after[finishes.indexOf(Math.max(...finishes))].arm;
}

function append(activities: Activity[], next: Activity): void {
  const [start, finish] = [roundedTime(next.start), roundedTime(next.finish)];
  if (finish <= start) return;
  const last = activities.at(-1);
  if (last && describeActivity(last) === describeActivity(next))
    activities[activities.length - 1] = { ...last, finish };
  else activities.push({ ...next, start, finish });
}

function armData(plan: Plan, timeline: Timeline, { name, start, steps }: ArmTimeline): ArmData {
  const [times, path] = [[0], [roundedPoint(toMetres(start))]];
  const activities: Activity[] = [];
  const pickTimes: number[] = [];
  let now = 0;
  const pass = (point: Point): void => {
    times.push(roundedTime(now));
    path.push(roundedPoint(toMetres(point)));
  };
  steps.forEach((step, index) => {
    if (step.start > (steps[index - 1]?.finish ?? 0)) {
      append(activities, { kind: 'wait', arm: holderOf(step, timeline), start: now, finish: step.start });
      now = step.start;
      pass(step.from);
    }
    let toolOff = step.finish;
    for (const { kind, seconds, to } of step.actions) {
      const span = { start: now, finish: (now += seconds) };
      if (kind !== 'move') toolOff = now;
      if (seconds === 0) continue;
      const isPick = kind === 'dwell' && step.pick !== null;
      append(activities, isPick ? { kind: 'pick', flower: step.pick, ...span } : { kind: 'move', ...span });
      pass(to);
    }
    now = step.finish;
    if (step.pick !== null) pickTimes.push(roundedTime(toolOff));
  });
  const flowers = flowersOfArm(plan, name).map((flower, place) => ({
    ...flower,
    position: flower.position && roundedPoint(flower.position),
    pickedAt: pickTimes[place],
  }));
  return { times, path, activities, flowers };
}

/** Times come from the plan's G-code, as the verifier reads it. */
export function reportData(
  plan: Plan,
  parameters: Parameters,
  timeline = timelineOf(plan, robotOf(parameters)),
): ReportData {
  const gantry = gantryOf(parameters);
  const roundedColumn = ([x, y, z, radius]: Column): Column => [...roundedPoint([x, y, z]), roundedLength(radius)];
  return {
    cycleTime: roundedTime(timeline.cycleTime),
    gantry,
    headSize: headSizeOf(plan, gantry),
    arms: timeline.arms.map((arm) => armData(plan, timeline, arm)),
    skipped: skippedFlowers(plan, parameters),
    obstacles: (plan.field?.obstacles ?? []).filter(isDrawable).map(roundedColumn),
  };
}
