import { z } from 'zod';
import { decodeText } from '../../formats/decode-text.js';
import { inFile, MEGABYTE, readInput } from '../../formats/input-file.js';
import { InputError } from '../../model/errors.js';
import type { Progress } from '../api.js';
import { LOG_EVENTS, LOG_FORMATS } from './writer.js';

const MAX_LOG_BYTES = 400 * MEGABYTE;

const point = z.tuple([z.number(), z.number(), z.number()]);

const record = z
  .object({
    format: z.literal(LOG_FORMATS),
    event: z.enum(LOG_EVENTS),
    plan: z.string(),
    cycle: z.string(),
    index: z.int().nonnegative().optional(),
    simulated: z.boolean(),
    // Telling what was picked needs none of these.
    time: z.string().optional().catch(undefined),
    arm: z.string().optional().catch(undefined),
    position: point.optional().catch(undefined),
    elapsed: z.number().optional().catch(undefined),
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

function isTorn(line: string): boolean {
  const isUnclosed = !line.endsWith('}') || line.split('{').length > line.split('}').length;
  return (
    isUnclosed &&
    LOG_FORMATS.map((format) => `{"format":${format},`).some(
      (opening) => line.startsWith(opening) || opening.startsWith(line),
    )
  );
}

function textOf(path: string): string {
  // After a power cut, some file systems leave zeros where a line should be.
  const bytes = readInput(path, MAX_LOG_BYTES)
    .toString('latin1')
    .replace(/\0{3,}/g, '\n');
  try {
    return decodeText(Buffer.from(bytes, 'latin1'));
  } catch (error) {
    throw inFile(path, error);
  }
}

/** A torn line is passed over with a warning; any other stranger is an InputError. */
export function readRecords(path: string, warn: (text: string) => void): LoggedRecord[] {
  const lines = textOf(path).split('\n');
  return lines.flatMap((text, index) => {
    const line = text.trim();
    if (line === '') return [];
    const where = `${path}: line ${index + 1}`;
    const value = parsed(line);
    if (value === undefined && isTorn(line)) {
      warn(`${where} is torn, so the pick that it records counts as not made`);
      return [];
    }
    const format = (value as { format?: unknown } | null | undefined)?.format;
    if (typeof format === 'number' && format > Math.max(...LOG_FORMATS))
      throw new InputError(`${where} has format ${format}, from a newer version of this program`);
    const { data, error } = record.safeParse(value);
    const member = error?.issues[0].path[0];
    if (!data) {
      const cause = member ? `its "${String(member)}" is missing or wrong` : 'each line must be one JSON object';
      throw new InputError(`${where} is not a record of a harvest log: ${cause}`);
    }
    return [data];
  });
}

/** The records that tell how each pick ended. One that began and has no end, as after a kill, was interrupted. */
export function endsOf(records: readonly LoggedRecord[]): LoggedRecord[] {
  const picks = records.filter(({ index }) => index !== undefined);
  const keyOf = ({ cycle, index }: LoggedRecord): string => `${cycle} ${index}`;
  const ended = new Set(picks.filter(({ event }) => event !== 'started').map(keyOf));
  return picks.flatMap((each) =>
    each.event !== 'started' ? [each] : ended.has(keyOf(each)) ? [] : [{ ...each, event: 'interrupted' as const }],
  );
}

/** What a log says of one plan. */
export function readProgress(path: string, plan: string, simulated: boolean, warn: (text: string) => void): Progress {
  const records = readRecords(path, warn).filter((each) => each.plan === plan && each.simulated === simulated);
  // A real flower stays picked, but each simulated run starts on a fresh field.
  const ends = endsOf(simulated ? records.filter(({ cycle }) => cycle === records.at(-1)?.cycle) : records);
  const indices = (...wanted: string[]): number[] => [
    ...new Set(ends.filter(({ event }) => wanted.includes(event)).flatMap(({ index }) => index ?? [])),
  ];
  return { picked: indices('picked', 'unconfirmed'), interrupted: indices('interrupted') };
}
