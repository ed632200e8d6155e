import type { HarvestJob } from '../../harvest/job.js';
import { greatestShift, type Transform } from '../../model/rigid-transform.js';
import type { Parameters } from '../../parameters/index.js';
import type { PointMessage } from '../plan-message.js';
import type { RosNode } from '../rcl/node.js';
import { secondsOf, type Header } from '../../harvest/scene/stamp.js';
import type { Mounts } from './mounts.js';

/** In metres: a camera has been calibrated again if a point this far from it is placed elsewhere by more than that. */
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
  // The drift that was learnt is of the old calibration, and would spoil the new one.
  mounts.onChange = () => {
    if (![...cameras].some(([frame, pose]) => greatestShift(pose, mounts.poseOf(frame), RANGE) > SAME_PLACE)) return;
    cameras.clear();
    job.forgetDrift();
  };
}
