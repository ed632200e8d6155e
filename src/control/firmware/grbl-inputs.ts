/** An input under which no arm may move. */
export interface StopInput {
  readonly cause: string;
  readonly cure: string;
  /** It may mean that the motors have no power, so that Z has dropped. */
  readonly losesPosition?: boolean;
}

/** By their letters in a status report, the gravest first. The firmware acts on most only as they come on. */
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
