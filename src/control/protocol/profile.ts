import type { Point } from '../../geometry.js';
import { pointOf } from './grbl-replies.js';

/** What a controller says of itself, in millimetres and seconds. What it does not say is missing. */
export interface Profile {
  readonly firmware: string;
  readonly bufferBytes: number;
  readonly maxSpeed?: Point;
  readonly acceleration?: Point;
  readonly travel?: Point;
  /** Grbl's, by number. */
  readonly settings: ReadonlyMap<number, number>;
  /** It starts in Alarm, so a reboot cannot go unnoticed. */
  readonly locksUntilHomed: boolean;
}

export const GRBL_BUFFER_BYTES = 128;
export const MARLIN_BUFFER_BYTES = 64;

const firstMatch = (lines: readonly string[], form: RegExp): string | undefined =>
  lines.map((line) => form.exec(line)?.[1]).find((value) => value !== undefined);

function perAxis(value: (axis: number) => number | undefined): Point | undefined {
  const point = [value(0) ?? NaN, value(1) ?? NaN, value(2) ?? NaN] as const;
  return point.every(Number.isFinite) ? point : undefined;
}

/** From the answers to $I and $$. */
export function grblProfile(lines: readonly string[]): Profile {
  const settings = new Map<number, number>();
  for (const line of lines) {
    const match = /^\$(\d+)=(-?[\d.]+)$/.exec(line);
    if (match) settings.set(Number(match[1]), Number(match[2]));
  }
  const isHal = lines.includes('[FIRMWARE:grblHAL]');
  const homing = settings.get(22) ?? 0;
  const rates = perAxis((axis) => settings.get(110 + axis));
  return {
    firmware: `${isHal ? 'grblHAL' : 'Grbl'} ${firstMatch(lines, /^\[VER:([\w.]+)/) ?? '(no version)'}`,
    bufferBytes: Number(firstMatch(lines, /^\[OPT:[^,]*,\d+,([1-9]\d+)/) ?? GRBL_BUFFER_BYTES),
    maxSpeed: rates && perAxis((axis) => rates[axis] / 60),
    acceleration: perAxis((axis) => settings.get(120 + axis)),
    travel: perAxis((axis) => settings.get(130 + axis)),
    settings,
    // grblHAL has a bit of its own for homing at start-up, and another that lets a reset lift the lock.
    locksUntilHomed: isHal ? (homing & 0b1000101) === 0b101 : (homing & 1) === 1,
  };
}

/** The work offset under G54, from the answer to $#, in the unit of the reports. */
export function grblOffset(lines: readonly string[]): Point {
  const [system, shift, tool] = ['G54', 'G92', 'TLO'].map((name) =>
    firstMatch(lines, new RegExp(`^\\[${name}:([^:\\]]*)`)),
  );
  const parts = [pointOf(system), pointOf(shift), pointOf(tool) ?? pointOf(`0.0,0.0,${tool}`)];
  return perAxis((axis) => parts.reduce((sum, part) => sum + (part?.[axis] ?? 0), 0)) as Point;
}

/** From the answers to M115, M503 and M211. */
export function marlinProfile(lines: readonly string[]): Profile {
  const axes = (label: string): Point | undefined =>
    perAxis((axis) => Number(firstMatch(lines, new RegExp(`${label}.*? ${'XYZ'[axis]}:?(-?[\\d.]+)`))));
  const [limit, low, high] = [axes('M201'), axes('Min:'), axes('Max:')];
  const travelAcceleration = Number(firstMatch(lines, /M204.* T([\d.]+)/) ?? Infinity);
  return {
    firmware: firstMatch(lines, /^FIRMWARE_NAME:(\w+( [\w.-]+(?= ))?)/) ?? 'Marlin',
    bufferBytes: MARLIN_BUFFER_BYTES,
    maxSpeed: axes('M203'),
    acceleration: limit && perAxis((axis) => Math.min(limit[axis], travelAcceleration)),
    travel: low && high && perAxis((axis) => high[axis] - low[axis]),
    settings: new Map(),
    locksUntilHomed: false,
  };
}
