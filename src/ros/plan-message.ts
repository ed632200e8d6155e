import { checkedPlan } from '../formats/plan-file.js';
import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import {
  picksOf,
  type Column,
  type Field,
  type Plan,
  type Skipped,
  type SkipReason,
  type StepReference,
} from '../model/plan.js';
import { robotSignature, type Parameters } from '../parameters/index.js';
import type { Header } from '../harvest/scene/stamp.js';

export const PLAN_TYPE = 'safflower_picker/Plan';
const NO_PICK = -1;
const WITHHELD_REASONS: readonly string[] = ['unsure', 'hidden', 'crossed', 'attempts_used'] satisfies SkipReason[];

export interface PointMessage {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** The first members of a Plan message. */
export interface PlanLabel {
  readonly header: Header;
  readonly id: string;
}

export interface PlanMessage extends PlanLabel {
  readonly format: number;
  readonly solver: string;
  readonly cycle_time: number;
  readonly lower_bound: number;
  readonly arms: readonly {
    readonly name: string;
    readonly steps: readonly { pick: number; after: readonly StepReference[]; gcode: readonly string[] }[];
  }[];
  readonly points: readonly PointMessage[];
  readonly skipped: readonly Skipped[];
  readonly crowded: ArrayLike<number>;
  readonly obstacles: ArrayLike<number>;
  readonly robot: string;
}

export const robotText = (parameters: Parameters): string => JSON.stringify(robotSignature(parameters));

export const pointMessage = (point: Point | null): PointMessage =>
  point ? { x: point[0], y: point[1], z: point[2] } : { x: NaN, y: NaN, z: NaN };

export const pointOrNull = (x: number, y: number, z: number): Point | null =>
  Number.isFinite(x + y + z) ? [x, y, z] : null;

export function columnsIn(flat: ArrayLike<number>): Column[] {
  if (flat.length % 4) throw new InputError(`not a valid plan: obstacles has ${flat.length} numbers, not four each`);
  return Array.from({ length: flat.length / 4 }, (_, i) => [flat[4 * i], flat[4 * i + 1], flat[4 * i + 2], flat[4 * i + 3]]); // prettier-ignore
}

export function flatColumns(columns: readonly Column[]): Float64Array {
  const flat = new Float64Array(columns.length * 4);
  columns.forEach((column, index) => {
    for (let k = 0; k < 4; k++) flat[4 * index + k] = column[k];
  });
  return flat;
}

/** The message has no `withheld`. A withheld flower that is picked is listed as skipped, so the bridge refuses. */
function skippedIn({ arms, skipped, field }: Plan): Skipped[] {
  const picks = new Set(arms.flatMap(picksOf));
  return [...skipped, ...(field?.withheld ?? []).filter(({ index }) => picks.has(index))];
}

/**
 * The field's members that the released message lacks, which travel in its `robot` JSON instead. A reader that ignores
 * them lets no tool brush foliage.
 */
function fieldMembersOf({ foliage, head_radius, withheld = [] }: Partial<Field> = {}): object {
  // WITHHELD_REASONS can be read back from `skipped`. The planner also gives the other reasons, so list those here.
  const untold = withheld.filter(({ reason }) => !WITHHELD_REASONS.includes(reason));
  const field = { foliage, head_radius, withheld: untold.length > 0 ? untold : undefined };
  return Object.values(field).some((member) => member !== undefined) ? { field } : {};
}

export const messageOfPlan = (plan: Plan, { header, id }: PlanLabel): PlanMessage => ({
  header,
  id,
  format: plan.format,
  solver: plan.solver ?? '',
  cycle_time: plan.cycle_time,
  lower_bound: plan.lower_bound ?? 0,
  arms: plan.arms.map(({ name, steps }) => ({
    name,
    steps: steps.map(({ pick, after, gcode }) => ({ pick: pick ?? NO_PICK, after, gcode })),
  })),
  points: plan.field?.points.map(pointMessage) ?? [],
  skipped: skippedIn(plan),
  crowded: plan.crowded ?? [],
  obstacles: flatColumns(plan.field?.obstacles ?? []),
  robot: JSON.stringify({ ...plan.robot, ...fieldMembersOf(plan.field) }),
});

/** Checks the shape only. Whether the plan is safe is for the verifier to say. */
export function planOfMessage(message: PlanMessage): Plan {
  let robot: unknown;
  let fieldMembers: Partial<Field> | undefined;
  try {
    robot = JSON.parse(message.robot);
    if (robot && typeof robot === 'object' && 'field' in robot)
      ({ field: fieldMembers, ...robot } = robot as { field: Partial<Field> });
  } catch {
    throw new InputError('not a valid plan: its robot member is not the JSON object of the parameters it was made for');
  }
  // Rebuild `withheld`, which the message lacks, so that a plan made after a recovery skips those flowers too.
  const withheld = message.skipped
    .filter(({ reason }) => WITHHELD_REASONS.includes(reason))
    .concat(fieldMembers?.withheld ?? []);
  return checkedPlan({
    format: message.format,
    frame_id: message.header.frame_id,
    cycle_time: message.cycle_time,
    lower_bound: message.lower_bound,
    solver: message.solver,
    arms: message.arms.map(({ name, steps }) => ({
      name,
      steps: steps.map(({ pick, after, gcode }) => ({ pick: pick === NO_PICK ? null : pick, after, gcode })),
    })),
    skipped: message.skipped,
    crowded: Array.from(message.crowded),
    field: {
      ...fieldMembers,
      points: message.points.map(({ x, y, z }) => pointOrNull(x, y, z)),
      obstacles: columnsIn(message.obstacles),
      ...(withheld.length > 0 && { withheld }),
    },
    robot,
  });
}
