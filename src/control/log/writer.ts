import { appendFileSync, closeSync, fdatasync, fstatSync, mkdirSync, openSync, readSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileError } from '../../formats/input-file.js';
import type { Point } from '../../model/geometry.js';
import type { Transform } from '../../model/rigid-transform.js';
import type { Parameters } from '../../parameters/index.js';
import { isSimulated } from '../../parameters/values/port-address.js';

/** Format 1 has only `picked`, which is any pick that ran to its end, and `interrupted`. */
export const LOG_FORMATS = [1, 2] as const;
export const LOG_FILE = 'harvest.jsonl';
export const LOG_EVENTS = [
  'picked',
  'interrupted',
  'started',
  'failed',
  'unconfirmed',
  'cycle_started',
  'cycle_ended',
] as const;

export interface HarvestRecord {
  readonly format: (typeof LOG_FORMATS)[number];
  readonly time: string;
  readonly event: (typeof LOG_EVENTS)[number];
  /** A digest of the plan's steps, and an id for this run of it. */
  readonly plan: string;
  readonly cycle: string;
  /** The records of a cycle's start and end lack these four. */
  readonly arm?: string;
  readonly index?: number;
  /** As the controller reported it, in metres in the robot frame. */
  readonly position?: Point;
  /** An earlier attempt at this flower was cut short. */
  readonly retry?: boolean;
  readonly simulated: boolean;
  /** From format 2: the seconds since the cycle began, and the robot frame's pose in the odometry frame, if known. */
  readonly elapsed?: number;
  readonly base?: Transform;
  /** How far the camera has drifted, in metres, where that is followed. */
  readonly drift?: number;
  /** With `harvest.retry`: the flower's id, which it keeps from one look to the next, and which try this is. */
  readonly flower?: string;
  readonly attempt?: number;
}

export interface HarvestLog {
  /** Throws if the record could not be written. */
  append(record: HarvestRecord): void;
  /** Resolves once all records are on the disk. */
  close(): Promise<void>;
}

/** Simulated arms keep a log only where one is named. */
export const logPathOf = (parameters: Parameters): string | undefined =>
  parameters.harvest_log || (isSimulated(parameters) ? undefined : defaultLogPath());

const defaultLogPath = (): string =>
  join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'safflower', LOG_FILE);

function endsInsideLine(file: number): boolean {
  const { size } = fstatSync(file);
  const last = Buffer.alloc(1);
  return size > 0 && readSync(file, last, 0, 1, size - 1) === 1 && last[0] !== 0x0a;
}

/** Only ever appends. */
export function openHarvestLog(path: string): HarvestLog {
  const attempt = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError('write the harvest log', path, error);
    }
  };
  const file = attempt(() => {
    mkdirSync(dirname(path), { recursive: true });
    return openSync(path, 'a+');
  });
  let flushed = Promise.resolve();
  return {
    append(record) {
      // If a power cut left half a line, start a new one.
      attempt(() => appendFileSync(file, `${endsInsideLine(file) ? '\n' : ''}${JSON.stringify(record)}\n`));
      // The write already survives a crash of this process. Do not wait for the disk here, as that could delay a stop.
      flushed = flushed.then(() => new Promise((resolve) => fdatasync(file, () => resolve())));
    },
    close: () => flushed.then(() => closeSync(file)),
  };
}
