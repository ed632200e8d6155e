import { toolLineProblem } from '../../gcode/tool-lines.js';
import type { Point } from '../../model/geometry.js';
import { toolBodyProblem } from '../../model/tool-body.js';
import { choice, double, doubles, point, text, texts } from '../declare.js';

const MAX_ARMS = 8;
const COORDINATE = { unit: 'm', min: -100, max: 100, fixed: true };

function armNamesProblem(names: readonly string[]): string | undefined {
  if (names.length < 1 || names.length > MAX_ARMS) return `must list 1 to ${MAX_ARMS} arms`;
  if (new Set(names.map((name) => name.toLowerCase())).size < names.length) return 'must not repeat a name';
  // A name becomes part of a topic, a file name and a G-code comment.
  if (!names.every((name) => /^(?=.{1,32}$)[A-Za-z](_?[A-Za-z0-9])*$/.test(name)))
    return 'must hold names of up to 32 letters, digits and single inner underscores, starting with a letter';
  return undefined;
}

export const frameProblem = (name: string): string | undefined =>
  /^\w[\w/.-]{0,199}$/.test(name) ? undefined : 'must be a frame name such as base_link';

const toolLinesProblem = (lines: readonly string[]): string | undefined =>
  lines.length === 0 ? 'must hold at least one line' : lines.map(toolLineProblem).find(Boolean);

export const noneBelow =
  (least: number, zero = 'no limit') =>
  (limits: Point): string | undefined =>
    limits.some((limit) => limit > 0 && limit < least) ? `must hold 0 for ${zero}, or at least ${least}` : undefined;

/** What the machine is. A plan records these, and runs only on a robot that has the same. */
export const ROBOT = {
  frame_id: text('base_link', 'The robot frame, in which all coordinates here and in plans are given.', {
    fixed: true,
    problem: frameProblem,
  }),
  arms: texts(['left', 'right'], "The arms' names, in their order along the rail, from low x to high.", {
    fixed: true,
    problem: armNamesProblem,
  }),
  min_separation: double(
    0.15,
    'Neighbouring tools stay at least this far apart in x. Allow for the carriages and a margin.',
    { unit: 'm', min: 0.001, max: 100 },
  ),
  speed: double(0.1, "The tool's speed along its path. Start slowly on a new machine.", {
    unit: 'm/s',
    min: 0.0001,
    max: 10,
  }),
  acceleration: double(0.5, 'Tool acceleration, as set in the controllers.', { unit: 'm/s^2', min: 0.001, max: 100 }),
  axis_speed: point(
    [0, 0, 0],
    "The top speed of each axis (Grbl's $110-$112). It applies as well as `speed`; 0 is no limit.",
    {
      unit: 'm/s',
      min: 0,
      max: 10,
      problem: noneBelow(0.0001),
    },
  ),
  axis_acceleration: point(
    [0, 0, 0],
    "The acceleration of each axis (Grbl's $120-$122). It applies as well as `acceleration`; 0 is no limit.",
    { unit: 'm/s^2', min: 0, max: 100, problem: noneBelow(0.001) },
  ),
  pick_time: double(3, 'Time spent standing on each flower with the tool on.', { unit: 's', min: 0, max: 600 }),
  clearance_radius: double(0.03, 'A passing tool that comes this close to a head in x-y must stay above it.', {
    unit: 'm',
    min: 0,
    max: 1,
  }),
  clearance_height: double(0.03, "How far above a head a passing tool stays. Allow for sway and the camera's error.", {
    unit: 'm',
    min: 0,
    max: 1,
  }),
  tool_body: doubles(
    [0, 0],
    "The tool's shape, as pairs of a height above the tip and the radius from there up. [0.0, 0.006] is a rod 12 mm thick. The default is a point, so always set it.",
    { unit: 'm', min: 0, max: 2, fixed: true, problem: toolBodyProblem },
  ),
  carriage_width: double(0, "The carriage's width along the rail, centred on the tool.", {
    unit: 'm',
    min: 0,
    max: 10,
    fixed: true,
  }),
  dialect: choice(['grbl', 'marlin'], 'grbl', 'The firmware: grbl (Grbl 1.1 and grblHAL) or marlin.', { fixed: true }),
  tool_on: texts(['M8'], 'G-code lines that switch the tool on.', { problem: toolLinesProblem }),
  tool_off: texts(['M9'], 'G-code lines that switch the tool off.', { problem: toolLinesProblem }),
};

/** A plan records these only where they are set, so one that does not name them was made for their defaults. */
export const RECORDED_WHERE_SET: readonly (keyof typeof ROBOT)[] = [
  'axis_speed',
  'axis_acceleration',
  'tool_body',
  'carriage_width',
];

/** Declared once for each arm, as `arm.NAME.key`. */
export const ARM_GEOMETRY = {
  home: point([0, 0, 0], 'Where the tool starts and ends each cycle. It must lie above the tallest plant.', COORDINATE),
  reach_min: point([0, 0, 0], 'The low corner of the box that the tool may move in.', COORDINATE),
  reach_max: point([0, 0, 0], 'The high corner of the box that the tool may move in.', COORDINATE),
  origin: point([0, 0, 0], "Where this controller's zero lies in the robot frame.", COORDINATE),
  axis_sign: point([1, 1, 1], "1 where a controller axis points the same way as the robot's, else -1.", {
    fixed: true,
    problem: (signs) => (signs.every((sign) => Math.abs(sign) === 1) ? undefined : 'must hold only 1 and -1'),
  }),
};

/** Arms of any other name must state these three. */
export const DEFAULT_ARMS: ReadonlyMap<string, Readonly<Record<string, Point>>> = new Map([
  ['left', { home: [0, 0.6, 1], reach_min: [0, 0, 0.3], reach_max: [1.05, 1.2, 1] }],
  ['right', { home: [1.2, 0.6, 1], reach_min: [0.15, 0, 0.3], reach_max: [1.2, 1.2, 1] }],
]);
export const REQUIRED_ARM_KEYS: readonly string[] = ['home', 'reach_min', 'reach_max'];
