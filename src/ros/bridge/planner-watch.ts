import { robotDifferences, type Parameters } from '../../parameters/index.js';
import type { PlannerStatusMessage } from '../status-message.js';

/** What the planner last said about itself. */
export class PlannerWatch {
  problem = 'the planner node has not been heard';
  private robot: Record<string, unknown> = {};

  hear({ problem, robot }: PlannerStatusMessage): void {
    this.robot = { ...(JSON.parse(robot) as object) };
    this.problem = problem;
  }

  /** Names the first parameter of the robot that the two nodes do not share. */
  disagreement(parameters: Parameters): string | undefined {
    const [first] = robotDifferences(this.robot, parameters);
    return first && `${first.name} is ${first.theirs} in the planner but ${first.ours} in the bridge`;
  }
}
