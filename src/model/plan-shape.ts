import { distance as editDistance } from 'fastest-levenshtein';
import { z } from 'zod';
import { InputError } from './errors.js';
import { PLAN_FORMAT, type Field, type Plan } from './plan.js';

const index = z.int().nonnegative();
const seconds = z.number().nonnegative();
const metres = z.number();

const step = z.looseObject({
  pick: index.nullable(),
  after: z.array(z.looseObject({ arm: z.string(), step: index })),
  gcode: z.array(z.string()),
});

const columns = z.array(z.tuple([metres, metres, metres, metres.nonnegative()]));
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
      obstacles: columns.optional(),
      foliage: columns.optional(),
      head_radius: metres.nonnegative().optional(),
      withheld: skipped.optional(),
      certainty: z.array(z.looseObject({ spread: metres, share: z.number() })).optional(),
    })
    .optional(),
  robot: z.record(z.string(), z.unknown()).optional(),
});

const isFilled = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));

/**
 * Finds a misspelt or misplaced member. Unknown members are ignored, so obstacles under a wrong name would go
 * unchecked.
 */
function strayMember(given: Plan): { found: string; meant: string } | undefined {
  const meaningOf = (name: string, value: unknown): string | undefined => {
    const plain = name.trim().toLowerCase();
    if (editDistance(plain, 'obstacles') <= 2) return 'field.obstacles';
    if (plain === 'field' || plain === 'robot') return plain;
    if (given.field) return undefined;
    if (plain === 'points') return 'field.points';
    return Array.isArray((value as Partial<Field>).points) ? 'field' : undefined;
  };
  for (const [prefix, members] of [['', given] as const, ['field.', given.field ?? {}] as const])
    for (const [name, value] of Object.entries(members)) {
      const meant = isFilled(value) && meaningOf(name, value);
      if (meant && meant !== prefix + name) return { found: prefix + name, meant };
    }
  return undefined;
}

/** Checks the shape of a plan and keeps members that it does not know. Whether it is safe is for verifyPlan to say. */
export function checkedPlan(value: unknown): Plan {
  const format = (value as { format?: unknown } | null | undefined)?.format;
  if (format === undefined) throw new InputError('not a plan: it has no "format" member');
  if (typeof format === 'number' && format > PLAN_FORMAT)
    throw new InputError(
      `the plan has format ${format}, and this version reads format ${PLAN_FORMAT}: update safflower-picker, or plan again`,
    );
  const result = plan.safeParse(value);
  if (!result.success) {
    const [{ path, message }] = result.error.issues;
    throw new InputError(`not a valid plan: ${z.core.toDotPath(path)}: ${message.replace('Invalid input: ', '')}`);
  }
  const stray = strayMember(result.data);
  if (stray)
    throw new InputError(
      `not a valid plan: ${JSON.stringify(stray.found)} would go unchecked; it belongs in "${stray.meant}"`,
    );
  return result.data;
}
