import { setTimeout as sleep } from 'node:timers/promises';
import { minus, type Point } from '../../model/geometry.js';
import { IDENTITY } from '../../model/rigid-transform.js';
import type { Parameters } from '../../parameters/index.js';
import { stemOf } from '../../report/scene/outlines.js';
import { COLOURS } from '../../report/scene/palette.js';
import type { CropWorld } from '../../simulation/world.js';
import { transformMessage } from '../../tf/robot-frames.js';
import { pointMessage, type PointMessage } from '../plan-message.js';
import type { Publish, RosNode } from '../rcl/node.js';
import { STATUS_TYPE } from '../status-message.js';
import { stampOf } from '../../harvest/scene/stamp.js';
import { Drawing } from '../view/marker.js';

/** In metres and seconds. */
const [SPEED, TICK] = [0.5, 0.05];

/** Puts a row of the made-up crop on ROS: a base that obeys `base_lock`, the tools' services, and sightings of their tips. */
export class DemoRow {
  private travelled = 0;
  private goal = 0;
  private isLocked = true;
  private tools: readonly { position: PointMessage }[] = [];
  private readonly publishMarkers: Publish;

  constructor(
    private readonly node: RosNode,
    private readonly parameters: Parameters,
    private readonly world: CropWorld,
  ) {
    this.publishMarkers = node.publisher('visualization_msgs/MarkerArray', 'row_markers', { latched: true });
    node.subscribe<{ data: boolean }>('std_msgs/Bool', 'base_lock', {}, ({ data }) => (this.isLocked = data));
    node.subscribe<{ arms: DemoRow['tools'] }>(STATUS_TYPE, 'status', {}, ({ arms }) => (this.tools = arms));
    parameters.arms.forEach((arm, index) => {
      const publishTip = node.publisher('geometry_msgs/PointStamped', `${arm}/tip`);
      node.service('std_srvs/Trigger', `${arm}/${parameters['tool.service']}`, () => this.pick(index, publishTip));
    });
    const odometry = node.publisher('nav_msgs/Odometry', parameters.odom_topic);
    const transforms = node.publisher('tf2_msgs/TFMessage', '/tf', { depth: 100 });
    node.every(TICK, () => this.roll(odometry, transforms));
    this.draw();
  }

  private get base(): Point {
    return [0, this.travelled, 0];
  }

  async drive(metres: number): Promise<void> {
    this.goal += metres;
    while (this.travelled < this.goal) await sleep(TICK * 1000);
    this.world.travelTo(this.travelled);
    this.draw();
    await sleep((this.parameters['base.settle_time'] + 4 * TICK) * 1000);
  }

  private roll(odometry: Publish, transforms: Publish): void {
    const before = this.travelled;
    if (!this.isLocked) this.travelled = Math.min(this.goal, before + SPEED * TICK);
    const link = transformMessage(
      'odom',
      this.parameters.frame_id,
      { ...IDENTITY, translation: this.base },
      this.node.stamp(),
    );
    const twist = { linear: { y: (this.travelled - before) / TICK } };
    odometry({
      header: link.header,
      child_frame_id: link.child_frame_id,
      pose: { pose: { position: pointMessage(this.base) } },
      twist: { twist },
    });
    transforms({ transforms: [link] });
  }

  private async pick(arm: number, publishTip: Publish): Promise<{ success: boolean; message: string }> {
    // The bridge's status needs a moment to show where the arm has come to rest.
    await sleep(Math.max(150, (1000 * this.parameters.pick_time) / this.parameters['sim.speedup']));
    const { x, y, z } = this.tools[arm].position;
    const { success, tip } = this.world.pick({ time: 0, arm: this.parameters.arms[arm], at: [x, y, z] });
    const header = { stamp: this.node.stamp(), frame_id: this.parameters.frame_id };
    if (tip) publishTip({ header, point: pointMessage(tip) });
    if (success) this.draw();
    return { success, message: '' };
  }

  private draw(): void {
    const drawing = new Drawing({ stamp: stampOf(0), frame_id: 'odom' }, true);
    const start = minus(this.world.base, this.base);
    const places = (isRipe: boolean): Point[] =>
      this.world.heads.filter((head) => head.isRipe === isRipe).map(({ at }) => minus(at, start));
    const stems = places(true).flatMap((at) => stemOf(at, 0));
    drawing.list('spheres', 'ripe', places(true), { colour: COLOURS.tuft, size: 0.04 });
    drawing.list('spheres', 'bare', places(false), { colour: COLOURS.stem, size: 0.022 });
    drawing.list('lines', 'stems', stems, { colour: COLOURS.stem, size: 0.002, alpha: 0.4 });
    this.publishMarkers({ markers: drawing.markers });
  }
}
