import type { HarvestJob } from '../../harvest/job.js';
import { JobWatch } from '../../operator/job-watch.js';
import type { LiveParameters } from '../live-parameters.js';
import { OPERATOR_PERIOD, operatorPublisher } from '../operator-topics.js';
import type { RosNode } from '../rcl/node.js';

/** Tells the operator's page of the job, at a fixed rate however many look at it. */
export function feedOperator(
  node: RosNode,
  job: HarvestJob,
  parameters: LiveParameters,
  odometryTime: () => number | undefined,
): void {
  const watch = new JobWatch(job, {
    parameters: () => parameters.current,
    now: node.steady,
    odometryTime,
    startRefusal: () => job.refusal('start'),
  });
  const [publishStatus, publishParameters] = [
    operatorPublisher(node, 'robot'),
    operatorPublisher(node, 'bridge_parameters'),
  ];
  publishParameters({ id: '', parameters: parameters.current });
  job.on('plan', ({ id }) => publishParameters({ id, parameters: parameters.current }));
  node.every(OPERATOR_PERIOD, () => publishStatus(watch.status()));
}
