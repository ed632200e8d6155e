import { compose } from '../../model/rigid-transform.js';
import { quoted } from '../../model/text.js';
import { showSeconds } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import { frameName, TransformBuffer, TransformError, type TransformStamped } from '../../tf/buffer.js';
import { cameraPose, LATEST, transformMessage } from '../../tf/robot-frames.js';
import type { RosNode } from '../rcl/node.js';
import { secondsOf } from '../time.js';

/** In seconds. A localiser may date its transforms a little ahead. */
const MAX_LEAD = 5;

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

  /** A frame can have one parent only, so a camera whose driver gives it one is placed by the root of the driver's frames. */
  publishCamera(): void {
    const { node, buffer } = this;
    const { frame_id: base, 'camera.frame': camera, 'camera.mount_frame': mountFrame } = this.parameters;
    const pose = cameraPose(this.parameters);
    if (!pose) return;
    const publish = node.publisher('tf2_msgs/TFMessage', '/tf_static', { latched: true });
    const mount = mountFrame || camera;
    const place = (): void => {
      try {
        const link = transformMessage(base, mount, compose(pose, buffer.lookup(camera, mount, LATEST)), node.stamp());
        buffer.add(link, true);
        publish({ transforms: [link] });
      } catch (error) {
        if (!(error instanceof TransformError)) throw error;
        setTimeout(() => node.guarded('camera.mount_frame', place), 250);
      }
    };
    place();
  }

  private add(transform: TransformStamped, isStatic: boolean): void {
    const { frame_id: base, 'camera.frame': camera, 'camera.mount_frame': mount } = this.parameters;
    const [parent, child] = [frameName(transform.header.frame_id), frameName(transform.child_frame_id)];
    // Once taken, it would make every true sample look too old.
    const lead = secondsOf(transform.header.stamp) - this.node.now();
    if (!isStatic && lead > MAX_LEAD && this.node.now() > 0)
      throw new Error(
        `the transform of ${quoted(child)} is stamped ${showSeconds(lead)} ahead of this clock, and is dropped`,
      );
    if (child !== (mount || camera) || !cameraPose(this.parameters)) return this.buffer.add(transform, isStatic);
    // Our own link comes back here too. Anybody else's would undo the calibration.
    if (parent !== base)
      throw new Error(
        `another node makes ${quoted(parent)} the parent of ${child}, and the calibration overrules it here; set camera.mount_frame to the root of that node's frames`,
      );
  }
}
