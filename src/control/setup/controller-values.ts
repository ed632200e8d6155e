import { MM_PER_METRE, perAxis, type Point } from '../../model/geometry.js';
import { FEWEST_STEPS_PER_MM, MOST_STEPS_PER_MM } from '../../parameters/declarations/control.js';
import { DECLARATIONS, type Overrides, type Parameters } from '../../parameters/index.js';
import { declaresPosition } from '../../parameters/values/homing-sequence.js';
import { offsetText, UNDECLARED } from '../../parameters/values/work-offset.js';
import type { Profile } from '../firmware/profile.js';
import { hasEachStep } from './axis-limits.js';
import { boardNames } from './board-name.js';

const isTold = (values: Point | undefined): values is Point => values?.every((value) => value > 0) ?? false;

/**
 * The lowest limit of each axis over all arms, in metres, rounded down. Undefined unless every arm reports its limits.
 */
function weakest(limits: readonly (Point | undefined)[], most = Infinity): Point | undefined {
  if (!limits.every(isTold)) return undefined;
  return perAxis((axis) => {
    const micrometres = Math.min(...limits.map((limit) => limit[axis])) * 1000;
    return Math.min(most, Math.floor(micrometres + 1e-6) / (1000 * MM_PER_METRE));
  });
}

/**
 * For each axis, the fewest steps/mm of any arm. It is 0 if that is out of range, or not a divisor of every other
 * arm's.
 */
function sharedSteps(steps: readonly (Point | undefined)[]): Point | undefined {
  if (!steps.every(isTold)) return undefined;
  return perAxis((axis) => {
    const fewest = Math.min(...steps.map((own) => own[axis]));
    const isUsable = fewest >= FEWEST_STEPS_PER_MM && fewest <= MOST_STEPS_PER_MM;
    return isUsable && steps.every((own) => hasEachStep(own[axis], fewest)) ? fewest : 0;
  });
}

/**
 * The parameters that the controllers know best, from a profile for each arm. A work offset or a name that is declared
 * already stays, as another one in the controller is the very fault that the declaration is there to catch.
 */
export function valuesFromControllers(parameters: Parameters, profiles: readonly Profile[]): Overrides {
  const offsets = parameters.arms.map((name, index) => {
    const { workOffset } = profiles[index];
    const declared = parameters.arm[name].work_offset;
    const isKnown = workOffset && !declaresPosition(parameters['homing.sequence'], name);
    return [`arm.${name}.work_offset`, declared !== UNDECLARED ? declared : isKnown && offsetText(workOffset)];
  });
  const values = [
    [
      'axis_speed',
      weakest(
        profiles.map(({ maxSpeed }) => maxSpeed),
        DECLARATIONS.axis_speed.max,
      ),
    ],
    [
      'axis_acceleration',
      weakest(
        profiles.map(({ acceleration }) => acceleration),
        DECLARATIONS.axis_acceleration.max,
      ),
    ],
    ['steps_per_mm', sharedSteps(profiles.map(({ stepsPerMm }) => stepsPerMm))],
    ...offsets,
    ...boardNames(parameters, profiles).map((board, index) => [`arm.${parameters.arms[index]}.board`, board]),
  ];
  return Object.fromEntries(values.filter(([, value]) => value));
}
