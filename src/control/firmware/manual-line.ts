import { MAX_LINE_LENGTH } from '../../gcode/dialect.js';

/** Why a line typed by a person may not go on the wire, if it may not. */
export function manualLineProblem(line: string): string | undefined {
  if (line.length > MAX_LINE_LENGTH || !/^[A-Za-z$][A-Za-z\d $=#.+-]*$/.test(line))
    return `must be one line of G-code, of at most ${MAX_LINE_LENGTH} letters, digits, spaces and $ = # . + -`;
  const code = line.toUpperCase().replaceAll(' ', '');
  if (/^\$H(?!ELP)|G0*28(?![\d.])/.test(code)) return 'must not home: homing has a sequence that keeps the arms apart';
  if (/^(N|\$(C|J|N\d|SLP))|M0*110(?!\d)/.test(code))
    return 'must not number lines, jog, store start-up lines, or enter check mode or sleep';
  return undefined;
}
