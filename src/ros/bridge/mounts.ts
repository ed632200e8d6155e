import { correctorOf } from '../../model/depth-correction.js';
import { messageOf } from '../../model/errors.js';
import type { Point } from '../../model/geometry.js';
import { IDENTITY, transformPoint, type Transform } from '../../model/rigid-transform.js';
import { pointAt } from '../../model/sensing.js';
import type { Parameters } from '../../parameters/index.js';
import { TransformBuffer, type TransformStamped } from '../../tf/buffer.js';
import { correctionFor } from '../../tf/camera.js';
import { LATEST } from '../../tf/robot-frames.js';
import type { RosNode } from '../rcl/node.js';

/** The frames fixed to the robot, from /tf_static. The bridge does not subscribe to /tf, which can be very busy. */
export class Mounts {
  onChange = (): void => {};
  private readonly buffer = new TransformBuffer();

  constructor(
    private readonly node: RosNode,
    private readonly robotFrame: string,
  ) {}

  subscribe(): void {
    const { node, buffer } = this;
    node.subscribe<{ transforms: TransformStamped[] }>(
      'tf2_msgs/TFMessage',
      '/tf_static',
      { depth: 100, latched: true },
      ({ transforms }) => {
        for (const each of transforms) node.guarded('/tf_static', () => buffer.add(each, true));
        this.onChange();
      },
    );
  }

  /** Takes a point that a camera measured to the robot frame, as the planner does. Throws as `poseOf` does. */
  place(point: Point, frame: string, parameters: Parameters): Point {
    const xyz = Float64Array.from(transformPoint(this.poseOf(frame), point));
    correctorOf(correctionFor({ frame_id: frame, stamp: LATEST }, this.buffer, parameters))(xyz);
    return pointAt(xyz, 0);
  }

  /** Throws a TransformError unless the frame is fixed to the robot. */
  poseOf(frame: string): Transform {
    return this.buffer.lookup(this.robotFrame, frame, LATEST);
  }

  /** The robot frame's pose in `frame`, the odometry's child frame. Warns and gives the identity if it is unknown. */
  robotIn(frame: string): Transform {
    try {
      return this.buffer.lookup(frame, this.robotFrame, LATEST);
    } catch (error) {
      this.node.logThrottled('warn', `the odometry is taken to be of frame_id: ${messageOf(error)}`);
      return IDENTITY;
    }
  }
}
