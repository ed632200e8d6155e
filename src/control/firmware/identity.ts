import type { Robot } from '../../model/robot.js';
import { shown } from './lines.js';

/** The start of what Marlin 2 says to M115, and Grbl 1.1 and grblHAL to $I. */
const KNOWN = { marlin: /^Marlin\b(?!.*Sprinter)/, grbl: /^(grblHAL|1\.1[a-z]?[.\d]*$)/ };
const TITLES = { marlin: 'Marlin', grbl: 'Grbl or grblHAL' };

/** What a firmware calls itself, if it has answered M115 or $I. */
export function firmwareNameIn(lines: readonly string[]): string | undefined {
  if (lines.includes('[FIRMWARE:grblHAL]')) return 'grblHAL';
  const names = lines.map((line) => /FIRMWARE_NAME: ?(.*?)(?: [A-Z_]+:|$)/.exec(line) ?? /^\[VER:([^:\]]*)/.exec(line));
  return names.find((match) => match)?.[1];
}

export const wrongDialect = (dialect: Robot['dialect']): string =>
  `it runs ${TITLES[dialect]}. Set the parameter dialect to ${dialect}`;

/**
 * Why a firmware of this name is not to be driven, if it is not. Others take the same moves, but not the same stop:
 * RepRapFirmware has no M410, and runs on.
 */
export function firmwareObjection(name: string | undefined, dialect: Robot['dialect']): string | undefined {
  if (KNOWN[dialect].test(name ?? '')) return undefined;
  const other = dialect === 'grbl' ? 'marlin' : 'grbl';
  if (KNOWN[other].test(name ?? '')) return wrongDialect(other);
  const firmware = name ? shown(name) : 'a firmware that gives no name';
  return `it runs ${firmware}, which this program cannot be sure to stop. Install grblHAL, Grbl 1.1 or Marlin 2`;
}

/** Grbl 1.1 stores a name in capitals, and without its spaces. */
export const isSameBoardName = (a: string, b: string): boolean =>
  a.replaceAll(' ', '').toUpperCase() === b.replaceAll(' ', '').toUpperCase();
