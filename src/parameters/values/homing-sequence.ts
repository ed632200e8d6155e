const AXIS_WORDS = String.raw`( [XYZ]-?\d{1,6}(\.\d{1,3})?){1,3}`;
/** Lines that home or that declare a position. None is an ordinary move. */
export const HOMING_LINES = {
  grbl: new RegExp(String.raw`^(\$H[XYZ]{0,3}|\$X|G10 L20 P1${AXIS_WORDS})$`),
  marlin: new RegExp(`^(G28( [XYZ]){0,3}|G92${AXIS_WORDS})$`),
};

export interface HomingStep {
  readonly arm: string;
  readonly line: string;
}

export function homingStepOf(entry: string): HomingStep {
  const [arm, ...words] = entry.split(' ');
  return { arm, line: words.join(' ') };
}

export const isAutomatic = (sequence: readonly string[]): boolean => sequence.length === 1 && sequence[0] === 'auto';

/** The lines that a sequence of the user's own has for one arm. */
export const homingLinesOf = (sequence: readonly string[], name: string): string[] =>
  sequence.map(homingStepOf).flatMap(({ arm, line }) => (arm === name && line ? [line] : []));

/** Whether a person sets this arm's position, in place of its switches. */
export const declaresPosition = (sequence: readonly string[], name: string): boolean =>
  homingLinesOf(sequence, name).some((line) => /^(G10|G92|\$X)/.test(line));

export function homingSequenceProblem(sequence: readonly string[]): string | undefined {
  const isStep = (entry: string): boolean =>
    Object.values(HOMING_LINES).some((form) => form.test(homingStepOf(entry).line));
  if (isAutomatic(sequence) || (sequence.length > 0 && sequence.every(isStep))) return undefined;
  return 'must be [auto], or entries of an arm and one of $H, $HZ, $X, G10 L20 P1 X0 Y0 Z0, G28 Z or G92 X0 Y0 Z0, such as "left $H"';
}

/** The end of the rail that an arm homes towards: -1 for low x, 1 for high. */
export const homingSide = (index: number, count: number): -1 | 1 => (index < count / 2 ? -1 : 1);
