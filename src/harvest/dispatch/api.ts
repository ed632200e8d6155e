import type { CycleOptions, CycleResult, Machine, MachineStatus, Replan } from '../../control/api.js';
import { picksOf, type Plan } from '../../model/plan.js';
import type { Clocks } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import type { Objection } from '../base-watch.js';
import type { HarvestError } from '../errors.js';
import type { Dated } from './freshness.js';

/** A plan, with the bytes of its ROS message if it came in one. */
export interface PlanContents {
  readonly id: string;
  readonly plan: Plan;
  readonly bytes?: Uint8Array;
}

export interface Offer extends PlanContents, Dated {
  /** The plan is for the flowers left by a recovery. The recovery does not outdate it, but `max_plan_age` applies. */
  readonly isRemainder?: boolean;
}

export interface StartedPlan extends Offer {
  readonly picked: number[];
  readonly done: Promise<CycleResult>;
}

/** A harvest goal that waits for its plan. */
export interface Claim {
  /** Returns true to reject the plan, which ends the claim. */
  declines?(plan: Plan): boolean;
  started(cycle: StartedPlan): void;
  failed(error: HarvestError): void;
}

/** Why the last plan did not run. */
export interface Notice {
  readonly text: string;
  /** The refusal is part of normal work, or its cause is reported elsewhere. */
  readonly isRoutine: boolean;
}

export interface DispatcherDependencies {
  readonly machine: Machine;
  readonly clock: Clocks;
  parameters(): Parameters;
  readonly cycleOptions?: CycleOptions;
  readonly replan: Replan;
  /** How the planner's robot differs from ours, if it does. */
  disagreement(): string | undefined;
  /** Why the base lets no arm work now, if it does not. */
  baseObjection?(): Objection | undefined;
  /** Why nothing may be picked now, if nothing may. */
  pickObjection?(): string | undefined;
  began?(cycle: StartedPlan): void;
  /** Called when a plan starts, or is offered after a recovery. */
  show(offer: Offer): void;
  changed(): void;
  log(level: 'info' | 'warn', text: string): void;
}

export const pickCountOf = (plan: Plan): number => plan.arms.flatMap(picksOf).length;

export const notIdle = ({ state, message }: MachineStatus): string =>
  `the bridge is not idle, its state is ${state}${message && `: ${message}`}`;
