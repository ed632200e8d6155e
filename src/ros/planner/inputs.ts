import { messageOf } from '../../errors.js';
import { TransformBuffer, TransformError, type TransformStamped } from '../../formats/transforms.js';
import type { LiveParameters } from '../live-parameters.js';
import { decode, encode, prepareCodec } from '../rcl/codec.js';
import type { RosNode } from '../rcl/node.js';
import type { Header } from '../time.js';
import { INPUT_TYPES, type InputKind } from '../worker/points.js';
import { JobRunner } from '../worker/runner.js';
import { Feed, type Arrival } from './feed.js';
import { LEGACY_TOPIC, POSES_TOPIC, Scene } from './scene.js';

/** How long a damaged obstacle cloud holds planning if no good one follows, in seconds. */
const DAMAGE_HOLD = 2;

export interface InputListener {
  /** The scene has something new. */
  changed(): void;
  refused(problem: string): void;
}

/** The planner's subscriptions to points, obstacles and tf. They keep `scene` up to date. */
export class Inputs {
  readonly scene = new Scene((topic) => this.obstacleFeeds.get(topic)?.feed.isBusy ?? false);
  readonly counts = { received: 0, read: 0, refused: 0, obstacle_fold_ms: 0 };
  private readonly reader = new JobRunner();
  private readonly transforms = new TransformBuffer();
  private readonly feeds: Feed[] = [];
  private readonly obstacleFeeds = new Map<string, { feed: Feed; latest?: Arrival }>();

  constructor(
    private readonly node: RosNode,
    private readonly parameters: LiveParameters,
    private readonly listener: InputListener,
  ) {}

  /** Starts the thread that reads clouds. */
  async prepare(): Promise<void> {
    prepareCodec('std_msgs/Header');
    const bytes = encode(INPUT_TYPES.obstacles, {});
    await this.reader.run('readPoints', { kind: 'obstacles', bytes, parameters: this.parameters.current });
  }

  subscribe(): void {
    const { node, parameters } = this;
    this.followTransforms('/tf', false);
    this.followTransforms('/tf_static', true);
    node.every(0.05, () => this.feeds.forEach((feed) => feed.retry()));
    node.onJumpBack(() => {
      this.transforms.clear();
      this.scene.forgetPoints();
      this.feeds.forEach((feed) => feed.dropWaiting());
    });
    for (const topic of parameters.current.obstacle_topics)
      this.obstacleFeeds.set(topic, { feed: this.follow(topic, 'obstacles') });
    for (const topic of parameters.current.point_topics) this.follow(topic, 'cloud');
    this.follow(POSES_TOPIC, 'poses');
    this.follow(LEGACY_TOPIC, 'legacy');
  }

  /** For when the height map's cells or margins have changed. */
  foldAgain(): void {
    this.scene.outdateObstacles();
    for (const { feed, latest } of this.obstacleFeeds.values()) if (latest) feed.repeat(latest);
  }

  private followTransforms(topic: string, isStatic: boolean): void {
    const qos = { depth: 100, latched: isStatic };
    this.node.subscribe<{ transforms: TransformStamped[] }>('tf2_msgs/TFMessage', topic, qos, ({ transforms }) => {
      for (const transform of transforms) this.node.guarded(topic, () => this.transforms.add(transform, isStatic));
      this.feeds.forEach((feed) => feed.retry());
    });
  }

  private follow(topic: string, kind: InputKind): Feed {
    const refuse = (error: unknown): void => {
      this.counts.refused++;
      const until = error instanceof TransformError ? Infinity : this.node.steady() + DAMAGE_HOLD;
      if (kind === 'obstacles') this.scene.refuseObstacles(topic, until);
      this.listener.refused(`${topic}: ${messageOf(error)}`);
    };
    const feed = new Feed({
      clock: this.node,
      transforms: this.transforms,
      parameters: () => this.parameters.current,
      read: (arrival) => this.read(topic, kind, arrival),
      refuse,
    });
    const receive = (bytes: Uint8Array): void => {
      this.counts.received++;
      feed.receive(decode<Header>('std_msgs/Header', bytes), bytes);
    };
    // Latched points are old ones, and are never taken. A latched obstacle map is still true.
    this.node.subscribeToSensor(INPUT_TYPES[kind], topic, receive, kind === 'obstacles');
    this.feeds.push(feed);
    return feed;
  }

  private async read(topic: string, kind: InputKind, arrival: Arrival): Promise<void> {
    const { transform, seen, arrived } = arrival;
    const [parameters, began] = [this.parameters.current, this.node.steady()];
    const job = { kind, bytes: arrival.bytes, transform, parameters };
    const { bytes, ...points } = await this.reader.run('readPoints', job, [arrival.bytes.buffer as ArrayBuffer]);
    if (parameters !== this.parameters.current) return this.read(topic, kind, { ...arrival, bytes });
    this.counts.read++;
    const sighting = { ...points, topic, seen, arrived };
    const obstacles = kind === 'obstacles' && this.obstacleFeeds.get(topic);
    if (obstacles) {
      obstacles.latest = { ...arrival, bytes };
      this.counts.obstacle_fold_ms = +((this.node.steady() - began) * 1000).toFixed(1);
      if (!this.scene.putObstacles(sighting, this.node.steady())) return;
    } else this.scene.putPoints(sighting);
    this.listener.changed();
  }
}
