import { perAxis, type Box } from '../../model/geometry.js';
import type { Dynamics } from '../../model/robot.js';
import { axisLimits } from '../setup/axis-limits.js';
import type { BoardSetup } from './board.js';

type GrblSettings = Readonly<Record<number, number>>;

const GRBLHAL_SETTINGS: GrblSettings = {
  10: 511,
  22: 0b111,
  39: 1,
  44: 0b100,
  45: 0b011,
  46: 0,
  61: 0,
  481: 0,
  673: 0,
  676: 0b1111,
};

interface Build {
  readonly buffer: number;
  readonly blocks: number;
  readonly line: number;
  readonly version: string;
  readonly banner: string;
}

export function buildOf({ firmware, compatibility, blocks }: BoardSetup): Build {
  if (firmware === 'grbl')
    return {
      buffer: 128,
      blocks: blocks ?? 15,
      line: 80,
      version: '1.1h.20190830',
      banner: "Grbl 1.1h ['$' for help]",
    };
  const banner = compatibility ? "Grbl 1.1f ['$' for help]" : "GrblHAL 1.1f ['$' or '$HELP' for help]";
  return { buffer: 1024, blocks: blocks ?? 100, line: 256, version: '1.1f.20260817', banner };
}

/** The answer to $I or $I+. */
export function buildInfo(setup: BoardSetup, settings: GrblSettings, query: string): string[] {
  const { version, blocks, buffer } = buildOf(setup);
  const isHal = setup.firmware === 'grblhal';
  const isExtended = isHal && (!setup.compatibility || query === '$I+');
  const options = isHal ? `V${settings[22] & 0b10 ? 'H' : ''}${settings[22] & 0b100 ? '' : 'L'}` : 'V';
  return [
    `[VER:${version}:${setup.name ?? ''}]`,
    `[OPT:${options},${blocks},${buffer}${isExtended ? ',3,0' : ''}]`,
    ...(isExtended ? ['[FIRMWARE:grblHAL]'] : []),
  ];
}

/** The settings that suit the robot, with the setup's own over them. */
export function settingsOf(setup: BoardSetup): GrblSettings {
  const homingMask = setup.homingDirection.reduce((mask, sign, axis) => mask + (sign < 0 ? 1 << axis : 0), 0);
  const settings: Record<number, number> = {
    ...{ 1: 255, 10: 1, 11: setup.junctionDeviation, 13: 0, 20: 0, 21: 0, 22: 1, 23: homingMask, 27: 1, 32: 0 },
    ...(setup.firmware === 'grblhal' ? GRBLHAL_SETTINGS : {}),
  };
  const { axisSpeed, axisAcceleration } = axisLimits(setup);
  for (const axis of [0, 1, 2]) {
    if (setup.stepsPerMm?.[axis]) settings[100 + axis] = setup.stepsPerMm[axis];
    settings[110 + axis] = axisSpeed[axis] * 60;
    settings[120 + axis] = axisAcceleration[axis];
    settings[130 + axis] = setup.travel[axis];
  }
  return { ...settings, ...setup.settings };
}

export const dynamicsOf = (settings: GrblSettings, { speed, acceleration }: Dynamics): Dynamics => ({
  speed,
  acceleration,
  junctionDeviation: settings[11],
  axisSpeed: perAxis((axis) => settings[110 + axis] / 60),
  axisAcceleration: perAxis((axis) => settings[120 + axis]),
});

/** In machine coordinates. grblHAL keeps the pull-off clear at both ends when hard limits are on. */
export function softLimitsOf(settings: GrblSettings, isHal: boolean): Box {
  const margin = isHal && settings[21] & 1 ? settings[27] : 0;
  return { min: perAxis((axis) => margin - settings[130 + axis]), max: perAxis(() => -margin) };
}
