import { setTimeout as sleep } from 'node:timers/promises';
import { cropAround, plants, type Head } from '../../simulation/crop.js';
import { distance, flatDistance, minus, plus, type Point } from '../../model/geometry.js';
import { seededRandom } from '../../model/random.js';
import { IDENTITY } from '../../model/rigid-transform.js';
import type { Parameters } from '../../parameters/index.js';
import { stemOf } from '../../report/scene/outlines.js';
import { COLOURS } from '../../report/scene/palette.js';
import { transformMessage } from '../../tf/robot-frames.js';
import { pointMessage, type PointMessage } from '../plan-message.js';
import type { Publish, RosNode } from '../rcl/node.js';
import { STATUS_TYPE } from '../status-message.js';
import { stampOf } from '../time.js';
import { Drawing } from '../view/marker.js';

/** In metres and seconds. */
const [BED, SPEED, TICK, TOOL_REACH] = [1.2, 0.5, 0.05, 0.012];
const FLOWERS_PER_BED = 20;
const FAILING_SHARE = 0.2;

function rowOf(length: number): Head[] {
  const random = seededRandom(1);
  const beds = Array.from({ length: Math.ceil(length / BED) }, (_, bed) =>
    plants(FLOWERS_PER_BED, random).map((at) => plus(at, [0, bed * BED, 0])),
  );
  const flowers = beds
    .flat()
    .filter(
      (at, index, all) => at[1] < length && all.slice(0, index).every((other) => flatDistance(at, other) > 0.035),
    );
  return cropAround(flowers, random);
}

/** Stands in for a row of plants along y, a base that obeys `base_lock`, and tools that miss one pick in five. */
export class DemoRow {
  travelled = 0;
  private heads: Head[];
  private goal = 0;
  private isLocked = true;
  private tools: readonly { position: PointMessage }[] = [];
  private readonly publishMarkers: Publish;
  private readonly random = seededRandom(2);

  constructor(
    private readonly node: RosNode,
    private readonly parameters: Parameters,
    length: number,
  ) {
    this.heads = rowOf(length);
    this.publishMarkers = node.publisher('visualization_msgs/MarkerArray', 'row_markers', { latched: true });
    node.subscribe<{ data: boolean }>('std_msgs/Bool', 'base_lock', {}, ({ data }) => (this.isLocked = data));
    node.subscribe<{ arms: DemoRow['tools'] }>(STATUS_TYPE, 'status', {}, ({ arms }) => (this.tools = arms));
    parameters.arms.forEach((arm, index) =>
      node.service('std_srvs/Trigger', `${arm}/${parameters['tool.service']}`, () => this.pick(index)),
    );
    const odometry = node.publisher('nav_msgs/Odometry', parameters.odom_topic);
    const transforms = node.publisher('tf2_msgs/TFMessage', '/tf', { depth: 100 });
    node.every(TICK, () => this.roll(odometry, transforms));
    this.draw();
  }

  get standing(): number {
    return this.heads.filter(({ isRipe }) => isRipe).length;
  }

  /** In the robot frame. */
  get inView(): Head[] {
    return this.heads
      .map((head) => ({ ...head, at: minus(head.at, this.base) }))
      .filter(({ at }) => at[1] > -0.2 && at[1] < BED + 0.4);
  }

  private get base(): Point {
    return [0, this.travelled, 0];
  }

  async drive(metres: number): Promise<void> {
    this.goal += metres;
    while (this.travelled < this.goal) await sleep(TICK * 1000);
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

  private async pick(arm: number): Promise<{ success: boolean; message: string }> {
    // The bridge's status needs a moment to show where the arm has come to rest.
    await sleep(Math.max(150, (1000 * this.parameters.pick_time) / this.parameters['sim.speedup']));
    const { x, y, z } = this.tools[arm].position;
    const tip = plus([x, y, z], this.base);
    const flower = this.heads.find(({ at, isRipe }) => isRipe && distance(at, tip) < TOOL_REACH);
    if (!flower || this.random() < FAILING_SHARE) return { success: false, message: '' };
    this.heads = this.heads.map((head) => (head === flower ? { ...head, isRipe: false } : head));
    this.draw();
    return { success: true, message: '' };
  }

  private draw(): void {
    const drawing = new Drawing({ stamp: stampOf(0), frame_id: 'odom' }, true);
    const places = (isRipe: boolean): Point[] =>
      this.heads.filter((head) => head.isRipe === isRipe).map(({ at }) => at);
    drawing.list('spheres', 'ripe', places(true), { colour: COLOURS.tuft, size: 0.025 });
    drawing.list('spheres', 'bare', places(false), { colour: COLOURS.stem, size: 0.018 });
    drawing.list(
      'lines',
      'stems',
      this.heads.flatMap(({ at }) => stemOf(at, 0)),
      { colour: COLOURS.stem, size: 0.002, alpha: 0.4 },
    );
    this.publishMarkers({ markers: drawing.markers });
  }
}
