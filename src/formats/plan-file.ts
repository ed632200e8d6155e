import { z } from 'zod';
import { InputError } from '../errors.js';
import { PLAN_FORMAT, type Plan } from '../plan.js';
import { inFile, MEGABYTE, readInput } from './input-file.js';
import { parseJson } from './json.js';
import { decodeText, isInLegacyCodePage } from './text.js';

const MAX_PLAN_BYTES = 256 * MEGABYTE;

const index = z.int().nonnegative();
const seconds = z.number().nonnegative();
const metres = z.number();

const step = z.looseObject({
  pick: index.nullable(),
  after: z.array(z.looseObject({ arm: z.string(), step: index })),
  gcode: z.array(z.string()),
});

const skipped = z.array(z.looseObject({ index, reason: z.string() }));

const plan = z.looseObject({
  format: z.literal(PLAN_FORMAT),
  frame_id: z.string(),
  cycle_time: seconds,
  arms: z.array(z.looseObject({ name: z.string(), steps: z.array(step) })),
  skipped,
  lower_bound: seconds.optional(),
  solver: z.string().optional(),
  crowded: z.array(index).optional(),
  field: z
    .looseObject({
      points: z.array(z.tuple([metres, metres, metres]).nullable()),
      obstacles: z.array(z.tuple([metres, metres, metres, metres.nonnegative()])).optional(),
      withheld: skipped.optional(),
      certainty: z.array(z.looseObject({ spread: metres, share: z.number() })).optional(),
    })
    .optional(),
  robot: z.record(z.string(), z.unknown()).optional(),
});

/** Checks the shape of a plan and keeps members that it does not know. Whether it is safe is for verifyPlan to say. */
export function checkedPlan(value: unknown): Plan {
  const format = (value as { format?: unknown } | null | undefined)?.format;
  if (format === undefined) throw new InputError('not a plan: it has no "format" member');
  if (typeof format === 'number' && format > PLAN_FORMAT)
    throw new InputError(
      `the plan has format ${format}, and this version reads format ${PLAN_FORMAT}: update safflower-picker, or plan again`,
    );
  const result = plan.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`not a valid plan: ${z.core.toDotPath(path)}: ${message.replace('Invalid input: ', '')}`);
}

export function readPlanFile(path: string): Plan {
  const bytes = readInput(path, MAX_PLAN_BYTES);
  try {
    if (isInLegacyCodePage(bytes)) throw new InputError('it is not in UTF-8');
    return checkedPlan(parseJson(decodeText(bytes)));
  } catch (error) {
    throw inFile(path, error);
  }
}

/** Indented JSON with each list of numbers on one line, which keeps a large field short. */
export const planText = (value: Plan): string =>
  `${JSON.stringify(value, null, 1).replace(/\[\n[\d\s.,e+-]+\]/g, (list) => list.replace(/\s/g, ''))}\n`;
