import type { ControllerJob } from './controller.js';

/** An input under which no arm may move. */
interface StopInput {
  readonly cause: string;
  readonly cure: string;
  /** It may mean that the motors have no power, so that Z has dropped. */
  readonly losesPosition?: boolean;
}

/**
 * By their letters in a status report, the most serious first. The firmware reacts to most only at the moment they come
 * on.
 */
const STOP_INPUTS: Readonly<Record<string, StopInput>> = {
  E: { cause: 'its emergency stop is pressed', cure: 'Release it, and home', losesPosition: true },
  R: {
    cause: 'its reset input is active',
    cure: 'Release it, and home. That input raises no alarm at rest, so wire an emergency stop to the e-stop input, or in series with a limit switch',
    losesPosition: true,
  },
  F: { cause: 'its motor fault input is active', cure: 'Clear the fault, and home', losesPosition: true },
  D: { cause: 'its safety door is open', cure: 'Close the door' },
  H: { cause: 'its feed hold button is pressed', cure: 'Release it' },
};

export const stopInputsIn = (letters: string): StopInput[] =>
  Object.entries(STOP_INPUTS).flatMap(([letter, input]) => (letters.includes(letter) ? [input] : []));

interface GrblCondition {
  readonly state: string;
  readonly inputs: string;
}

interface StateFault {
  readonly cause: string;
  readonly cure?: string;
  /** A door or a button did it. */
  readonly isByPerson: boolean;
}

/**
 * Finds a fault in a status report, given the report before it and what we asked for. An arm at rest is checked too,
 * since its door or button must stop the others. At rest, a condition that a stop's reset does not clear is reported
 * only when it first appears.
 */
export function stateFault(
  { state, inputs }: GrblCondition,
  before: GrblCondition,
  job: ControllerJob | undefined,
  asked: 'hold' | 'resume' | undefined,
): StateFault | undefined {
  const byPerson = (cause: string, cure?: string): StateFault => ({ cause, cure, isByPerson: true });
  const [active, known] = [stopInputsIn(inputs), job ? [] : stopInputsIn(before.inputs)];
  const fresh = active.find((input) => !known.includes(input));
  if (fresh) return byPerson(fresh.cause, fresh.cure);
  if (state.startsWith('Door')) return active.length > 0 ? undefined : byPerson('its safety door was opened');
  if (asked === 'hold' && before.state === 'Hold:0' && /^(Run|Hold:1)/.test(state))
    return byPerson('it moved during the pause, as its cycle start button makes it');
  const cause = `the controller went into ${state}`;
  if (state.startsWith('Hold')) return asked ? undefined : byPerson(`${cause}, as its hold button makes it`);
  if (state === 'Idle' || job?.kind === 'homing' || job?.kind === 'manual') return undefined;
  const isExpected = job ? state.startsWith('Run') : state.startsWith('Alarm') && before.state.startsWith('Alarm');
  return isExpected ? undefined : { cause, isByPerson: false };
}
