import { acceptedLines, parseLine } from '../gcode/read.js';
import { InputError } from '../model/errors.js';
import { distance, type Point } from '../model/geometry.js';
import { segmentTimes } from '../model/motion.js';
import type { Plan, Step } from '../model/plan.js';
import { toControllerFrame, toRobotFrame, type Arm, type Robot } from '../model/robot.js';

/** One line of a step, in millimetres in the robot frame. Only a move has `to` apart from `from`. */
export interface Action {
  readonly kind: 'move' | 'dwell' | 'tool';
  /** Its index in the step's G-code. */
  readonly line: number;
  readonly from: Point;
  readonly to: Point;
  /** The feed of a move, in millimetres a second. */
  readonly speed: number;
  seconds: number;
}

export interface TimedStep extends Step {
  readonly actions: readonly Action[];
  readonly from: Point;
  readonly to: Point;
  /** The least and greatest x that the tool takes. */
  readonly span: readonly [number, number];
  readonly seconds: number;
  /** Seconds into the cycle, when every arm keeps its planned speed. */
  start: number;
  finish: number;
  /** For each arm, how many of its steps are sure to be over when this one starts, whatever the timing. */
  sureDone: readonly number[];
}

export interface ArmTimeline {
  readonly name: string;
  readonly start: Point;
  readonly steps: readonly TimedStep[];
}

/** What a plan's G-code does, with the arms in the robot's order. */
export interface Timeline {
  readonly arms: readonly ArmTimeline[];
  readonly cycleTime: number;
}

const quoted = (text: string): string => JSON.stringify(text.slice(0, 80));

/** A dwell or a tool line brings the arm to rest, so each run of moves between them is timed apart. */
function timeMoves(actions: readonly Action[], robot: Robot): void {
  for (let first = 0, end = 0; first < actions.length; first = ++end) {
    while (actions[end]?.kind === 'move') end++;
    if (end === first) continue;
    const run = actions.slice(first, end);
    const speeds = run.map((move) => move.speed);
    segmentTimes([run[0].from, ...run.map((move) => move.to)], robot, speeds).forEach((seconds, i) => {
      run[i].seconds = seconds;
    });
  }
}

function readSteps(steps: readonly Step[], arm: Arm, start: Point, robot: Robot): TimedStep[] {
  let at = start;
  let commanded = toControllerFrame(arm, start);
  let speed = 0;
  return steps.map((step, index) => {
    const from = at;
    const actions: Action[] = [];
    let [low, high] = [at[0], at[0]];
    step.gcode.forEach((text, line) => {
      const instruction = parseLine(text, robot);
      if (!instruction)
        throw new InputError(
          `${arm.name} step ${index}: ${quoted(text)} is not a line that the planner writes; those are ${acceptedLines(robot)}`,
        );
      if (instruction.kind !== 'move') {
        const seconds = instruction.kind === 'dwell' ? instruction.seconds : 0;
        actions.push({ kind: instruction.kind, line, from: at, to: at, speed: 0, seconds });
        return;
      }
      if (instruction.feed !== undefined) speed = instruction.feed / 60;
      if (speed === 0) throw new InputError(`${arm.name} step ${index}: ${quoted(text)} has no feed rate`);
      commanded = [instruction.x ?? commanded[0], instruction.y ?? commanded[1], instruction.z ?? commanded[2]];
      const to = toRobotFrame(arm, commanded);
      if (distance(at, to) < 1e-9) return;
      actions.push({ kind: 'move', line, from: at, to, speed, seconds: 0 });
      low = Math.min(low, to[0]);
      high = Math.max(high, to[0]);
      at = to;
    });
    timeMoves(actions, robot);
    const seconds = actions.reduce((sum, action) => sum + action.seconds, 0);
    return { ...step, actions, from, to: at, span: [low, high], seconds, start: 0, finish: 0, sureDone: [] };
  });
}

function prerequisites(arms: readonly ArmTimeline[], arm: number, index: number): [arm: number, step: number][] {
  const others = arms[arm].steps[index].after.map(({ arm: name, step }): [number, number] => {
    const other = arms.findIndex((candidate) => candidate.name === name);
    if (!Number.isInteger(step) || !arms[other]?.steps[step])
      throw new InputError(
        `${arms[arm].name} step ${index} waits for ${quoted(name)} step ${step}, which does not exist`,
      );
    return [other, step];
  });
  return index > 0 ? [...others, [arm, index - 1]] : others;
}

function runInOrder(arms: readonly ArmTimeline[]): void {
  const done = arms.map(() => 0);
  const runNext = (arm: number): boolean => {
    const step = arms[arm].steps[done[arm]];
    const needs = step && prerequisites(arms, arm, done[arm]);
    if (!needs?.every(([other, index]) => index < done[other])) return false;
    const sureDone = arms.map(() => 0);
    for (const [other, index] of needs) {
      const earlier = arms[other].steps[index];
      step.start = Math.max(step.start, earlier.finish);
      earlier.sureDone.forEach((count, k) => (sureDone[k] = Math.max(sureDone[k], k === other ? index + 1 : count)));
    }
    step.sureDone = sureDone;
    step.finish = step.start + step.seconds;
    done[arm]++;
    return true;
  };
  while (arms.map((_, arm) => runNext(arm)).includes(true));
  const stuck = arms.flatMap(({ name, steps }, arm) => (done[arm] < steps.length ? [`${name} step ${done[arm]}`] : []));
  if (stuck.length > 0) throw new InputError(`deadlock: ${stuck.join(' and ')} can never start`);
}

/**
 * Reads a plan from its G-code alone, in millimetres and seconds.
 *
 * @throws {InputError} For a plan that cannot be run at all: one with other arms, a line that the planner never writes,
 * a wait for a step that does not exist, or a deadlock.
 * @example
 * const parameters = resolveParameters();
 * const plan = planField({ points: [[0.2, 0.3, 0.7]] }, parameters);
 * const { arms, cycleTime } = timelineOf(plan, robotOf(parameters));
 * arms[0].steps.find(({ pick }) => pick === 0).to; // => [200, 300, 700]
 * Math.abs(cycleTime - plan.cycle_time) < 0.001; // => true
 */
export function timelineOf(plan: Pick<Plan, 'arms'>, robot: Robot, starts?: readonly Point[]): Timeline {
  const planned = plan.arms.map(({ name }) => name);
  const ours = robot.arms.map(({ name }) => name);
  if (planned.some((name, i) => !ours.includes(name) || planned.indexOf(name) !== i))
    throw new InputError(`the plan is for the arms ${planned.map(quoted).join(', ')}, but ours are ${ours.join(', ')}`);
  const arms = robot.arms.map((arm, index) => {
    const start = starts?.[index] ?? arm.home;
    const steps = plan.arms.find(({ name }) => name === arm.name)?.steps ?? [];
    return { name: arm.name, start, steps: readSteps(steps, arm, start, robot) };
  });
  runInOrder(arms);
  return { arms, cycleTime: Math.max(0, ...arms.map(({ steps }) => steps.at(-1)?.finish ?? 0)) };
}

/**
 * Every point that the tool passes, from where it starts, in millimetres.
 *
 * @throws Nothing.
 * @example
 * const parameters = resolveParameters();
 * const plan = planField({ points: [[0.2, 0.3, 0.7]] }, parameters);
 * const [left] = timelineOf(plan, robotOf(parameters)).arms;
 * pathOf(left).at(-1); // => [0, 600, 1000]
 */
export function pathOf({ start, steps }: ArmTimeline): Point[] {
  const path = [start];
  for (const step of steps) for (const action of step.actions) if (action.kind === 'move') path.push(action.to);
  return path;
}
