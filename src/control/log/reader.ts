import { z } from 'zod';
import { InputError } from '../../model/errors.js';
import type { Progress } from '../api.js';
import { piecesFrom, seekBack, type FileChunk } from './pieces.js';
import { LOG_EVENTS, LOG_FORMATS } from './writer.js';

const OPENING = '{"format":';
const MAX_WARNINGS = 20;
/**
 * About a day's records. A computer with no clock battery can date that many wrongly, so searches by time look this
 * much further.
 */
const MISDATED_BYTES = 2 ** 23;
/** Several days' records. An earlier run of the same plan that lies this far back is taken to be on another crop. */
const FORGOTTEN_BYTES = 2 ** 25;
/** Programs that share a log mix the lines of their cycles. */
const MAX_OPEN_CYCLES = 8;

const point = z.tuple([z.number(), z.number(), z.number()]);

const record = z
  .object({
    format: z.literal(LOG_FORMATS),
    event: z.enum(LOG_EVENTS),
    plan: z.string(),
    cycle: z.string(),
    index: z.int().nonnegative().optional(),
    simulated: z.boolean(),
    // These are optional and may be malformed, since recovery does not need them.
    time: z.string().optional().catch(undefined),
    arm: z.string().optional().catch(undefined),
    flower: z.string().optional().catch(undefined),
    position: point.optional().catch(undefined),
    elapsed: z.number().optional().catch(undefined),
    drift: z.number().nonnegative().optional().catch(undefined),
    base: z
      .object({ translation: point, rotation: z.tuple([z.number(), z.number(), z.number(), z.number()]) })
      .optional()
      .catch(undefined),
  })
  .refine(({ event, index }) => index !== undefined || event.startsWith('cycle_'), { path: ['index'] });

export type LoggedRecord = z.infer<typeof record>;

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

type Warn = (text: string) => void;

/** In seconds since 1970, or NaN. */
export const timeOf = ({ time }: Pick<LoggedRecord, 'time'>): number => Date.parse(time ?? '') / 1000;

const timesIn = (bytes: Buffer): number[] =>
  Array.from(bytes.toString('latin1').matchAll(/"time"\s*:\s*"([^"]*)"/g), ([, time]) => timeOf({ time }));

const isObject = (value: unknown): value is { format?: unknown } => typeof value === 'object' && value !== null;

/** The whole records on a torn line. A power cut can leave part of a line, zeros or stale bytes next to them. */
const salvaged = (line: string): { format?: unknown }[] =>
  line
    .split(/[\0\ufffd]+|(?=\{"format":)/)
    .map((part) => (part.startsWith(OPENING) ? parsed(part) : undefined))
    .filter(isObject);

const holdsRecord = (line: string): boolean =>
  [parsed(line), ...salvaged(line)].some((value) => record.safeParse(value).success);

/** Whether a line can be all that a power cut left of a log. */
function beginsLikeLog(line: string): boolean {
  const [start] = line.split('\0');
  return OPENING.startsWith(start) || (start.startsWith(OPENING) && start.split('{').length > start.split('}').length);
}

function recordOf(value: { format?: unknown }, where: () => string): LoggedRecord {
  if (typeof value.format === 'number' && value.format > Math.max(...LOG_FORMATS))
    throw new InputError(`${where()} has format ${value.format}, from a newer version of this program`);
  const { data, error } = record.safeParse(value);
  if (data) return data;
  const member = error.issues[0].path[0];
  const cause = member ? `its "${String(member)}" is missing or wrong` : 'each line must be one JSON object';
  throw new InputError(`${where()} is not a record of a harvest log: ${cause}`);
}

/**
 * Parses the pieces that `isWanted` accepts. It always parses the first, to check that the file is a log, and the last,
 * which may be torn.
 */
function* recordsIn(
  path: string,
  pieces: Iterable<FileChunk>,
  isWanted: (bytes: Buffer) => boolean,
  warn: Warn,
): Generator<LoggedRecord> {
  let [linesBefore, parsedUpTo, torn] = [0, 0, 0];
  for (const { bytes, offset, isLast } of pieces) {
    if (offset > 0 && !isLast && !isWanted(bytes)) continue;
    if (offset > parsedUpTo) linesBefore = NaN;
    const lines = bytes
      .toString()
      .split(/\r*\n|\r/)
      .map((line) => line.trim());
    for (const [index, line] of lines.entries()) {
      if (line === '') continue;
      const where = (): string =>
        `${path}: ${Number.isNaN(linesBefore) ? `the line at byte ${offset + Math.max(0, bytes.indexOf(line))}` : `line ${linesBefore + index + 1}`}`;
      const value = parsed(line);
      if (isObject(value)) {
        yield recordOf(value, where);
        continue;
      }
      if (offset === 0 && torn === 0 && !beginsLikeLog(line) && !lines.some(holdsRecord))
        throw new InputError(`${where()} is not a record of a harvest log: each line must be one JSON object`);
      if (++torn <= MAX_WARNINGS) warn(`${where()} is torn, so the pick that it records counts as not made`);
      for (const whole of salvaged(line)) yield recordOf(whole, where);
    }
    [linesBefore, parsedUpTo] = [linesBefore + lines.length - 1, offset + bytes.length];
  }
  if (torn > MAX_WARNINGS) warn(`${path}: ${torn - MAX_WARNINGS} more lines are torn`);
}

/** The records of each cycle in turn. */
export function* cyclesOf(records: Iterable<LoggedRecord>): Generator<LoggedRecord[]> {
  const open = new Map<string, LoggedRecord[]>();
  for (const each of records) {
    if (!open.get(each.cycle)?.push(each)) open.set(each.cycle, [each]);
    if (open.size <= MAX_OPEN_CYCLES) continue;
    const [[oldest, own]] = open;
    open.delete(oldest);
    yield own;
  }
  yield* open.values();
}

/** From `from` up to `to`, in seconds since 1970. */
export interface Period {
  readonly from: number;
  readonly to: number;
}

/**
 * The cycles of a log, or those that began in a period, in constant memory.
 * A torn line is passed over with a warning. A file that is no log, or a record that is wrong, is an InputError.
 */
export function* readCycles(path: string, warn: Warn, period?: Period): Generator<LoggedRecord[]> {
  const isWithin = (time: number, margin = 0): boolean =>
    !period || (time >= period.from - margin && time < period.to + margin);
  // A cycle that crosses an end of the period is read whole, to tell on which side it began.
  const isWanted = (bytes: Buffer): boolean => !period || timesIn(bytes).some((time) => isWithin(time, 86400));
  for (const cycle of cyclesOf(recordsIn(path, piecesFrom(path), isWanted, warn)))
    if (isWithin(timeOf(cycle[0]))) yield cycle;
}

/** The records that are later than `since`, in seconds since 1970. It reads only the end of the file. */
export function* readTail(path: string, since: number, warn: Warn): Generator<LoggedRecord> {
  const isRecent = (time: number): boolean => time > since;
  let older = 0;
  const start = seekBack(path, (block) => {
    const times = timesIn(block);
    if (times.length > 0) older = times.some(isRecent) ? 0 : older + block.length;
    return older > MISDATED_BYTES;
  });
  for (const each of recordsIn(path, piecesFrom(path, start), (bytes) => timesIn(bytes).some(isRecent), warn))
    if (isRecent(timeOf(each))) yield each;
}

/** How one attempt ended, and the seconds that it took if the log tells. */
type LoggedAttempt = LoggedRecord & { readonly seconds: number };

/** Each attempt of one cycle. One that began and has no end, as after a kill, was interrupted. */
export function attemptsOf(cycle: readonly LoggedRecord[]): LoggedAttempt[] {
  const attempts: LoggedAttempt[] = [];
  const begun = new Map<number, number>();
  for (const each of cycle) {
    const { index, event, elapsed = NaN } = each;
    if (index === undefined) continue;
    const place = begun.get(index);
    begun.delete(index);
    if (event === 'started') begun.set(index, attempts.push({ ...each, event: 'interrupted', seconds: 0 }) - 1);
    else if (place === undefined) attempts.push({ ...each, seconds: 0 });
    else attempts[place] = { ...each, seconds: elapsed - (attempts[place].elapsed ?? NaN) || 0 };
  }
  return attempts;
}

/** What a log says of one plan. It reads the file from a little before that plan's runs, and parses only those. */
export function readProgress(path: string, plan: string, simulated: boolean, warn: Warn): Progress {
  const [picked, interrupted, digest] = [new Set<number>(), new Set<number>(), Buffer.from(plan)];
  const namesPlan = (bytes: Buffer): boolean => bytes.includes(digest);
  let before = -Infinity;
  const start = seekBack(path, (block) => (before = namesPlan(block) ? 0 : before + block.length) > FORGOTTEN_BYTES);
  for (const cycle of cyclesOf(recordsIn(path, piecesFrom(path, start), namesPlan, warn))) {
    const own = cycle.filter((each) => each.plan === plan && each.simulated === simulated);
    // A real flower stays picked, but each simulated run starts on a fresh field.
    if (simulated && own.length > 0) for (const indices of [picked, interrupted]) indices.clear();
    for (const { event, index } of attemptsOf(own))
      if (event !== 'failed') (event === 'interrupted' ? interrupted : picked).add(index as number);
  }
  return { picked: [...picked], interrupted: [...interrupted] };
}
