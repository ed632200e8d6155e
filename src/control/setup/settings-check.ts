import { distance, minus, MM_PER_METRE, ORIGIN, type Box, type Point } from '../../model/geometry.js';
import type { Parameters } from '../../parameters/index.js';
import { robotOf } from '../../parameters/robot.js';
import { declaresPosition } from '../../parameters/values/homing-sequence.js';
import { declaredOffset, offsetText } from '../../parameters/values/work-offset.js';
import type { Signals } from '../firmware/controller.js';
import type { Profile } from '../firmware/profile.js';
import { axisLimits, controllerReach, hasEachStep } from './axis-limits.js';
import { boardNameProblems } from './board-name.js';
import { grblProblems, marlinProblems, signalProblems } from './firmware-check.js';
import type { SetupProblem } from './problem.js';

const SLACK = 0.999;
/** Millimetres: the rounding of the firmware's reports. */
const ROUNDING = 0.005;
const rounded = (value: number): number => +value.toFixed(3);

function* shortfalls(
  [what, unit]: readonly [string, string],
  actual: Point | undefined,
  needed: Point,
  setting: (axis: number, value: number) => string,
  level: SetupProblem['level'] = 'warn',
): Generator<SetupProblem> {
  if (!actual) return yield { level: 'warn', text: `the controller does not tell its ${what}, so check that yourself` };
  const short = [0, 1, 2].filter((axis) => actual[axis] < needed[axis] * SLACK);
  if (short.length === 0) return;
  const amounts = (values: Point): string =>
    `${short.map((axis) => `${'XYZ'[axis]} ${rounded(values[axis])}`).join(', ')} ${unit}`;
  const fixes = short.map((axis) => setting(axis, rounded(needed[axis]))).join(' ');
  yield { level, text: `its ${what} is ${amounts(actual)}, but the parameters need ${amounts(needed)}. Set ${fixes}` };
}

/** Limits that the firmware enforces would end a cycle half-way, or in Marlin bend its path. */
function* travelProblems(
  { travel, softLimits, settings, grbl }: Profile,
  reach: Box,
  name: string,
): Generator<SetupProblem> {
  const fix = (axis: number, mm: number): string => (grbl ? `$${130 + axis}=${mm}` : `${'XYZ'[axis]}_MAX_POS`);
  const level = softLimits || settings.get(20) ? 'error' : 'warn';
  const tooShort = [...shortfalls(['travel', 'mm'], travel, minus(reach.max, reach.min), fix, level)];
  if (tooShort.length > 0 || !softLimits) return yield* tooShort;
  const outside = [0, 1, 2].filter(
    (axis) => reach.min[axis] < softLimits.min[axis] - ROUNDING || reach.max[axis] > softLimits.max[axis] + ROUNDING,
  );
  if (outside.length === 0) return;
  const spans = ({ min, max }: Box): string =>
    `${outside.map((axis) => `${'XYZ'[axis]} ${rounded(min[axis])} to ${rounded(max[axis])}`).join(', ')} mm`;
  const travels = outside.map((axis) => (grbl ? `$${130 + axis}` : `${'XYZ'[axis]}_MIN_POS, ${'XYZ'[axis]}_MAX_POS`));
  yield {
    level,
    text:
      `in its own coordinates the reach is ${spans(reach)}, but its soft limits allow ${spans(softLimits)}. ` +
      `Check arm.${name}.origin, the reach, and ${travels.join(', ')}`,
  };
}

function* offsetProblems({ workOffset, grbl }: Profile, parameters: Parameters, name: string): Generator<SetupProblem> {
  // A homing sequence that declares the position sets the offset anew each time.
  if (!workOffset || declaresPosition(parameters['homing.sequence'], name)) return;
  const declared = declaredOffset(parameters.arm[name].work_offset);
  const wanted = declared ?? ORIGIN;
  if (distance(workOffset, wanted) <= parameters.position_tolerance * MM_PER_METRE) return;
  const cure = grbl
    ? `G92.1, G49 and G10 L2 P1 ${offsetText(wanted)}`
    : `M206 ${offsetText(minus(ORIGIN, wanted))} and M500, and reset the board`;
  const [parameter, found] = [`arm.${name}.work_offset`, `its work offset is ${offsetText(workOffset)}`];
  yield declared
    ? {
        level: 'error',
        text: `${found}, but ${parameter} is ${offsetText(declared)}, so every move would be off. Send ${cure}`,
      }
    : {
        level: 'warn',
        text: `${found}, which shifts every move. If that is meant, declare it in ${parameter}; if not, send ${cure}`,
      };
}

function* stepProblems(own: Point | undefined, planned: Point | undefined): Generator<SetupProblem> {
  if (!own || !planned?.some((steps, axis) => steps > 0 && !hasEachStep(own[axis], steps))) return;
  yield {
    level: 'warn',
    text: `it has [${own.join(', ')}] steps/mm, but steps_per_mm is [${planned.join(', ')}], so curves run slower than planned. Run safflower doctor --write`,
  };
}

/** Compares a controller's settings and state with our parameters. */
export function* setupProblemsOf(
  profile: Profile,
  signals: Signals,
  parameters: Parameters,
  name: string,
): Generator<SetupProblem> {
  const { grbl, marlin, settings } = profile;
  const robot = robotOf(parameters);
  const { axisSpeed, axisAcceleration } = axisLimits(robot);
  yield* boardNameProblems(profile, parameters, name);
  yield* shortfalls(['top speed', 'mm/s'], profile.maxSpeed, axisSpeed, (axis, speed) =>
    grbl ? `$${110 + axis}=${rounded(axisSpeed[axis] * 60)}` : `M203 ${'XYZ'[axis]}${speed}`,
  );
  yield* shortfalls(['acceleration', 'mm/s^2'], profile.acceleration, axisAcceleration, (axis, value) =>
    grbl ? `$${120 + axis}=${value}` : `M201 ${'XYZ'[axis]}${value} and M204 T${rounded(robot.acceleration)}`,
  );
  if ((settings.get(11) ?? Infinity) < robot.junctionDeviation * SLACK)
    yield {
      level: 'warn',
      text: `it takes corners more slowly than planned. Set $11=${rounded(robot.junctionDeviation)}`,
    };
  yield* stepProblems(profile.stepsPerMm, robot.stepsPerMm);
  yield* offsetProblems(profile, parameters, name);
  yield* travelProblems(profile, controllerReach(robot.arms[parameters.arms.indexOf(name)]), name);
  if (grbl) yield* grblProblems(profile, grbl, robot);
  if (marlin) yield* marlinProblems(marlin, robot);
  yield* signalProblems(signals);
}
