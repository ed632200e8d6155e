import { CAMERA_INFO, infoTopicOf } from '../../formats/depth-image.js';
import type { YAxis } from '../../formats/detections.js';
import { greatestShift, invert } from '../../model/rigid-transform.js';
import type { Parameters } from '../../parameters/index.js';
import type { Correction } from '../../perception/calibration/drift.js';
import type { Stamp } from '../../tf/buffer.js';
import { correctionFor } from '../../tf/camera.js';
import { toolsAt } from '../../tf/robot-frames.js';
import { decode, encode, isInstalled, prepareCodec } from '../rcl/codec.js';
import type { RosNode } from '../rcl/node.js';
import { secondsOf, type Header } from '../../harvest/scene/stamp.js';
import { INPUT_TYPES, isEmptyMessage, isObstacleKind, type InputKind, type Points } from '../worker/points.js';
import { nodeThread } from '../worker/index.js';
import { DepthCamera } from '../../harvest/scene/depth-camera.js';
import { Feed, type InputMessage } from '../../harvest/scene/feed.js';
import { Frames } from './frames.js';
import { LEGACY_TOPIC, POSES_TOPIC } from '../../harvest/scene/detectors.js';
import type { SensorReading } from '../../harvest/scene/sighting.js';

/** In metres: obstacles are read again if the base's motion shifts a point at ROBOT_SIZE by more than SAME_PLACE. */
const [ROBOT_SIZE, SAME_PLACE] = [3, 0.0002];

export interface SourceCallbacks {
  parameters(): Parameters;
  /** `milliseconds` is what reading it took. */
  saw(sighting: SensorReading & Points, kind: InputKind, milliseconds: number): void;
  /** A message has come, which may never be read. */
  heard?(topic: string, kind: InputKind): void;
  refused(topic: string, kind: InputKind, error: unknown): void;
  /** The correction for the camera's drift, if drift is tracked. */
  drift?(): Correction | undefined;
  /** Leaves points in the frame that they came in, and reads no obstacles: for a camera that is not yet calibrated. */
  readonly isUncalibrated?: boolean;
}

interface Source {
  readonly topic: string;
  readonly feed: Feed;
  readonly kind: InputKind;
  /** The depth camera's image topic, after remapping. */
  readonly imageTopic?: string;
  latest?: InputMessage;
  yAxis?: YAxis;
}

/** The subscriptions to detectors, depth cameras and tf. Each message comes out as a sighting in the robot frame. */
export class Sources {
  received = 0;
  /** Two threads, so that a depth image never holds up the detector's frames. */
  private readonly readers = { flowers: nodeThread(), obstacles: nodeThread() };
  readonly frames: Frames;
  private readonly sources: Source[] = [];

  constructor(
    private readonly node: RosNode,
    private readonly callbacks: SourceCallbacks,
  ) {
    this.frames = new Frames(node, callbacks.parameters());
  }

  /** Starts the threads that read messages. */
  async prepare(): Promise<void> {
    prepareCodec('std_msgs/Header');
    const job = {
      kind: 'obstacles' as const,
      bytes: encode(INPUT_TYPES.obstacles, {}),
      parameters: this.callbacks.parameters(),
    };
    await Promise.all(Object.values(this.readers).map((reader) => reader.run('readPoints', job)));
  }

  subscribe(): void {
    const { node, callbacks } = this;
    const parameters = callbacks.parameters();
    this.frames.subscribe(() => this.retry());
    node.every(0.05, () => this.retry());
    node.onJumpBack(() => {
      this.frames.buffer.clear();
      for (const { feed } of this.sources) feed.dropWaiting();
    });
    const cameras = parameters.depth_topics.map((topic) => this.followDepth(topic));
    if (!callbacks.isUncalibrated) {
      this.frames.publishCamera();
      for (const topic of parameters.obstacle_topics) this.follow(topic, 'obstacles');
    }
    this.followDetectors(cameras);
    for (const topic of parameters.point_topics) this.follow(topic, 'cloud');
    this.follow(POSES_TOPIC, 'poses');
    this.follow(LEGACY_TOPIC, 'legacy');
  }

  /** Whether a message on this topic has arrived and is not yet read. */
  isBusy(topic: string): boolean {
    return this.sources.some((source) => source.topic === topic && source.feed.isBusy);
  }

  readObstaclesAgain(): void {
    for (const { feed, latest } of this.sources) if (latest) feed.repeat(latest);
  }

  /** Places world-frame obstacles by the base's pose at `stamp`. Throws a TransformError if that is not known. */
  placedAt(sighting: SensorReading & Points, stamp: Stamp): SensorReading & Points {
    const { again, frame = '' } = sighting;
    if (!again?.transform) return sighting;
    const parameters = this.callbacks.parameters();
    const transform = this.frames.buffer.lookup(parameters.frame_id, frame, stamp);
    const hasMoved = greatestShift(invert(transform), invert(again.transform), ROBOT_SIZE) > SAME_PLACE;
    return { ...sighting, again: hasMoved ? { ...again, transform, parameters } : undefined };
  }

  private retry(): void {
    for (const { feed } of this.sources) feed.retry();
  }

  /** The CameraInfo follows an image that is remapped, as in image_transport, unless it is remapped itself. */
  private followDepth(topic: string): DepthCamera {
    const { node } = this;
    const own = infoTopicOf(topic);
    const beside = infoTopicOf(node.remapped(topic));
    const follows = !node.isRemapped(own) && beside !== node.remapped(own);
    const camera = new DepthCamera(topic, follows ? beside : own, node);
    for (const infoTopic of follows ? [own, beside] : [own]) {
      const takeInfo = (bytes: Uint8Array): void => {
        camera.putInfo(decode(CAMERA_INFO, bytes), infoTopic !== own);
        this.retry();
      };
      node.subscribeToSensor(CAMERA_INFO, infoTopic, takeInfo, { andLatched: true });
    }
    this.follow(topic, 'depth', camera);
    return camera;
  }

  private followDetectors(cameras: readonly DepthCamera[]): void {
    const { detection_topics: solid, detection_2d_topics: flat } = this.callbacks.parameters();
    const without = (cause: string): void =>
      this.node.log('info', `${cause}, so nothing is heard on ${[...solid, ...flat].join(' and ')}`);
    if (!isInstalled(INPUT_TYPES.detections)) return without('vision_msgs is not installed');
    if (!this.node.knows(INPUT_TYPES.detections))
      return without('vision_msgs was installed after this package was built');
    for (const topic of solid) this.follow(topic, 'detections');
    flat.forEach((topic, index) => this.follow(topic, 'boxes', cameras[index]));
  }

  /** `camera` is the one that sends these depth images, or that places these boxes. */
  private follow(topic: string, kind: InputKind, camera?: DepthCamera): void {
    const { node, callbacks } = this;
    const capacity = (): number => (isObstacleKind(kind) ? 1 : callbacks.parameters()['fusion.frames']);
    const feed = new Feed({
      clock: node,
      transforms: callbacks.isUncalibrated ? undefined : this.frames.buffer,
      parameters: callbacks.parameters,
      capacity,
      complete:
        camera &&
        ((message) =>
          kind === 'depth'
            ? camera.withInfo(message)
            : camera.withImage(message, callbacks.parameters()['detections.max_lag'])),
      isEmpty: (bytes) => isEmptyMessage(kind, bytes),
      isLasting: kind === 'obstacles',
      read: (arrival) => this.read(source, arrival),
      refuse: (error) => callbacks.refused(topic, kind, error),
    });
    const source: Source = { topic, kind, feed, imageTopic: camera && node.remapped(camera.topic) };
    const receive = (bytes: Uint8Array): void => {
      const header = decode<Header>('std_msgs/Header', bytes);
      this.received++;
      callbacks.heard?.(topic, kind);
      if (kind === 'depth') camera?.putImage(header, bytes);
      if (!(kind === 'depth' && callbacks.isUncalibrated)) feed.receive(header, bytes);
    };
    // Subscribe latched only for obstacles: a latched map is still valid, but latched picking points are stale.
    node.subscribeToSensor(INPUT_TYPES[kind], topic, receive, { andLatched: isObstacleKind(kind), depth: capacity() });
    this.sources.push(source);
  }

  private async read(source: Source, arrival: InputMessage): Promise<void> {
    const { node, callbacks } = this;
    const { topic, kind, imageTopic } = source;
    const { header, transform, seen, arrived, lag, world, info, image } = arrival;
    const [parameters, began, isObstacles] = [callbacks.parameters(), node.steady(), isObstacleKind(kind)];
    const tools = isObstacles ? toolsAt(this.frames.buffer, parameters, node.namespace.slice(1), seen) : undefined;
    // A camera that is being calibrated has no transform, and so its points stay as it measured them.
    const correction = transform && !world ? correctionFor(header, this.frames.buffer, parameters) : undefined;
    const drift = world ? undefined : callbacks.drift?.();
    const job = {
      kind,
      bytes: arrival.bytes,
      transform,
      correction,
      drift,
      parameters,
      info,
      image,
      imageTopic,
      tools,
      yAxis: source.yAxis,
    };
    // Copy a depth image to the thread instead of moving it: it is still needed here to place 2D boxes.
    const moved = kind === 'depth' ? [] : [arrival.bytes.buffer as ArrayBuffer];
    const { bytes, yAxis, ...points } = await this.readers[isObstacles ? 'obstacles' : 'flowers'].run(
      'readPoints',
      job,
      moved,
    );
    if (parameters !== callbacks.parameters()) return this.read(source, { ...arrival, bytes });
    if (isObstacles) source.latest = { ...arrival, bytes };
    if (yAxis === 'up' && source.yAxis !== 'up')
      node.logThrottled('info', `${topic}: its pixel boxes show that y points up, as an OAK's does`);
    source.yAxis = yAxis;
    const again = world && { ...job, bytes: bytes.slice() };
    // A cloud with no stamp is taken as a model of something permanent, such as a fitting on the robot.
    const isDrawing = kind === 'obstacles' && secondsOf(header.stamp) === 0;
    const isLasting = world === 'moving' || (isDrawing && !points.view);
    const mayBeMap = world !== undefined || isDrawing || (kind === 'obstacles' && node.isLatched(topic));
    const origin = transform?.translation;
    callbacks.saw(
      { ...points, topic, frame: header.frame_id, origin, seen, arrived, lag, again, isLasting, mayBeMap },
      kind,
      (node.steady() - began) * 1000,
    );
  }
}
