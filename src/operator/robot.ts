import type { Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import type { OperatorCommand, RobotStatus } from './status.js';

export const STOP_REASON = "stopped from the operator's page";

/** The plan to show, with the parameters that it was made with. Before the first plan, its id is empty. */
export interface ShownPlan {
  readonly id: string;
  readonly parameters: Parameters;
  /** The plan, or its JSON text. */
  readonly plan?: Plan | string;
}

/** All that the server knows of a robot. */
export interface OperatedRobot {
  status(): RobotStatus;
  readonly plan: ShownPlan | undefined;
  /** Resolves when the command is done, or for `start` when it has begun. Rejects with the reason if it fails. */
  command(name: OperatorCommand): Promise<unknown>;
}
