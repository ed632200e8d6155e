import { isWorthKeeping } from '../../harvest/scene/transforms.js';
import { compose } from '../../model/rigid-transform.js';
import type { Parameters } from '../../parameters/index.js';
import { TransformBuffer, TransformError, type TransformStamped } from '../../tf/buffer.js';
import { cameraPose, LATEST, transformMessage } from '../../tf/robot-frames.js';
import type { RosNode } from '../rcl/node.js';

/** In seconds. The camera's driver may be started a little after the planner. */
const DRIVER_START = 10;

/** Follows /tf and /tf_static, and adds the calibrated camera to them. */
export class Frames {
  readonly buffer = new TransformBuffer();

  constructor(
    private readonly node: RosNode,
    private readonly parameters: Parameters,
  ) {}

  subscribe(changed: () => void): void {
    for (const [topic, isStatic] of [
      ['/tf', false],
      ['/tf_static', true],
    ] as const)
      this.node.subscribe<{ transforms: TransformStamped[] }>(
        'tf2_msgs/TFMessage',
        topic,
        { depth: 100, latched: isStatic },
        ({ transforms }) => {
          for (const transform of transforms) this.node.guarded(topic, () => this.add(transform, isStatic));
          changed();
        },
      );
  }

  /**
   * Publishes the calibrated camera on /tf_static. A frame can have only one parent, so if the camera's driver gives it
   * one, the transform goes to the root of the driver's frames, `camera.mount_frame`.
   */
  publishCamera(): void {
    const { node, buffer } = this;
    const { frame_id: base, 'camera.frame': camera, 'camera.mount_frame': mountFrame } = this.parameters;
    const pose = cameraPose(this.parameters);
    if (!pose) return;
    const publish = node.publisher('tf2_msgs/TFMessage', '/tf_static', { latched: true });
    const mount = mountFrame || camera;
    const warnsFrom = node.steady() + DRIVER_START;
    const place = (): void => {
      try {
        const link = transformMessage(base, mount, compose(pose, buffer.lookup(camera, mount, LATEST)), node.stamp());
        buffer.add(link, true);
        publish({ transforms: [link] });
      } catch (error) {
        if (!(error instanceof TransformError)) throw error;
        if (node.steady() > warnsFrom)
          node.logThrottled('warn', `cannot place the camera by camera.mount_frame: ${error.message}`);
        setTimeout(() => node.guarded('camera.mount_frame', place), 250);
      }
    };
    place();
  }

  private add(transform: TransformStamped, isStatic: boolean): void {
    if (isWorthKeeping(transform, { isStatic, now: this.node.now() }, this.parameters))
      this.buffer.add(transform, isStatic);
  }
}
