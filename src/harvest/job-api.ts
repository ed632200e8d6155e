import type { Machine, MachineEvents, MachineStatus } from '../control/api.js';
import type { Clock } from '../control/clock.js';
import type { Field, Plan } from '../model/plan.js';
import type { Transform } from '../model/rigid-transform.js';
import type { Clocks } from '../model/time.js';
import type { Parameters } from '../parameters/index.js';
import type { Drift } from '../perception/calibration/drift.js';
import type { Briefing } from './briefing.js';
import type { Offer, StartedPlan } from './dispatch/api.js';
import type { HarvestError } from './errors.js';
import type { Flower } from './memory.js';
import type { PlannerWatch } from './planner-watch.js';
import type { RowResult, StationReport } from './results.js';

export type { RowResult, StationReport } from './results.js';

/** All that a harvest job touches outside itself. */
export interface JobDependencies {
  readonly clock: Clocks & Pick<Clock, 'after'>;
  /** As in the harvest log: seconds since 1970, whatever use_sim_time says. */
  wallTime(): number;
  readonly machine: Machine;
  parameters(): Parameters;
  /** Plans the flowers left after a recovery, or replans the field of a plan that ignored the briefing. */
  plan(field: Field, alreadyPicked: readonly number[]): Promise<Plan>;
  /** For a planner that runs elsewhere, and may die. */
  readonly planner?: PlannerWatch;
  /** Why the tools cannot pick now, if they cannot. */
  toolObjection?(): string | undefined;
  /** The robot frame's pose in the odometry's child frame. */
  mountIn?(frame: string): Transform;
}

export type JobRequest = 'harvest' | 'start' | 'pause' | 'resume' | 'home' | 'recover';

/** The main reason why nothing is being picked. */
export interface Cause {
  readonly source: 'arms' | 'camera' | 'base' | 'planner' | 'tools' | 'plan';
  readonly text: string;
  /** Nobody needs to act. */
  readonly isRoutine?: boolean;
}

export interface JobStatus extends Omit<MachineStatus, 'picked' | 'pickCount'> {
  /** `message` holds the cause's text, or is empty if there is no cause. */
  readonly cause?: Cause;
  /** The step that a station is at, if one is under way. */
  readonly step?: 'waiting for the base' | 'looking' | 'picking';
  /** The row that `harvestRow` works on, or else how the last one ended. */
  readonly row?: 'under way' | RowResult;
  /** The running cycle, or else the last one. */
  readonly cycle?: StartedPlan;
  /** The verified plan that `start` would run. */
  readonly waiting?: Offer;
  readonly cyclesFinished: number;
  /** The camera's calibration drift, if `camera.max_drift` is set. */
  readonly drift?: Drift;
}

export interface StationResult {
  readonly error?: HarvestError;
  readonly message: string;
  /** Missing if the station was refused. */
  readonly report?: StationReport;
}

/** A base that the job may drive along a row. */
export interface RowBase {
  /** The row is finished when the reach has covered this many metres. */
  readonly length: number;
  /** The metres driven from the row's start, by odometry. */
  travelled(): number;
  /** Resolves when the base has stopped again. */
  drive(metres: number): Promise<void>;
}

export interface JobEvents {
  /** `status()` may say something new. */
  changed: [];
  /** The briefing has changed, and should be passed to the planner. */
  briefing: [Briefing];
  /** The base stands, and a station waits for a plan from what is seen after now. */
  look: [];
  /** This plan has started, or is offered after a recovery. */
  plan: [Offer];
  attempt: [MachineEvents['attempt'][0] & { readonly flower?: Readonly<Flower> }];
  /** A station at which a cycle ran has ended. */
  station: [StationReport];
  log: MachineEvents['log'];
}
