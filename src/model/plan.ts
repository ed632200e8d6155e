import type { Point } from './geometry.js';

export const PLAN_FORMAT = 1;

/** An upright cylinder in metres, with its top at z, that holds every obstacle point of one height-map cell. */
export type Column = readonly [x: number, y: number, z: number, radius: number];

/** What the frames of a detector say of one flower. */
export interface Certainty {
  /** The RMS distance of its detections from it, in metres. */
  readonly spread: number;
  /** The share of the frames that saw it. */
  readonly share: number;
}

/** What stands in the work area, in metres in the robot frame. */
export interface Field {
  /** The picking points. Null stands for a non-finite one, which JSON cannot hold. */
  readonly points: readonly (Point | null)[];
  readonly obstacles?: readonly Column[];
  /**
   * The obstacles near a stroke that are not heads, wires or stakes. Each is in `obstacles` too. So an obstacle that is
   * added or changed there counts as hard, and a reader that does not know `foliage` keeps clear of them all.
   */
  readonly foliage?: readonly Column[];
  /** The radius of each point's head. With it, a stroke may brush foliage, and needs room only for the tool's body. */
  readonly head_radius?: number;
  /** Points that perception has ruled out, with the reason. They are skipped, and tools still keep clear of them. */
  readonly withheld?: readonly Skipped[];
  /** For each point, where frames were fused. */
  readonly certainty?: readonly Certainty[];
}

export const SKIP_REASONS = {
  non_finite: 'a coordinate is NaN or infinite',
  duplicate: 'within merge_distance of an earlier point',
  unreachable: 'out of reach of every arm',
  obstructed: 'no arm can get there and clear the canopy and obstacles',
  crowded: 'under a taller neighbour',
  unsure: 'the frames leave its place, or whether it is there, in doubt',
  hidden: 'the camera cannot see the way down to it',
  crossed: 'a wire or twig runs straight over its tuft',
  attempts_used: 'tried as often as harvest.max_attempts allows',
  not_worthwhile: 'another pass would yield less than harvest.min_rate',
  already_picked: 'picked in an earlier cycle',
} as const;

export type SkipReason = keyof typeof SKIP_REASONS;

export interface Skipped {
  readonly index: number;
  /** The planner writes a SkipReason. */
  readonly reason: string;
}

export interface StepReference {
  readonly arm: string;
  readonly step: number;
}

/** Runs from rest to rest, once its arm's previous step and all its `after` steps have physically ended. */
export interface Step {
  readonly pick: number | null;
  readonly after: readonly StepReference[];
  readonly gcode: readonly string[];
}

export interface ArmPlan {
  readonly name: string;
  readonly steps: readonly Step[];
}

/** The contents of plan.json. The planner fills every member; a plan from elsewhere may lack the optional ones. */
export interface Plan {
  readonly format: typeof PLAN_FORMAT;
  readonly frame_id: string;
  readonly cycle_time: number;
  readonly arms: readonly ArmPlan[];
  readonly skipped: readonly Skipped[];
  /** No safe plan picks these flowers on this robot in less time. */
  readonly lower_bound?: number;
  readonly solver?: string;
  /** Picked flowers that stand under a taller neighbour. */
  readonly crowded?: readonly number[];
  /** Flowers whose pick an earlier cycle cut short. The harvest log marks them. */
  readonly retries?: readonly number[];
  readonly field?: Field;
  /** The robot that the plan was made for: see robotSignature. */
  readonly robot?: Readonly<Record<string, unknown>>;
}

export const picksOf = (arm: ArmPlan): number[] => arm.steps.flatMap((step) => (step.pick === null ? [] : [step.pick]));
