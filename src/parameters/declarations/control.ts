import { choice, double, flag, integer, point, text, texts } from '../declare.js';
import { homingSequenceProblem } from '../values/homing-sequence.js';
import { portProblem } from '../values/port-address.js';
import { UNDECLARED, workOffsetProblem } from '../values/work-offset.js';
import { noneBelow } from './robot.js';

/** With fewer, one motor step would be about as long as `position_tolerance`. */
export const FEWEST_STEPS_PER_MM = 5;
export const MOST_STEPS_PER_MM = 100000;

export const CONTROL = {
  auto_execute: flag(false, 'Run each fresh plan at once, with no goal and no call to bridge/start.'),
  manual_commands: flag(false, 'Pass lines on NAME/command to the controller. They have no interlock.'),
  harvest_log: text(
    '',
    'The file that picks are appended to. If empty, it is harvest.jsonl beside the plan, or for the bridge in ~/.local/state/safflower.',
  ),
  steps_per_mm: point(
    [0, 0, 0],
    "The motor steps of each axis (Grbl's $100-$102, Marlin's M92); 0 is unknown. If set, curves are drawn on whole steps, so that rounding does not slow them.",
    { unit: 'steps/mm', min: 0, max: MOST_STEPS_PER_MM, problem: noneBelow(FEWEST_STEPS_PER_MM, 'unknown') },
  ),
  position_tolerance: double(
    0.00025,
    'How far an arm at rest may report itself off the plan. Twice this is allowed in motion.',
    {
      unit: 'm',
      min: 0.00002,
      max: 0.005,
    },
  ),
  reply_timeout: double(2, 'A controller that is silent or stuck for this long has a fault.', {
    unit: 's',
    min: 0.5,
    max: 60,
  }),
  connect_timeout: double(5, 'How long a controller may take to boot and answer.', { unit: 's', min: 0.5, max: 120 }),
  'homing.sequence': texts(
    ['auto'],
    'Homing lines such as "left $H", run one at a time. auto homes the outer arms first, each upwards and then outwards.',
    { problem: homingSequenceProblem },
  ),
  'homing.timeout': double(120, 'How long one homing line or manual line may take.', { unit: 's', min: 1, max: 3600 }),
  'homing.assume_homed': flag(
    false,
    "Trust Marlin's position on connecting. Marlin cannot say whether it has been homed.",
    {
      fixed: true,
    },
  ),
  'sim.speedup': double(1, 'How many times faster than real time the simulated arms run.', {
    min: 1,
    max: 10000,
    fixed: true,
  }),
  'sim.grbl': choice(['grblhal', 'grbl'], 'grblhal', 'The firmware simulated for the grbl dialect; grbl is Grbl 1.1.', {
    fixed: true,
  }),
};

/** Declared once for each arm, as `arm.NAME.key`. */
export const ARM_CONTROL = {
  port: text('sim', "The controller's serial device, or tcp://host:port. sim is a built-in simulated controller.", {
    fixed: true,
    problem: portProblem,
  }),
  baud: integer(115200, 'The baud rate of a serial device.', { min: 1200, max: 4000000, fixed: true }),
  board: text(
    '',
    "The name that the controller must report (Grbl's $I=NAME, Marlin's CUSTOM_MACHINE_NAME), to catch swapped ports. Empty accepts any.",
    { fixed: true },
  ),
  work_offset: text(
    UNDECLARED,
    'The work offset that the controller must have, in millimetres, such as X0 Y0 Z0. A different one is an error. With the value any, an offset only causes a warning.',
    { problem: workOffsetProblem, shipped: 'X0 Y0 Z0' },
  ),
};
