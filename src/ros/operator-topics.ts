import type { HarvestRecord } from '../control/log/writer.js';
import type { ChecklistItem, RobotStatus } from '../operator/status.js';
import type { Parameters } from '../parameters/index.js';
import type { Qos, RosNode } from './rcl/node.js';

/** What the plan with this id was made with. Before the bridge's first plan the id is empty. */
export interface PlanParameters {
  readonly id: string;
  readonly parameters: Parameters;
}

/** What the nodes tell the operator's page, as JSON under `operator/`. It is no interface for other programs. */
interface OperatorTopics {
  robot: RobotStatus;
  cameras: readonly ChecklistItem[];
  records: HarvestRecord;
  bridge_parameters: PlanParameters;
  planner_parameters: PlanParameters;
}

/** In seconds, between two messages of `robot`, and of `cameras`. */
export const OPERATOR_PERIOD = 0.2;

/** The periodic topics are best effort, so that a hung operator node cannot block their publishers. */
const QOS: Record<keyof OperatorTopics, Qos> = {
  robot: { bestEffort: true },
  cameras: { bestEffort: true },
  records: { latched: true, depth: 200 },
  bridge_parameters: { latched: true },
  planner_parameters: { latched: true },
};

/** The returned function never throws: the page must not be able to fail a cycle. */
export function operatorPublisher<Name extends keyof OperatorTopics>(
  node: RosNode,
  name: Name,
): (value: OperatorTopics[Name]) => void {
  const publish = node.publisher('std_msgs/String', `operator/${name}`, QOS[name]);
  return (value) => node.guarded(`operator/${name}`, () => publish({ data: JSON.stringify(value) }));
}

export function followOperatorTopic<Name extends keyof OperatorTopics>(
  node: RosNode,
  name: Name,
  hear: (value: OperatorTopics[Name]) => void,
): void {
  node.subscribe<{ data: string }>('std_msgs/String', `operator/${name}`, QOS[name], ({ data }) =>
    hear(JSON.parse(data)),
  );
}
