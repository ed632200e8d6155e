import type { CameraInfo } from '../../formats/depth-image.js';
import { InputError } from '../../model/errors.js';
import type { Transform } from '../../model/rigid-transform.js';
import { CLOCK_SLACK, showSeconds, type Clocks } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import { frameName, TransformError, type Stamp, type TransformBuffer } from '../../tf/buffer.js';
import { LATEST } from '../../tf/robot-frames.js';
import { secondsOf, stampOf, type Header } from './stamp.js';

/** In seconds. If a message is older than this on arrival, its sender's clock may be wrong. */
const USUAL_LAG = 1;
/** In seconds. A stamp up to this far in the future is kept, since our own clock counts only whole milliseconds. */
const IN_STEP = 0.1;

export interface InputMessage {
  readonly header: Header;
  readonly bytes: Uint8Array;
  /** The message's stamp, or the time of arrival where that is zero or slightly ahead. */
  readonly seen: Stamp;
  /** By the steady clock. */
  readonly arrived: number;
  /** The message's age on arrival, in seconds. */
  readonly lag: number;
  /** Into the robot frame. Left out for a message that is already there. */
  readonly transform?: Transform;
  /** Set where obstacles are given in a frame such as odom, in which they stay put. */
  readonly world?: 'fixed' | 'moving';
  /** For a depth image, or boxes. */
  readonly info?: CameraInfo;
  /** For 2D boxes: the depth image that gives their 3D positions. */
  readonly image?: Uint8Array;
}

/** A message needs another, such as a CameraInfo, that may still arrive. */
export class NotYet extends InputError {}

/** A message is stamped in the future. */
export class ClockError extends InputError {}

export interface FeedDependencies {
  readonly clock: Clocks;
  /** Without it, messages stay in their own frame. */
  readonly transforms?: TransformBuffer;
  parameters(): Parameters;
  /** How many of the newest messages to queue for reading. The default is one. */
  capacity?(): number;
  /** Adds what the message needs from other topics. It gives nothing, or throws NotYet, to have it wait. */
  complete?(arrival: InputMessage): InputMessage | undefined;
  /** Whether a message holds nothing, and so needs no frame. */
  isEmpty?(bytes: Uint8Array): boolean;
  /** Whether the topic's messages may stay valid as time passes, as a map does. */
  readonly isLasting?: boolean;
  /** Called for one message at a time. */
  read(arrival: InputMessage): Promise<void>;
  refuse(error: unknown): void;
}

type FeedOutcome = InputMessage | 'waiting' | InputError;

/** One topic's messages on their way through tf to a reader. Newer ones push older ones out, so nothing piles up. */
export class Feed {
  /** Messages that wait for tf. The oldest is never pushed out, or a stream ahead of /tf would never get through. */
  private waiting: InputMessage[] = [];
  private ready: InputMessage[] = [];
  private isReading = false;
  /** Messages reported as refused that still wait: a map is sent once, and its transform may come much later. */
  private readonly overdue = new WeakSet<InputMessage>();

  constructor(private readonly dependencies: FeedDependencies) {}

  get isBusy(): boolean {
    return this.isReading || this.waiting.length > 0;
  }

  private get capacity(): number {
    return this.dependencies.capacity?.() ?? 1;
  }

  receive(header: Header, bytes: Uint8Array): void {
    const { clock } = this.dependencies;
    const [stamped, now] = [secondsOf(header.stamp), clock.now()];
    if (stamped > now + CLOCK_SLACK) {
      const cause =
        now === 0
          ? 'use_sim_time is set, and nothing has been heard on /clock'
          : `it is stamped ${showSeconds(stamped - now)} ahead of this clock; synchronise the clocks, and set use_sim_time alike`;
      return this.dependencies.refuse(new ClockError(cause));
    }
    const seen = stamped !== 0 && stamped <= now + IN_STEP ? header.stamp : stampOf(now);
    if (
      this.waiting.push({ header, bytes, seen, arrived: clock.steady(), lag: now - secondsOf(seen) }) >
      this.capacity + 1
    )
      this.waiting.splice(1, 1);
    this.retry();
  }

  /** Call it when transforms arrive, and as time passes. */
  retry(): void {
    const outcomes = this.waiting.map((arrival) => this.settle(arrival));
    const isPlaced = (outcome: FeedOutcome): outcome is InputMessage =>
      outcome !== 'waiting' && !(outcome instanceof Error);
    // Drop waiting messages older than the newest transformed one, so that none is read out of order.
    const lastPlaced = outcomes.findLastIndex(isPlaced);
    this.waiting = this.waiting.filter((_, index) => index > lastPlaced && outcomes[index] === 'waiting');
    if (lastPlaced >= 0) void this.pass(outcomes.filter(isPlaced));
    for (const outcome of outcomes.slice(lastPlaced + 1)) if (outcome !== 'waiting') this.dependencies.refuse(outcome);
  }

  dropWaiting(): void {
    this.waiting = [];
  }

  /** Reads a message once more, unless a newer one is about to be read. */
  repeat(arrival: InputMessage): void {
    if (!this.isReading) void this.pass([arrival]);
  }

  private settle(given: InputMessage): FeedOutcome {
    const { transforms, complete, clock, parameters } = this.dependencies;
    const { frame_id: frame, transform_timeout: timeout } = parameters();
    try {
      const arrival = complete ? complete(given) : given;
      if (!arrival) return 'waiting';
      const { frame_id: own, stamp } = arrival.header;
      if (frameName(own) === frame || !transforms) return arrival;
      // Obstacles in a world frame are transformed again for each field, so their own stamp does not matter.
      const world = this.dependencies.isLasting ? transforms.worldOf(frame, own) : undefined;
      return { ...arrival, world, transform: transforms.lookup(frame, own, world ? LATEST : stamp) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (this.dependencies.isEmpty?.(given.bytes)) return given;
      const mayCome = error instanceof NotYet || (error instanceof TransformError && error.notYet);
      if (mayCome && clock.steady() - given.arrived < timeout) return 'waiting';
      if (given.lag > USUAL_LAG) error.message += `; it is stamped ${showSeconds(given.lag)} behind this clock`;
      if (!mayCome || !this.dependencies.isLasting) return error;
      if (!this.overdue.has(given)) this.dependencies.refuse(error);
      this.overdue.add(given);
      return 'waiting';
    }
  }

  private async pass(arrivals: readonly InputMessage[]): Promise<void> {
    this.ready = [...this.ready, ...arrivals].slice(-this.capacity);
    if (this.isReading) return;
    this.isReading = true;
    for (let next; (next = this.ready.shift());) await this.dependencies.read(next).catch(this.dependencies.refuse);
    this.isReading = false;
  }
}
