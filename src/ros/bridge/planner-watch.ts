import { isDeepStrictEqual } from 'node:util';
import { robotSignature, type Parameters } from '../../parameters/index.js';
import { showValue } from '../../parameters/validate.js';
import type { PlannerStatusMessage } from '../status-message.js';

/** What the planner last said about itself. */
export class PlannerWatch {
  problem = 'the planner node has not been heard';
  private robot?: Record<string, unknown>;

  hear({ problem, robot }: PlannerStatusMessage): void {
    this.robot = { ...(JSON.parse(robot) as object) };
    this.problem = problem;
  }

  /** Names the first parameter of the robot that the two nodes do not share. */
  disagreement(parameters: Parameters): string | undefined {
    const { robot } = this;
    if (!robot) return undefined;
    // Through JSON as the planner's went, which makes -0 a 0.
    const ours = Object.entries(JSON.parse(JSON.stringify(robotSignature(parameters))) as object);
    const [name, value] = ours.find(([key, own]) => !isDeepStrictEqual(own, robot[key])) ?? [];
    return name && `${name} is ${showValue(robot[name])} in the planner but ${showValue(value)} in the bridge`;
  }
}
