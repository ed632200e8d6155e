import type { Robot } from '../model/robot.js';

interface Dialect {
  /** Sets the modes that every plan assumes: millimetres, absolute, feed per minute. */
  readonly preamble: readonly string[];
  /** The controller answers this line only when all queued motion has ended. */
  readonly waitForMotion: string;
  readonly dwellUnitsPerSecond: number;
}

export const DIALECTS: Readonly<Record<Robot['dialect'], Dialect>> = {
  grbl: { preamble: ['G21 G90 G94 G17 G54'], waitForMotion: 'G4 P0.01', dwellUnitsPerSecond: 1 },
  marlin: { preamble: ['G21', 'G90'], waitForMotion: 'M400', dwellUnitsPerSecond: 1000 },
};

export const MAX_LINE_LENGTH = 70;
