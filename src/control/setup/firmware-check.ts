import { asOneBlock } from '../../gcode/tool-lines.js';
import type { Robot } from '../../model/robot.js';
import type { Signals } from '../firmware/controller.js';
import { stopInputsIn } from '../firmware/grbl-state.js';
import { describeStartupLine, isHarmless } from '../firmware/grbl-startup.js';
import type { GrblDetails, MarlinDetails, Profile } from '../firmware/profile.js';
import type { SetupProblem } from './problem.js';

const PARSER_STATE_REPORTS = 512;
const INPUT_AND_OVERRIDE_REPORTS = 16 + 64;
const CLEARS_FEED_OVERRIDE = 8;
const Z_AXIS = 4;
const MARLIN_COMMAND_SLOTS = 4;

/** By their letters in a status report. An arm may rightly stand on a limit switch. */
const OTHER_INPUTS: Readonly<Record<string, string>> = { X: 'X limit', Y: 'Y limit', Z: 'Z limit', S: 'cycle start' };

const error = (text: string): SetupProblem => ({ level: 'error', text });
const warning = (text: string): SetupProblem => ({ level: 'warn', text });

/** Stored state that changes what a line means, or that acts after we have stopped. */
export function* grblProblems(
  { settings, locksUntilHomed }: Profile,
  { isHal, hasHalMasks, options, startupLines, modes, hasG92, isRotated }: GrblDetails,
  { toolOn, toolOff }: Robot,
): Generator<SetupProblem> {
  for (const [number, line] of startupLines.entries())
    if (line && !isHarmless(line)) yield error(`${describeStartupLine(line)}. Clear it with $N${number}=`);
  if (isRotated) yield error('its G54 is rotated. Send G10 L2 P1 R0');
  if (modes.some((mode) => mode.startsWith('G51'))) yield error('it scales its moves. Send G50');
  if (modes.includes('G7')) yield error('it takes X for a diameter. Send G8, and set $32=0');
  const reportMask = settings.get(10) ?? 0;
  const withNeeded = hasHalMasks ? reportMask | INPUT_AND_OVERRIDE_REPORTS : reportMask;
  const maskCure = `Set $10=${withNeeded & ~PARSER_STATE_REPORTS}`;
  if (reportMask & PARSER_STATE_REPORTS) yield error(`it reports its parser state unasked. ${maskCure}`);
  if (withNeeded !== reportMask)
    yield error(`its reports leave out its inputs or its overrides, so those would go unseen. ${maskCure}`);
  if (isHal && settings.get(481))
    yield error(
      'it reports unasked, so without its USB cable it would freeze with its tool on. Set $481=0, and restart it',
    );
  if (isHal && !asOneBlock(toolOff))
    yield warning(
      `tool_off does not fit one block, so without its USB cable it may run only "${toolOff[0]}". Put the line that matters most first`,
    );
  if (isHal && hasG92 && !(reportMask & 1))
    yield warning(
      `under G92 its work position is wrong in motion, so it is checked only at rest. Set $10=${reportMask + 1}`,
    );
  if (settings.get(32) === 1 && toolOn.some((line) => /^M0?[34](?!\d)/.test(line)))
    yield error('in laser mode the tool stays off while the arm stands. Set $32=0');
  if (isHal && settings.get(39) === 0) yield error('it can take a hold for a part of a $ command. Set $39=1');
  if ((settings.get(41) ?? 0) & 1 || options?.includes('P'))
    yield error(`it parks by itself when the door opens. ${isHal ? 'Set $41=0' : 'Build it without PARKING_ENABLE'}`);
  if ((settings.get(1) ?? 255) !== 255 && !((settings.get(37) ?? 0) & Z_AXIS))
    yield warning('its motors go off at rest, so Z can drop unseen. Set $1=255');
  if (isHal && settings.get(62)) yield warning('it can fall asleep in a pause, with its motors off. Set $62=0');
  const resetActions = settings.get(676) ?? CLEARS_FEED_OVERRIDE;
  if (!(resetActions & CLEARS_FEED_OVERRIDE))
    yield warning(`it keeps a feed override through a reset. Set $676=${resetActions + CLEARS_FEED_OVERRIDE}`);
  if (settings.get(484) === 0) yield error('a reset ends its alarm after an emergency stop, unhomed. Set $484=1');
  if (!locksUntilHomed) {
    const cure = isHal
      ? 'Set $22=5'
      : `Set $22=1${options?.includes('L') ? ', and build it with HOMING_INIT_LOCK' : ''}`;
    yield warning(
      `it does not demand homing after power-up, so its position is right only if it started at its zero. ${cure}`,
    );
  }
}

export function* marlinProblems(marlin: MarlinDetails, { speed }: Robot): Generator<SetupProblem> {
  const { commandSlots = MARLIN_COMMAND_SLOTS, leastSpeed } = marlin;
  if (commandSlots < MARLIN_COMMAND_SLOTS && !marlin.hasEmergencyParser)
    yield error(`with BUFSIZE ${commandSlots} it may not read a stop. Build it with BUFSIZE 4 or EMERGENCY_PARSER`);
  if (marlin.isKinematic)
    yield error(
      'a DELTA or SCARA build cuts each move into pieces, and goes on with them after a stop. It cannot be used',
    );
  if (marlin.isLevelling)
    yield error('bed levelling changes the height of every move, and outlasts a stop. Send M420 S0 and M500');
  if (leastSpeed > speed) yield error(`it moves no slower than ${leastSpeed} mm/s, which is above speed. Send M205 T0`);
}

export function* signalProblems({ feedOverride, inputs }: Signals): Generator<SetupProblem> {
  if (feedOverride !== 100)
    yield (feedOverride > 100 ? error : warning)(
      `its feed override is ${feedOverride}%. Set it to 100%, or restart the board`,
    );
  for (const { cause, cure } of stopInputsIn(inputs))
    yield error(`${cause}. ${cure}. If it is not, check the wiring, and invert the input with $14`);
  const names = [...inputs].flatMap((letter) => OTHER_INPUTS[letter] ?? []);
  if (names.length > 0)
    yield warning(
      `it sees these inputs as active: ${names.join(', ')}. If they are not, check the wiring, and invert limits with $5 and the others with $14`,
    );
}
