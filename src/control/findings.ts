import { MM_PER_METRE, type Point } from '../geometry.js';
import type { Parameters } from '../parameters/index.js';
import type { Profile } from './protocol/profile.js';

/** Something to fix. An error keeps the arms from moving; a warning costs time or a safeguard. */
export interface Finding {
  readonly level: 'error' | 'warn';
  readonly text: string;
}

const PARSER_STATE_REPORTS = 512;
const SLACK = 0.999;
const rounded = (value: number): number => +value.toFixed(3);

/** Compares a controller's settings with our parameters. */
export function* findingsOf(profile: Profile, parameters: Parameters, name: string): Generator<Finding> {
  const { settings } = profile;
  const isGrbl = parameters.dialect === 'grbl';
  const { reach_min: low, reach_max: high } = parameters.arm[name];
  const [speed, acceleration] = [parameters.speed * MM_PER_METRE, parameters.acceleration * MM_PER_METRE];
  const reach = [0, 1, 2].map((axis) => (high[axis] - low[axis]) * MM_PER_METRE);

  function* compare(
    what: string,
    unit: string,
    actual: Point | undefined,
    needed: readonly number[],
    setting: (axis: number) => string,
    level: Finding['level'] = 'warn',
  ): Generator<Finding> {
    if (!actual)
      return yield { level: 'warn', text: `the controller does not tell its ${what}, so check that yourself` };
    const short = [0, 1, 2].filter((axis) => actual[axis] < needed[axis] * SLACK);
    if (short.length === 0) return;
    const amounts = (values: readonly number[]): string =>
      `${short.map((axis) => `${'XYZ'[axis]} ${rounded(values[axis])}`).join(', ')} ${unit}`;
    const fixes = [...new Set(short.map(setting))].join(' ');
    yield {
      level,
      text: `its ${what} is ${amounts(actual)}, but the parameters need ${amounts(needed)}. Set ${fixes}`,
    };
  }

  yield* compare('top speed', 'mm/s', profile.maxSpeed, Array(3).fill(speed), (axis) =>
    isGrbl ? `$${110 + axis}=${rounded(speed * 60)}` : `M203 ${'XYZ'[axis]}${rounded(speed)}`,
  );
  yield* compare('acceleration', 'mm/s^2', profile.acceleration, Array(3).fill(acceleration), (axis) =>
    isGrbl ? `$${120 + axis}=${rounded(acceleration)}` : `M201 and M204 T to ${rounded(acceleration)}`,
  );
  const travelFix = (axis: number): string =>
    isGrbl ? `$${130 + axis}=${rounded(reach[axis])}` : `${'XYZ'[axis]}_MAX_POS`;
  // Limits that the firmware enforces would end a cycle half-way, or in Marlin bend its path.
  yield* compare('travel', 'mm', profile.travel, reach, travelFix, !isGrbl || settings.get(20) ? 'error' : 'warn');
  if (!isGrbl) return;

  const junction = parameters.junction_deviation * MM_PER_METRE;
  if ((settings.get(11) ?? Infinity) < junction * SLACK)
    yield { level: 'warn', text: `it takes corners more slowly than planned. Set $11=${rounded(junction)}` };
  const reportMask = settings.get(10) ?? 0;
  if (reportMask & PARSER_STATE_REPORTS)
    yield { level: 'error', text: `it reports its parser state unasked. Set $10=${reportMask - PARSER_STATE_REPORTS}` };
  if (settings.get(32) === 1 && parameters.tool_on.some((line) => /^M0?[34](?!\d)/.test(line)))
    yield { level: 'error', text: 'in laser mode the tool stays off while the arm stands. Set $32=0' };
  if (!profile.locksUntilHomed)
    yield {
      level: 'warn',
      text: `it does not demand homing after power-up, so its position is right only if it started at its zero. Set $22=${profile.firmware.startsWith('grblHAL') ? 5 : 1}`,
    };
}
