import { BaseWatch, type Odometry } from '../harvest/base-watch.js';
import type { Point } from '../model/geometry.js';
import type { Parameters } from '../parameters/index.js';
import type { PointMessage } from './plan-message.js';
import type { RosNode } from './rcl/node.js';
import { secondsOf, type Header } from '../harvest/scene/stamp.js';

const ODOMETRY = 'nav_msgs/Odometry';

interface OdometryMessage {
  readonly header: Header;
  readonly child_frame_id: string;
  readonly pose: { readonly pose: { position: PointMessage; orientation: PointMessage & { w: number } } };
  readonly twist: { readonly twist: { linear: PointMessage; angular: PointMessage } };
}

const pointOf = ({ x, y, z }: PointMessage): Point => [x, y, z];

export function followOdometry(node: RosNode, topic: string, hear: (odometry: Odometry) => void): void {
  const receive = ({ header, child_frame_id: frame, pose: { pose }, twist: { twist } }: OdometryMessage): void =>
    hear({
      stamp: secondsOf(header.stamp),
      frame,
      pose: { translation: pointOf(pose.position), rotation: [...pointOf(pose.orientation), pose.orientation.w] },
      linear: pointOf(twist.linear),
      angular: pointOf(twist.angular),
    });
  // A best-effort subscription matches any publisher's reliability, and a lost message is soon followed by another.
  node.subscribe(ODOMETRY, topic, { depth: 10, bestEffort: true }, receive);
}

/** Watches `odom_topic`, if it is set. */
export function watchBase(node: RosNode, parameters: () => Parameters): BaseWatch | undefined {
  const topic = parameters().odom_topic;
  if (!topic) return undefined;
  const watch = new BaseWatch(parameters, node);
  followOdometry(node, topic, (odometry) => watch.hear(odometry));
  node.onJumpBack(() => watch.forget());
  return watch;
}
