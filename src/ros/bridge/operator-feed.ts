import type { HarvestJob } from '../../harvest/job.js';
import { JobWatch } from '../../operator/job-watch.js';
import type { LiveParameters } from '../live-parameters.js';
import { OPERATOR_PERIOD, operatorPublisher } from '../operator-topics.js';
import type { RosNode } from '../rcl/node.js';

/** Publishes the job's status for the operator's page, at a fixed rate however many pages are open. */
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
