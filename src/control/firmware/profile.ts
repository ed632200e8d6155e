import { minus, ORIGIN, perAxis, plus, scaled, type Box, type Point } from '../../model/geometry.js';
import { pointOf } from './grbl-replies.js';
import { startupLinesIn } from './grbl-startup.js';

/** What a controller says of itself, in millimetres and seconds. What it does not say is missing. */
export interface Profile {
  readonly firmware: string;
  /** What its owner has named the board; it may be empty. */
  readonly boardName: string;
  readonly bufferBytes: number;
  readonly maxSpeed?: Point;
  readonly acceleration?: Point;
  readonly travel?: Point;
  /** Missing where the step counts are not the position times a constant. */
  readonly stepsPerMm?: Point;
  /** In the coordinates that G-code uses, where the firmware enforces them. */
  readonly softLimits?: Box;
  /** The machine position less the one that G-code uses. */
  readonly workOffset?: Point;
  /** Grbl's, by number. */
  readonly settings: ReadonlyMap<number, number>;
  /** It starts in Alarm, so a reboot cannot go unnoticed. */
  readonly locksUntilHomed: boolean;
  readonly isHomed?: boolean;
  readonly grbl?: GrblDetails;
  readonly marlin?: MarlinDetails;
}

export interface GrblDetails {
  readonly isHal: boolean;
  /** Whether $10 and $22 are grblHAL's bit masks. From compatibility level 2 on, they are as in Grbl 1.1. */
  readonly hasHalMasks: boolean;
  /** The letters of its build options. */
  readonly options?: string;
  readonly startupLines: readonly string[];
  readonly modes: readonly string[];
  readonly hasG92: boolean;
  readonly isRotated: boolean;
}

export interface MarlinDetails {
  readonly hasEmergencyParser: boolean;
  readonly isLevelling: boolean;
  readonly isKinematic: boolean;
  readonly leastSpeed: number;
  /** How many commands it queues. Only ADVANCED_OK tells. */
  readonly commandSlots?: number;
}

export const GRBL_BUFFER_BYTES = 128;
export const MARLIN_BUFFER_BYTES = 64;
const MM_PER_INCH = 25.4;

const firstMatch = (lines: readonly string[], form: RegExp): string | undefined =>
  lines.map((line) => form.exec(line)?.[1]).find((value) => value !== undefined);

function ifAllKnown(value: (axis: number) => number | undefined): Point | undefined {
  const point = perAxis((axis) => value(axis) ?? NaN);
  return point.every(Number.isFinite) ? point : undefined;
}

/** The millimetres in one unit of Grbl's reports. */
export const reportUnit = (settings: Profile['settings']): number => (settings.get(13) ? MM_PER_INCH : 1);

/** The axes of each of grblHAL's homing cycles in turn, as masks. Grbl 1.1 does not tell. */
export const homingCycles = (settings: Profile['settings']): number[] =>
  [44, 45, 46, 47, 48, 49].map((number) => (settings.get(number) ?? 0) & 0b111).filter(Boolean);

/** In machine coordinates. With hard limits on, grblHAL keeps the pull-off clear. */
function grblEnvelope(travel: Point, settings: Profile['settings'], { isHal, options = '' }: GrblDetails): Box {
  const bit = (number: number, place: number): boolean => ((settings.get(number) ?? 0) & (1 << place)) !== 0;
  const pullOff = isHal && bit(21, 0) ? (settings.get(27) ?? 0) : 0;
  const ends = [0, 1, 2].map((axis) => {
    const far = travel[axis] - pullOff;
    if (!options.includes('Z')) return [-far, -pullOff];
    return bit(23, axis) ? [0, far] : [-far, 0];
  });
  return { min: perAxis((axis) => ends[axis][0]), max: perAxis((axis) => ends[axis][1]) };
}

/** From the answers to $I or $I+, $$, $N, $G and $#. */
export function grblProfile(lines: readonly string[]): Profile {
  const settings = new Map<number, number>();
  for (const line of lines) {
    const match = /^\$(\d+)=(-?[\d.]+)$/.exec(line);
    if (match) settings.set(Number(match[1]), Number(match[2]));
  }
  const isHal = lines.includes('[FIRMWARE:grblHAL]');
  const grbl: GrblDetails = {
    isHal,
    hasHalMasks: isHal && Number(firstMatch(lines, /^\[COMPATIBILITY LEVEL:(\d+)/) ?? 0) < 2,
    options: firstMatch(lines, /^\[OPT:([^,\]]*)/),
    startupLines: startupLinesIn(lines),
    modes: firstMatch(lines, /^\[GC:(.*)\]/)?.split(' ') ?? [],
    hasG92: /[1-9]/.test(firstMatch(lines, /^\[G92:([^:\]]*)/) ?? ''),
    isRotated: /[1-9]/.test(firstMatch(lines, /^\[G54:[^:\]]*:(.*)\]/) ?? ''),
  };
  const homing = settings.get(22) ?? 0;
  const rates = ifAllKnown((axis) => settings.get(110 + axis));
  const travel = ifAllKnown((axis) => settings.get(130 + axis));
  const hasOffset = lines.some((line) => line.startsWith('[G54:'));
  const workOffset = hasOffset ? scaled(grblOffset(lines), reportUnit(settings)) : undefined;
  const envelope = settings.get(20) && travel ? grblEnvelope(travel, settings, grbl) : undefined;
  const homed = firstMatch(lines, /^\[HOME:.*:(\d+)\]/);
  const toHome = homingCycles(settings).reduce((all, mask) => all | mask, 0) || 0b111;
  return {
    firmware: `${grbl.isHal ? 'grblHAL' : 'Grbl'} ${firstMatch(lines, /^\[VER:([\w.]+)/) ?? '(no version)'}`,
    boardName: firstMatch(lines, /^\[VER:[^:]*:(.*)\]$/)?.trim() ?? '',
    bufferBytes: Number(firstMatch(lines, /^\[OPT:[^,]*,\d+,([1-9]\d+)/) ?? GRBL_BUFFER_BYTES),
    maxSpeed: rates && scaled(rates, 1 / 60),
    acceleration: ifAllKnown((axis) => settings.get(120 + axis)),
    stepsPerMm: ifAllKnown((axis) => settings.get(100 + axis)),
    softLimits: envelope &&
      workOffset && { min: minus(envelope.min, workOffset), max: minus(envelope.max, workOffset) },
    // grblHAL has a bit of its own for homing at start-up, and another that lets a reset lift the lock.
    locksUntilHomed: grbl.hasHalMasks
      ? (homing & 0b1000101) === 0b101
      : homing % 2 === 1 && !grbl.options?.includes('L'),
    isHomed: homed === undefined ? undefined : (Number(homed) & toHome) === toHome,
    ...{ travel, workOffset, settings, grbl },
  };
}

/** The work offset under G54, from the answer to $#, in the unit of the reports. */
export function grblOffset(lines: readonly string[]): Point {
  const [system, shift, tool] = ['G54', 'G92', 'TLO'].map((name) =>
    firstMatch(lines, new RegExp(`^\\[${name}:([^:\\]]*)`)),
  );
  const parts = [pointOf(system), pointOf(shift), pointOf(tool) ?? pointOf(`0.0,0.0,${tool}`)];
  return parts.reduce<Point>((sum, part) => plus(sum, part ?? ORIGIN), ORIGIN);
}

/** From the answers to M115, M503 and M211. */
export function marlinProfile(lines: readonly string[]): Profile & { readonly marlin: MarlinDetails } {
  const axes = (label: string): Point | undefined =>
    ifAllKnown((axis) => Number(firstMatch(lines, new RegExp(`${label}.*? ${'XYZ'[axis]}:?(-?[\\d.]+)`))));
  const says = (form: RegExp): boolean => lines.some((line) => form.test(line));
  const [limit, min, max, steps] = [axes('M201'), axes('Min:'), axes('Max:'), axes('M92')];
  const travelAcceleration = Number(firstMatch(lines, /M204.* T([\d.]+)/) ?? Infinity);
  const isSkewed = says(/M852.* [IJKS]-?[\d.]*[1-9]/);
  return {
    firmware: firstMatch(lines, /^FIRMWARE_NAME:(\w+( [\w.-]+(?= ))?)/) ?? 'Marlin',
    boardName: firstMatch(lines, /^FIRMWARE_NAME:.* MACHINE_TYPE:(.*?)(?: [A-Z_]+:|$)/)?.trim() ?? '',
    bufferBytes: MARLIN_BUFFER_BYTES,
    maxSpeed: axes('M203'),
    acceleration: limit && perAxis((axis) => Math.min(limit[axis], travelAcceleration)),
    stepsPerMm: steps?.every((value) => value > 0) && !isSkewed ? steps : undefined,
    travel: min && max && minus(max, min),
    softLimits: min && max && !says(/Soft endstops: *Off|M211 S0/i) ? { min, max } : undefined,
    settings: new Map(),
    locksUntilHomed: false,
    marlin: {
      hasEmergencyParser: lines.includes('Cap:EMERGENCY_PARSER:1'),
      isLevelling: says(/M420 S1/),
      isKinematic: says(/ M665 /),
      leastSpeed: Number(firstMatch(lines, /M205.* T([\d.]+)/) ?? 0),
    },
  };
}
