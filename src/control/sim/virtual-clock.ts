import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Cancel, Clock } from '../clock.js';

interface Timer {
  readonly due: number;
  readonly action: () => void;
}

/** Node runs this only once no promise has anything left to do. */
const promisesSettled = (): Promise<void> => new Promise((resolve) => process.nextTick(resolve));

/** After this many timers, signals and real files get their turn. */
const TIMERS_PER_TURN = 5000;

/** Time that jumps from one timer to the next. */
export class VirtualClock implements Clock {
  protected time = 0;
  /** Latest first. There are only ever a few. */
  private readonly timers: Timer[] = [];

  now(): number {
    return this.time;
  }

  after(seconds: number, action: () => void): Cancel {
    const { timers } = this;
    const timer = { due: this.now() + Math.max(0, seconds), action };
    let index = timers.length;
    while (index > 0 && timers[index - 1].due <= timer.due) index--;
    timers.splice(index, 0, timer);
    return () => {
      const at = timers.lastIndexOf(timer);
      if (at >= 0) timers.splice(at, 1);
    };
  }

  /** Lets time pass until `work` settles. Throws if that takes more than `limit` seconds. */
  async run<T>(work: Promise<T>, limit = Infinity): Promise<T> {
    let isSettled = false;
    const settle = (): void => void (isSettled = true);
    work.then(settle, settle);
    const deadline = this.time + limit;
    let fired = 0;
    await Promise.resolve();
    for (await promisesSettled(); !isSettled; await promisesSettled()) {
      if (this.nextDue === Infinity || this.nextDue > deadline)
        throw new Error(`hung at ${this.time} s of virtual time`);
      this.fireNext();
      if (++fired % TIMERS_PER_TURN === 0) await nextTurn();
    }
    return work;
  }

  protected get nextDue(): number {
    return this.timers.at(-1)?.due ?? Infinity;
  }

  protected fireNext(): void {
    const timer = this.timers.pop() as Timer;
    this.time = timer.due;
    timer.action();
  }
}

const SLICE_MILLISECONDS = 2;
const MAX_LAG_MILLISECONDS = 250;

/** Virtual time that follows real time, `speedup` times as fast. It works in slices, and falls behind if it must. */
export class PacedClock extends VirtualClock {
  private epoch = performance.now();
  private isFiring = false;
  private cancelWake?: Cancel;

  constructor(private readonly speedup: number) {
    super();
  }

  override now(): number {
    if (!this.isFiring) this.time = Math.max(this.time, Math.min(this.target, this.nextDue));
    return this.time;
  }

  override after(seconds: number, action: () => void): Cancel {
    const cancel = super.after(seconds, action);
    this.arrangeWake();
    return () => {
      cancel();
      this.arrangeWake();
    };
  }

  private get target(): number {
    return ((performance.now() - this.epoch) / 1000) * this.speedup;
  }

  private arrangeWake(): void {
    if (this.isFiring) return;
    this.cancelWake?.();
    const wait = ((this.nextDue - this.target) / this.speedup) * 1000;
    if (wait === Infinity) return;
    this.epoch += Math.max(0, -wait - MAX_LAG_MILLISECONDS);
    if (wait > 0) {
      const timer = setTimeout(() => void this.catchUp(), wait);
      this.cancelWake = () => clearTimeout(timer);
    } else {
      const immediate = setImmediate(() => void this.catchUp());
      this.cancelWake = () => clearImmediate(immediate);
    }
  }

  private async catchUp(): Promise<void> {
    this.isFiring = true;
    const end = performance.now() + SLICE_MILLISECONDS;
    await Promise.resolve();
    while (this.nextDue <= this.target && performance.now() < end) {
      this.fireNext();
      await promisesSettled();
    }
    this.isFiring = false;
    this.arrangeWake();
  }
}
