import type { Point } from '../model/geometry.js';
import type { Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import type { Verdict } from '../safety/verify.js';
import type { HarvestRecord } from './log/writer.js';

export type MachineState =
  'connecting' | 'idle' | 'running' | 'paused' | 'stopping' | 'stopped' | 'fault' | 'homing' | 'recovering';

export interface ArmStatus {
  readonly name: string;
  readonly connected: boolean;
  /** The controller's own word for its state, such as Idle, Run, Hold or Alarm. */
  readonly controllerState: string;
  /** As the controller last reported it, in metres in the robot frame; null while unknown. */
  readonly position: Point | null;
  readonly stepsDone: number;
  readonly stepCount: number;
  /** The arm that this one is waiting for at the interlock. */
  readonly waitingFor: string | null;
}

export interface MachineStatus {
  readonly state: MachineState;
  /** Why the machine stopped, or what it needs next; empty when all is well. */
  readonly message: string;
  readonly arms: readonly ArmStatus[];
  /** Indices of the current plan's points that have been picked. */
  readonly picked: readonly number[];
  readonly pickCount: number;
}

/** `unconfirmed` ran to its end with nothing to say how it went. `interrupted` began, and was not seen to end. */
export type PickEnd = 'picked' | 'failed' | 'unconfirmed' | 'interrupted';
export type PickEvent = 'started' | PickEnd;

export interface CycleResult {
  readonly outcome: 'finished' | 'stopped' | 'fault';
  readonly message: string;
  readonly picked: readonly number[];
  readonly seconds: number;
}

/** How far a cycle got, as indices of its points. */
export interface Progress {
  readonly picked: readonly number[];
  /** Picks that were begun but not seen to end. */
  readonly interrupted: readonly number[];
}

export interface MachineEvents {
  status: [MachineStatus];
  pick: [{ readonly arm: string; readonly index: number }];
  /** `position` is where the tool stands, in metres. */
  attempt: [{ readonly event: PickEvent; readonly arm: string; readonly index: number; readonly position: Point }];
  log: [level: 'info' | 'warn' | 'error', text: string];
}

/** What the caller of a cycle knows about its flowers. `index` counts the plan's points. */
export interface CycleOptions {
  /** Is asked after each failed attempt. If it says so, the tool tries again where it stands. */
  mayRetry?(index: number): boolean;
  /** Further members for a record of the log: of a pick, or with no index of the cycle itself. */
  annotate?(index?: number): Partial<HarvestRecord>;
}

export type MachineRequest = 'pause' | 'resume' | 'home' | 'recover';

/** Plans the flowers that are left; `picked` includes those of earlier cycles. A node passes one that runs in a worker. */
export type Replan = (plan: Plan, picked: readonly number[]) => Promise<Plan>;

/** What the verifier says of a plan that it has passed. */
export type Approval = Required<Omit<Verdict, 'faults'>>;

export interface HomingOptions {
  readonly isPlacedByHand?: boolean;
}

/** All arms of one robot. A request that cannot be met now is refused with an Error that says why. */
export interface Machine {
  /** Resolves once every controller has answered. After a rejection it keeps trying in the background. */
  connect(): Promise<void>;
  status(): MachineStatus;
  on<E extends keyof MachineEvents>(event: E, listener: (...values: MachineEvents[E]) => void): unknown;
  /** Verifies a plan without stalling the event loop, and keeps it for `start`. Moves nothing. */
  load(plan: Plan): Promise<Approval>;
  /** Starts the loaded plan, once only and only from home. Throws if refused; the promise itself never rejects. */
  start(options?: CycleOptions): Promise<CycleResult>;
  /** Why the present state rules a request out, if it does. */
  refusal(request: MachineRequest): string | undefined;
  pause(): Promise<void>;
  resume(): Promise<void>;
  /** Writes the hold to every port before it returns, and resolves when each arm stands or has failed to answer. */
  stop(reason: string): Promise<void>;
  /** One sentence for each arm that may have gone on moving after the last stop, or kept its tool on. */
  readonly stopDoubts: readonly string[];
  /** If an axis has no switch, this is refused unless the options confirm that a person has placed the arms. */
  home(options?: HomingOptions): Promise<void>;
  /**
   * Lifts the arms and brings them home. Resolves with a plan for the flowers left, if any, which it does not start.
   * With `isFieldLost`, as after the base has moved, they go along the top of their reach and no flower is left.
   */
  recover(replan: Replan, options?: { readonly isFieldLost?: boolean }): Promise<Plan | null>;
  /** Takes over a cycle that another process left unfinished, so that `recover` knows its field and what is left. */
  restore(plan: Plan, progress: Progress): Promise<void>;
  /** Sends one manual line, where a parameter allows that and no cycle is under way. */
  command(arm: string, line: string): Promise<void>;
  /** Takes new values for the parameters that are not fixed. Throws during a cycle. */
  reconfigure(parameters: Parameters): void;
  /** Stops any motion, then closes the ports. */
  close(): Promise<void>;
}

/** The work on whole plans, which takes too long for the thread that must be ready to stop the arms. */
export interface Checks {
  verify(plan: Plan, parameters: Parameters): Promise<Verdict & { readonly digest: string }>;
  returnHome(plan: Plan, parameters: Parameters, positions: readonly Point[]): Promise<Pick<Plan, 'arms'>>;
  close(): Promise<void>;
}
