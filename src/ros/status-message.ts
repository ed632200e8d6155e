import type { MachineState } from '../control/api.js';

export const STATUS_TYPE = 'safflower_picker/Status';
export const PLANNER_STATUS_TYPE = 'safflower_picker/PlannerStatus';

/** The members of a Status message that the planner reads. */
export interface StatusMessage {
  readonly state: MachineState;
  readonly plan_id: string;
  readonly picked: ArrayLike<number>;
}

export interface PlannerStatusMessage {
  readonly problem: string;
  readonly robot: string;
}

export const isInCycle = (state: MachineState): boolean => ['running', 'paused', 'stopping'].includes(state);
