import { setTimeout as sleep } from 'node:timers/promises';
import { CAMERA_INFO, IMAGE, infoTopicOf } from '../../formats/depth-image.js';
import type { Point } from '../../model/geometry.js';
import { flatPoints } from '../../model/sensing.js';
import type { Parameters } from '../../parameters/index.js';
import { render, type Camera } from '../../simulation/camera.js';
import type { CameraView } from '../../simulation/view.js';
import { FRAMES_PER_SECOND, type CropWorld } from '../../simulation/world.js';
import { partFrame, transformMessage } from '../../tf/robot-frames.js';
import type { Publish, RosNode } from '../rcl/node.js';

const FLOAT64 = 8;
const FRAMES_PER_IMAGE = 8;

function cloudOf(points: readonly Point[]): object {
  const data = new Uint8Array(flatPoints(points).buffer);
  const fields = ['x', 'y', 'z'].map((name, axis) => ({ name, offset: 8 * axis, datatype: FLOAT64, count: 1 }));
  return { height: 1, width: points.length, fields, point_step: 24, row_step: data.length, data };
}

/** Stands in for a depth camera with a detector. Where fusion is off it sends the flowers' exact places instead. */
export class DemoCamera {
  private readonly frame: string;
  private readonly detectors: Publish[];
  private readonly publishImage: Publish;
  private readonly publishInfo: Publish;
  private view?: CameraView;

  constructor(
    private readonly node: RosNode,
    private readonly parameters: Parameters,
    private readonly camera: Camera,
  ) {
    this.frame = partFrame(node.namespace.slice(1), 'demo', 'camera');
    this.detectors = parameters.point_topics.map((topic) => node.publisher('sensor_msgs/PointCloud2', topic));
    this.publishImage = node.publisher(IMAGE, parameters.depth_topics[0]);
    this.publishInfo = node.publisher(CAMERA_INFO, infoTopicOf(parameters.depth_topics[0]));
    const mount = transformMessage(parameters.frame_id, this.frame, camera.pose);
    node.publisher('tf2_msgs/TFMessage', '/tf_static', { latched: true })({ transforms: [mount] });
  }

  /** Sends the frames of one field. */
  async look(world: CropWorld): Promise<void> {
    const { parameters } = this;
    if (world.isExact) return this.sendPoints(world.exactFrame().points, parameters.frame_id);
    // Reuse the view when a look is repeated, since rendering blocks the demo's odometry.
    const view = (this.view ??= world.view(0));
    for (let frame = 0; frame < parameters['fusion.frames']; frame++) {
      if (frame % FRAMES_PER_IMAGE === 0) this.sendImage(view.image());
      this.sendPoints(view.detections(frame).points, this.frame);
      await sleep(1000 / FRAMES_PER_SECOND);
    }
  }

  /** For when the plants have been picked, or the base has driven on. */
  forgetView(): void {
    this.view = undefined;
  }

  /** Sends an image of bare ground. The planner keeps the last image, whose plants would block the user's points. */
  showBareGround(): void {
    if (this.parameters['fusion.frames'] > 1) this.sendImage(render([], [], this.camera));
  }

  private sendPoints(points: readonly Point[], frame: string): void {
    for (const publish of this.detectors)
      publish({ header: { stamp: this.node.stamp(), frame_id: frame }, ...cloudOf(points) });
  }

  private sendImage(depths: Float32Array): void {
    const { width, height, focal } = this.camera;
    const picture = { header: { stamp: this.node.stamp(), frame_id: this.frame }, width, height };
    const millimetres = new Uint16Array(depths.map((depth) => Math.round(depth * 1000)));
    this.publishInfo({ ...picture, k: [focal, 0, width / 2, 0, focal, height / 2, 0, 0, 1] });
    this.publishImage({ ...picture, encoding: '16UC1', step: 2 * width, data: new Uint8Array(millimetres.buffer) });
  }
}
