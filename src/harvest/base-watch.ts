import { distance, ORIGIN, type Point } from '../model/geometry.js';
import { greatestShift, type Transform } from '../model/rigid-transform.js';
import type { Clocks } from '../model/time.js';
import type { Parameters } from '../parameters/index.js';

/** One report of the base. Times are in seconds. */
export interface Odometry {
  /** By the base's clock; 0 if it gave none. */
  readonly stamp: number;
  /** The frame that `pose` is of. */
  readonly frame?: string;
  readonly pose: Transform;
  readonly linear: Point;
  readonly angular: Point;
}

export interface Objection {
  /** `unknown` is odometry that is silent or cannot be believed. */
  readonly kind: 'moving' | 'unknown';
  readonly text: string;
}

/** In metres: a turn counts by how far it moves a point this far from the base. */
const LEVER = 1;
/** In metres. A base that has moved no further than this between two cycles has only looked again. */
const SAME_STATION = 0.05;

export const isSameStation = (a: Point, b: Point): boolean => distance(a, b) <= SAME_STATION;

/** Says from its odometry whether the base stands still, and since when. */
export class BaseWatch {
  /** The latest report that could be believed. */
  latest?: Odometry;
  /** Where the base came to stand. A creep too slow for its speed to show adds up against this. */
  private anchor?: Transform;
  private last?: { arrived: number; flaw?: string };
  private motion?: { time: number; steady: number; text: string };

  constructor(
    private readonly parameters: () => Parameters,
    private readonly clocks: Clocks,
  ) {}

  /** What was seen before this time may be of another place. */
  get stillSince(): number {
    return this.motion ? this.motion.time + this.parameters()['base.settle_time'] : Infinity;
  }

  hear(odometry: Odometry): void {
    const { stamp, pose, linear, angular } = odometry;
    const {
      'base.still_speed': stillSpeed,
      'base.max_shift': maxShift,
      'base.odom_timeout': timeout,
    } = this.parameters();
    const [now, steady, { last }] = [this.clocks.now(), this.clocks.steady(), this];
    const speed = distance(linear, ORIGIN) + LEVER * distance(angular, ORIGIN);
    const shift = greatestShift(this.anchor ?? pose, pose, LEVER);
    const lag = stamp === 0 ? 0 : now - stamp;
    const flaws: [boolean, string][] = [
      [!Number.isFinite(speed + shift), 'holds NaN or infinity'],
      [
        Math.abs(lag) > timeout,
        `is stamped ${Math.abs(lag).toFixed(2)} s ${lag > 0 ? 'behind' : 'ahead of'} this clock`,
      ],
    ];
    const flaw = flaws.find(([holds]) => holds)?.[1];
    this.last = { arrived: steady - Math.max(0, flaw ? 0 : lag), flaw };
    if (flaw) return;
    this.latest = odometry;
    // Nobody knows what the base did while it went unheard.
    const isBack = !last || last.flaw !== undefined || steady - last.arrived > timeout;
    if (speed > stillSpeed) this.moved(pose, `the base moves at ${speed.toFixed(3)} m/s`);
    else if (shift > maxShift) this.moved(pose, `the base has moved by ${(1000 * shift).toFixed(0)} mm`);
    else if (isBack) this.moved(pose, 'the base has only just been heard');
  }

  /** Why the arms may not work now, if they may not. */
  objection(): Objection | undefined {
    const { odom_topic: topic, 'base.odom_timeout': timeout, 'base.settle_time': settleTime } = this.parameters();
    const [steady, { last, motion }] = [this.clocks.steady(), this];
    if (!last) return { kind: 'unknown', text: `no odometry has come on ${topic}` };
    if (steady - last.arrived > timeout)
      return { kind: 'unknown', text: `the odometry on ${topic} has been silent for over ${timeout} s` };
    if (last.flaw) return { kind: 'unknown', text: `the odometry on ${topic} ${last.flaw}` };
    return motion && steady - motion.steady < settleTime ? { kind: 'moving', text: motion.text } : undefined;
  }

  /** For when the clock has jumped back. */
  forget(): void {
    this.anchor = this.last = this.motion = undefined;
  }

  private moved(pose: Transform, text: string): void {
    this.anchor = pose;
    this.motion = { time: this.clocks.now(), steady: this.clocks.steady(), text };
  }
}
