import type { Transform } from '../../formats/rigid-transform.js';
import { frameName, TransformError, type Stamp, type TransformBuffer } from '../../formats/transforms.js';
import type { Parameters } from '../../parameters/index.js';
import { secondsOf, stampOf, type Clock, type Header } from '../time.js';

/** A stamp may run this far ahead of our clock, in seconds, and still be believed. */
const CLOCK_SLACK = 0.1;

export interface Arrival {
  readonly header: Header;
  readonly bytes: Uint8Array;
  /** The message's stamp, or the time of arrival where that is zero or in the future. */
  readonly seen: Stamp;
  /** By the steady clock. */
  readonly arrived: number;
  /** Into the robot frame. Left out for a message that is already there. */
  readonly transform?: Transform;
}

export interface FeedLinks {
  readonly clock: Clock;
  readonly transforms: TransformBuffer;
  parameters(): Parameters;
  /** Called for one message at a time. */
  read(arrival: Arrival): Promise<void>;
  refuse(error: unknown): void;
}

/** One topic's messages on their way through tf to a reader. Newer ones push older ones out, so nothing piles up. */
export class Feed {
  /** Waiting for their transforms. The oldest is kept too, or a stream that is ahead of /tf would never get through. */
  private oldest?: Arrival;
  private newest?: Arrival;
  private ready?: Arrival;
  private isReading = false;

  constructor(private readonly links: FeedLinks) {}

  get isBusy(): boolean {
    return this.isReading || this.oldest !== undefined;
  }

  receive(header: Header, bytes: Uint8Array): void {
    const { clock } = this.links;
    const stamped = secondsOf(header.stamp);
    const seen = stamped !== 0 && stamped <= clock.now() + CLOCK_SLACK ? header.stamp : stampOf(clock.now());
    const arrival = { header, bytes, seen, arrived: clock.steady() };
    if (this.oldest) this.newest = arrival;
    else this.oldest = arrival;
    this.retry();
  }

  /** Call it when transforms arrive, and as time passes. */
  retry(): void {
    if (this.newest && this.settle(this.newest) === 'placed') this.dropWaiting();
    while (this.oldest) {
      const outcome = this.settle(this.oldest);
      if (outcome === 'waiting') return;
      if (outcome !== 'placed') this.links.refuse(outcome);
      [this.oldest, this.newest] = [this.newest, undefined];
    }
  }

  dropWaiting(): void {
    this.oldest = this.newest = undefined;
  }

  /** Reads a message once more, unless a newer one is about to be read. */
  repeat(arrival: Arrival): void {
    if (!this.isReading) void this.pass(arrival);
  }

  private settle(arrival: Arrival): 'placed' | 'waiting' | TransformError {
    const { frame_id: frame, transform_timeout: timeout } = this.links.parameters();
    const { header, arrived } = arrival;
    try {
      const isOurs = frameName(header.frame_id) === frame;
      const transform = isOurs ? undefined : this.links.transforms.lookup(frame, header.frame_id, header.stamp);
      void this.pass({ ...arrival, transform });
      return 'placed';
    } catch (error) {
      if (!(error instanceof TransformError)) throw error;
      return error.notYet && this.links.clock.steady() - arrived < timeout ? 'waiting' : error;
    }
  }

  private async pass(arrival: Arrival): Promise<void> {
    this.ready = arrival;
    if (this.isReading) return;
    this.isReading = true;
    for (let next; (next = this.ready);) {
      this.ready = undefined;
      await this.links.read(next).catch(this.links.refuse);
    }
    this.isReading = false;
  }
}
