import type { HarvestJob } from '../../harvest/job.js';
import { greatestShift, type Transform } from '../../model/rigid-transform.js';
import type { Parameters } from '../../parameters/index.js';
import type { PointMessage } from '../plan-message.js';
import type { RosNode } from '../rcl/node.js';
import { secondsOf, type Header } from '../../harvest/scene/stamp.js';
import type { Mounts } from './mounts.js';

/** In metres: a camera counts as recalibrated if its new pose moves a point at RANGE by more than SAME_PLACE. */
const [RANGE, SAME_PLACE] = [1, 0.0001];

/** Passes the sightings on `NAME/tip` to the job, in the robot frame. */
export function followTips(node: RosNode, parameters: Parameters, mounts: Mounts, job: HarvestJob): void {
  const cameras = new Map<string, Transform>();
  const receive = (arm: string, { frame_id: frame, stamp }: Header, { x, y, z }: PointMessage): void => {
    cameras.set(frame, mounts.poseOf(frame));
    job.seeTip(arm, mounts.place([x, y, z], frame, parameters), secondsOf(stamp) || node.now());
  };
  for (const arm of parameters.arms)
    node.subscribe<{ header: Header; point: PointMessage }>(
      'geometry_msgs/PointStamped',
      `${arm}/tip`,
      { depth: 10, bestEffort: true },
      ({ header, point }) => receive(arm, header, point),
    );
  // Forget the drift when a camera's pose changes: it was measured against the old calibration.
  mounts.onChange = () => {
    if (![...cameras].some(([frame, pose]) => greatestShift(pose, mounts.poseOf(frame), RANGE) > SAME_PLACE)) return;
    cameras.clear();
    job.forgetDrift();
  };
}
