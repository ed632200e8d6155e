import type { CycleResult, Machine, MachineStatus, Replan } from '../../control/api.js';
import { picksOf, type Plan } from '../../model/plan.js';
import type { Clocks } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import type { Objection } from '../base-watch.js';
import type { Dated } from './freshness.js';

/** A plan with the bytes of its message. */
export interface Contents {
  readonly id: string;
  readonly plan: Plan;
  readonly bytes: Uint8Array;
}

export interface Offer extends Contents, Dated {
  /** What a recovery left to pick. It is made here, so only its age can make it stale. */
  readonly isRemainder?: boolean;
}

export interface Cycle extends Offer {
  readonly picked: number[];
  readonly done: Promise<CycleResult>;
}

/** A harvest goal that waits for its plan. */
export interface Claim {
  /** Says that the plan is not wanted after all, which ends the claim. */
  declines?(plan: Plan): boolean;
  started(cycle: Cycle): void;
  failed(cause: 'no plan' | 'not ready' | 'stopped', message: string): void;
}

export interface DispatcherLinks {
  readonly machine: Machine;
  readonly clock: Clocks;
  parameters(): Parameters;
  read(bytes: Uint8Array): Promise<Contents>;
  /** Gives a plan of our own an id and a message. */
  wrap(plan: Plan): Promise<Contents>;
  readonly replan: Replan;
  /** How the planner's robot differs from ours, if it does. */
  disagreement(): string | undefined;
  /** Why the base lets no arm work now, if it does not. */
  baseObjection?(): Objection | undefined;
  /** Why the tools cannot pick now, if they cannot. */
  toolObjection?(): string | undefined;
  began?(cycle: Cycle): void;
  /** This plan has started, or is offered after a recovery. */
  show(offer: Offer): void;
  changed(): void;
  warn(text: string): void;
}

export const pickCountOf = (plan: Plan): number => plan.arms.flatMap(picksOf).length;

export const notIdle = ({ state, message }: MachineStatus): string =>
  `the bridge is not idle, its state is ${state}${message && `: ${message}`}`;
