import { z } from 'zod';
import { InputError } from '../errors.js';
import { inFile, MEGABYTE, readInput } from '../formats/input-file.js';
import { decodeText } from '../formats/text.js';
import type { Progress } from './api.js';
import { LOG_FORMAT } from './harvest-log.js';

const MAX_LOG_BYTES = 400 * MEGABYTE;

const record = z.object({
  format: z.literal(LOG_FORMAT),
  event: z.enum(['picked', 'interrupted']),
  plan: z.string(),
  cycle: z.string(),
  index: z.int().nonnegative(),
  simulated: z.boolean(),
});

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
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

/** What a log says of one plan. A torn line is passed over with a warning; any other stranger is an InputError. */
export function readProgress(path: string, plan: string, simulated: boolean, warn: (text: string) => void): Progress {
  const lines = textOf(path).split('\n');
  const records = lines.flatMap((text, index) => {
    const line = text.trim();
    if (line === '') return [];
    const where = `${path}: line ${index + 1}`;
    const value = parsed(line);
    const opening = `{"format":${LOG_FORMAT},`;
    if (value === undefined && !line.endsWith('}') && (line.startsWith(opening) || opening.startsWith(line))) {
      warn(`${where} is torn, so the pick that it records counts as not made`);
      return [];
    }
    const format = (value as { format?: unknown } | null | undefined)?.format;
    if (typeof format === 'number' && format > LOG_FORMAT)
      throw new InputError(`${where} has format ${format}, from a newer version of this program`);
    const { data, error } = record.safeParse(value);
    const member = error?.issues[0].path[0];
    if (!data) {
      const cause = member ? `its "${String(member)}" is missing or wrong` : 'each line must be one JSON object';
      throw new InputError(`${where} is not a record of a harvest log: ${cause}`);
    }
    return data.plan === plan && data.simulated === simulated ? [data] : [];
  });
  // A real flower stays picked, but each simulated run starts on a fresh field.
  const counted = simulated ? records.filter(({ cycle }) => cycle === records.at(-1)?.cycle) : records;
  const indices = (wanted: string): number[] => [
    ...new Set(counted.filter(({ event }) => event === wanted).map(({ index }) => index)),
  ];
  return { picked: indices('picked'), interrupted: indices('interrupted') };
}
