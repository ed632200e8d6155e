import { messageOf } from '../../model/errors.js';
import { printable } from '../../model/text.js';
import type { Clocks } from '../../model/time.js';
import type { Stamp } from '../../tf/buffer.js';
import { secondsOf, stampOf } from '../../harvest/scene/stamp.js';
import type { Rcl, RclActionClient, RclClient, RclGoalHandle, RclNode } from './binding.js';
import { clashOn } from './clashes.js';
import { decode, encode, prepareCodec } from './codec.js';
import { DuplicateFilter } from './duplicates.js';
import { Throttle } from './throttle.js';

export interface Qos {
  readonly depth?: number;
  readonly bestEffort?: boolean;
  readonly latched?: boolean;
}

/** Takes a message, or the bytes of one. */
export type Publish = (message: object | Uint8Array) => void;

export type Log = (level: 'info' | 'warn' | 'error', text: string) => void;

// From rmw/types.h.
const KEEP_LAST = 1;
const [RELIABLE, BEST_EFFORT] = [1, 2];
const [TRANSIENT_LOCAL, VOLATILE] = [1, 2];

/** In seconds. */
const CLASH_PERIOD = 3;

const fullType = (type: string): string => type.replace('/', '/msg/');

/** A ROS node whose callbacks cannot kill it. Message types are written as in .msg files: `std_msgs/String`. */
export class RosNode implements Clocks {
  readonly name: string;
  readonly namespace: string;
  private readonly node: RclNode;
  private readonly throttle = new Throttle();
  private readonly jumpListeners: (() => void)[] = [];
  /** The type of each topic that we publish. A topic is removed once its clash has been reported. */
  private readonly published = new Map<string, string>();
  private simTime: number | undefined;

  constructor(
    private readonly rcl: Rcl,
    defaultName: string,
  ) {
    // On Humble rcl sets up /rosout itself, and warns if rclnodejs does so again.
    const enableRosout = process.env.ROS_DISTRO !== 'humble';
    this.node = new rcl.Node(defaultName, '', undefined, { startParameterServices: false, enableRosout });
    this.name = this.node.name();
    this.namespace = this.node.namespace();
  }

  get fullName(): string {
    return `${this.namespace.replace(/\/$/, '')}/${this.name}`;
  }

  now = (): number => this.simTime ?? Date.now() / 1000;
  steady = (): number => performance.now() / 1000;
  stamp = (): Stamp => stampOf(this.now());

  /** rclnodejs's own time source subscribes reliably, and so cannot hear `ros2 bag play --clock`. */
  followSimTime(): void {
    this.simTime = 0;
    this.subscribe<{ clock: Stamp }>('rosgraph_msgs/Clock', '/clock', { bestEffort: true }, ({ clock }) => {
      const hasJumpedBack = secondsOf(clock) < this.now();
      this.simTime = secondsOf(clock);
      if (hasJumpedBack) this.jumpListeners.forEach((listener) => listener());
    });
  }

  /** A wall clock jumps too, as when a computer with no battery first hears a time server. */
  followWallTime(): void {
    let last = this.now();
    this.every(0.1, () => {
      const hasJumpedBack = this.now() < last - 1;
      last = this.now();
      if (hasJumpedBack) this.jumpListeners.forEach((listener) => listener());
    });
  }

  onJumpBack(listener: () => void): void {
    this.jumpListeners.push(listener);
  }

  log: Log = (level, text) => this.node.getLogger()[level](printable(text));

  /** For what may happen with every message of a stream. */
  logThrottled: Log = (level, text) => {
    if (this.throttle.allows(text, this.steady())) this.log(level, text);
  };

  publisher(type: string, topic: string, qos: Qos = {}): Publish {
    prepareCodec(type);
    if (!topic.startsWith('/')) this.published.set(topic, fullType(type));
    const publisher = this.node.createPublisher(fullType(type), topic, { qos: this.profile(qos) });
    return (message) => {
      const bytes = message instanceof Uint8Array ? message : encode(type, message);
      publisher.publish(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    };
  }

  subscribeToBytes(type: string, topic: string, qos: Qos, receive: (bytes: Uint8Array) => unknown): void {
    const options = { isRaw: true, qos: this.profile(qos) };
    this.node.createSubscription(fullType(type), topic, options, (bytes) => this.guarded(topic, () => receive(bytes)));
  }

  subscribe<T>(type: string, topic: string, qos: Qos, receive: (message: T) => unknown): void {
    prepareCodec(type);
    this.subscribeToBytes(type, topic, qos, (bytes) => receive(decode<T>(type, bytes)));
  }

  /**
   * Hears every kind of publisher. A reliable subscription alone hears nothing from a best-effort camera, and a
   * best-effort one alone can miss a message that is sent once. `andLatched` also takes one sent before we started.
   */
  subscribeToSensor(
    type: string,
    topic: string,
    receive: (bytes: Uint8Array) => void,
    { andLatched = false, depth = 1 } = {},
  ): void {
    prepareCodec(type);
    const filter = new DuplicateFilter();
    const listen = (lane: string, qos: Qos): void =>
      this.subscribeToBytes(type, topic, qos, (bytes) => filter.isNew(lane, bytes, this.steady()) && receive(bytes));
    listen('reliable', { depth });
    listen('best effort', { depth, bestEffort: true });
    if (!andLatched) return;
    // Subscribe latched only once a latched publisher exists: each volatile one warns of the incompatible QoS.
    const watch = this.every(0.25, () => {
      if (!this.isLatched(topic)) return;
      clearInterval(watch);
      listen('latched', { latched: true });
    });
  }

  /** Whether rclnodejs has bindings for a type, which it has only for those that were installed when we were built. */
  knows(type: string): boolean {
    try {
      return Boolean(this.rcl.require(fullType(type)));
    } catch {
      return false;
    }
  }

  /** Warns, once for each topic, of another program that uses one of our names for something else. */
  watchForClashes(): void {
    const { node, published } = this;
    this.every(CLASH_PERIOD, () => {
      for (const [topic, type] of published) {
        const [publishers, subscriptions] = [
          node.getPublishersInfoByTopic(topic),
          node.getSubscriptionsInfoByTopic(topic),
        ];
        const clash = clashOn({ topic, type, publishers, subscriptions }, this);
        if (!clash) continue;
        published.delete(topic);
        this.log(
          'warn',
          `${this.remapped(topic)} ${clash}; give the picker a namespace of its own, such as namespace:=picker`,
        );
      }
    });
  }

  /** A topic's full name, after remapping. */
  remapped(name: string): string {
    return this.node.resolveTopicName(name);
  }

  isRemapped(name: string): boolean {
    return this.remapped(name) !== this.node.resolveTopicName(name, true);
  }

  isLatched(topic: string): boolean {
    return this.node.getPublishersInfoByTopic(topic).some((p) => p.qos_profile.durability === TRANSIENT_LOCAL);
  }

  hasPublisher(topic: string): boolean {
    return this.node.getPublishersInfoByTopic(topic).length > 0;
  }

  service<Request>(type: string, name: string, answer: (request: Request) => object | Promise<object>): void {
    this.node.createService(type.replace('/', '/srv/'), name, async (request: Request) => answer(request));
  }

  serviceClient(type: string, name: string): RclClient {
    return this.node.createClient(type.replace('/', '/srv/'), name);
  }

  /** rcl remaps only the five topics and services that an action is made of, so its name is remapped here. */
  actionServer<Goal>(
    type: string,
    name: string,
    execute: (goal: RclGoalHandle<Goal>) => Promise<object>,
    cancel: (goal: RclGoalHandle<Goal>) => unknown,
  ): void {
    const fullName = type.replace('/', '/action/');
    new this.rcl.ActionServer<Goal>(this.node, fullName, this.remapped(name), execute, undefined, undefined, (goal) => {
      this.guarded(name, () => cancel(goal));
      return this.rcl.CancelResponse.ACCEPT;
    });
  }

  actionClient(type: string, name: string): RclActionClient {
    return new this.rcl.ActionClient(this.node, type.replace('/', '/action/'), this.remapped(name));
  }

  /** By the steady clock, so that reports and timeouts go on while simulated time stands still. */
  every(seconds: number, work: () => unknown): NodeJS.Timeout {
    return setInterval(() => this.guarded('a timer', work), seconds * 1000);
  }

  /** Logs what `work` throws, or what the promise that it returns rejects with. */
  guarded(subject: string, work: () => unknown): void {
    const report = (error: unknown): void => this.logThrottled('warn', `${subject}: ${messageOf(error)}`);
    try {
      const result = work();
      if (result instanceof Promise) result.catch(report);
    } catch (error) {
      report(error);
    }
  }

  spin(): void {
    this.node.spin();
  }

  private profile({ depth = 1, bestEffort, latched }: Qos): object {
    return new this.rcl.QoS(
      KEEP_LAST,
      depth,
      bestEffort ? BEST_EFFORT : RELIABLE,
      latched ? TRANSIENT_LOCAL : VOLATILE,
    );
  }
}
