import { shown } from './lines.js';

/**
 * What a start-up line may hold: modes that our preamble sets again or no plan uses, a feed, and switching outputs off.
 */
const HARMLESS =
  /^(G0*(0|1|17|18|19|20|21|40|49|50|5[4-9]|61|80|90|91|9[01]\.1|9[348])(?![\d.])|M0*[59](?![\d.])|[FS][\d.]+|\|)*$/;

const codeOf = (line: string): string => line.replace(/\(.*?\)|\s/g, '').toUpperCase();

/** $N0 and $N1, from the answer to $N. Grbl runs them after every reset that ends in no alarm, and after homing. */
export const startupLinesIn = (lines: readonly string[]): string[] =>
  lines.reduce<string[]>((stored, line) => {
    const [, number, text] = /^\$N(\d)=(.*)$/.exec(line) ?? [];
    if (number) stored[Number(number)] = text;
    return stored;
  }, []);

export const isHarmless = (line: string): boolean => HARMLESS.test(codeOf(line));

export const mayMove = (line: string): boolean => /[XYZABCUVW]|G0*(28|30)/.test(codeOf(line));

export const describeStartupLine = (line: string): string =>
  `the start-up line ${shown(line)} runs at every reset, and may move the arm, shift its zero or switch its tool`;
