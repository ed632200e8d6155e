import { moveLines } from '../../gcode/write.js';
import { InputError } from '../../model/errors.js';
import { withHeight, type Point } from '../../model/geometry.js';
import type { Plan, Step, StepReference } from '../../model/plan.js';
import { requireArmsApart, type Robot } from '../../model/robot.js';
import type { Parameters } from '../../parameters/index.js';
import {
  HOMING_LINES,
  homingLinesOf,
  homingSide,
  homingStepOf,
  isAutomatic,
  type HomingStep,
} from '../../parameters/values/homing-sequence.js';
import { TOLERANCE } from '../../safety/tolerance.js';
import type { ArmLink } from '../arm-link.js';
import { homingCycles, type Profile } from '../firmware/profile.js';

const AUTOMATIC_LINES = { grbl: ['$H'], marlin: ['G28 Z', 'G28 X Y'] };
const [Z_AXIS, ALL_AXES] = [0b100, 0b111];
/** Under this bit of grblHAL's $22, homing an axis that is in no cycle only declares its position. */
const MANUAL_HOMING = 32;

/** Why a plain $H would drag the tool through the canopy, or leave an axis anywhere. */
function orderObjection(settings: Profile['settings']): string | undefined {
  const cycles = homingCycles(settings);
  if (cycles.length === 0) return undefined;
  if (cycles[0] !== Z_AXIS) return 'it homes X or Y before Z is up. Set $44=4 and $45=3';
  const missing = [0, 1].find((axis) => !cycles.some((mask) => mask & (1 << axis)));
  return missing === undefined ? undefined : `it never homes ${'XY'[missing]}. Set $45=3`;
}

/** Why the homing sequence would not do on this arm, as far as its controller tells. */
export function homingObjection({ arm, controller }: ArmLink, parameters: Parameters): string | undefined {
  const { settings = new Map<number, number>(), grbl } = controller?.profile ?? {};
  const { 'homing.sequence': sequence, arms } = parameters;
  const homing = settings.get(22) ?? 1;
  if (!isAutomatic(sequence)) {
    const lines = homingLinesOf(sequence, arm.name);
    const single = lines.find((line) => /^\$H./.test(line));
    if (single && grbl?.options?.includes('H') === false)
      return `it refuses ${single}. ${grbl.isHal ? `Set $22=${homing | 0b11}` : 'Build it with HOMING_SINGLE_AXIS_COMMANDS'}`;
    return lines[0] === '$H' ? orderObjection(settings) : undefined;
  }
  if ((homing & 1) === 0)
    return 'homing is switched off. Fit switches and set $22, or declare the position in homing.sequence';
  const mask = settings.get(23);
  if (mask === undefined) return undefined;
  const direction = (axis: number): number => (mask & (1 << axis) ? -1 : 1) * arm.axisSign[axis];
  if (direction(2) < 0) return 'it homes downwards, into the canopy. Check $23 and axis_sign';
  if (arms.length > 1 && direction(0) !== homingSide(arms.indexOf(arm.name), arms.length))
    return 'it homes towards its neighbour. Check $23 and axis_sign, or give a homing.sequence that is safe';
  return orderObjection(settings);
}

/** The axes that a homing line takes to their switches, as a mask. */
function switchedAxes(line: string, settings: Profile['settings']): number {
  if (!/^(\$H|G28)/.test(line)) return 0;
  const named = [...'XYZ'].reduce((mask, letter, axis) => mask | (line.includes(letter) ? 1 << axis : 0), 0);
  const inCycles = settings.has(44) ? homingCycles(settings).reduce((all, mask) => all | mask, 0) : ALL_AXES;
  if (named === 0) return inCycles;
  return (settings.get(22) ?? 0) & MANUAL_HOMING ? named & inCycles : named;
}

/** What a person must do before this arm is homed, if its homing takes some axis to be where it stands. */
export function handPlacing({ arm, controller }: ArmLink, parameters: Parameters): string | undefined {
  const { 'homing.sequence': sequence, dialect } = parameters;
  const lines = isAutomatic(sequence) ? AUTOMATIC_LINES[dialect] : homingLinesOf(sequence, arm.name);
  const settings = controller?.profile?.settings ?? new Map<number, number>();
  const switched = lines.reduce((mask, line) => mask | switchedAxes(line, settings), 0);
  const axes = [...'XYZ'].filter((_, axis) => !(switched & (1 << axis))).join(', ');
  if (axes === '') return undefined;
  return `homing finds no switch on ${axes}, and takes the arm to be where homing.sequence says. Put it there by hand, then add --placed-by-hand, or call bridge/home_placed_by_hand`;
}

/** The lines that home the arms, to be run one at a time. Throws if they would not be safe, or prove nothing. */
export function homingSteps(parameters: Parameters, links: readonly ArmLink[], isPlacedByHand = false): HomingStep[] {
  const steps = listedSteps(parameters, links);
  const unplaced = isPlacedByHand ? [] : links.filter((link) => handPlacing(link, parameters));
  if (unplaced.length === 0) return steps;
  throw new Error(`${unplaced.map(({ arm }) => arm.name).join(', ')}: ${handPlacing(unplaced[0], parameters)}`);
}

function listedSteps(parameters: Parameters, links: readonly ArmLink[]): HomingStep[] {
  const { 'homing.sequence': sequence, arms, dialect } = parameters;
  for (const link of links) {
    const objection = homingObjection(link, parameters);
    if (objection) throw new Error(`${link.arm.name}: ${objection}`);
  }
  if (isAutomatic(sequence)) {
    const towards = (side: number): string[] => arms.filter((_, index) => homingSide(index, arms.length) === side);
    return [...towards(-1), ...towards(1).reverse()].flatMap((arm) =>
      AUTOMATIC_LINES[dialect].map((line) => ({ arm, line })),
    );
  }
  const steps = sequence.map(homingStepOf);
  const bad = steps.findIndex(({ arm, line }) => !arms.includes(arm) || !HOMING_LINES[dialect].test(line));
  if (bad >= 0)
    throw new InputError(
      `parameter homing.sequence: "${sequence[bad]}" must name one of ${arms.join(', ')} and a ${dialect} line`,
    );
  const missing = arms.find((name) => !steps.some(({ arm }) => arm === name));
  if (missing) throw new InputError(`parameter homing.sequence has no line for ${missing}`);
  return steps;
}

/**
 * The way home where no field is known: one arm at a time, straight up, across at the top of its reach, and down.
 * The arms may start outside their reach, as homing switches often lie there.
 */
export function parkingPlan(robot: Robot, positions: readonly Point[]): Pick<Plan, 'arms'> {
  const { arms } = robot;
  requireArmsApart(robot, positions, TOLERANCE);
  // An arm only ever moves towards a neighbour that is home already, or is still on the far side of its own home.
  const indices = arms.map((_, index) => index);
  const goesLeft = (index: number): boolean => arms[index].home[0] <= positions[index][0];
  const order = [...indices.filter(goesLeft), ...indices.filter((index) => !goesLeft(index)).reverse()];
  let after: StepReference[] = [];
  return {
    arms: order.map((index) => {
      const [arm, start] = [arms[index], positions[index]];
      const top = Math.max(arm.max[2], start[2]);
      const path = [start, withHeight(start, top), withHeight(arm.home, top), arm.home];
      const isHome = start.every((value, axis) => Math.abs(value - arm.home[axis]) < TOLERANCE / 10);
      const step: Step = { pick: null, after, gcode: isHome ? [] : moveLines(path, arm, robot) };
      after = [{ arm: arm.name, step: 0 }];
      return { name: arm.name, steps: [step] };
    }),
  };
}
