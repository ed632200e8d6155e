import { distance, ORIGIN, perAxis, plus, type Point } from '../model/geometry.js';
import { greatestShift, interpolate, type Transform } from '../model/rigid-transform.js';
import { robustDeviation } from '../model/statistics.js';
import type { Clocks } from '../model/time.js';
import type { Parameters } from '../parameters/index.js';

/** One report of the base. Times are in seconds. */
export interface Odometry {
  /** By the base's clock; 0 if it gave none. */
  readonly stamp: number;
  /** The odometry's child frame, whose pose `pose` gives. */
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
/** In metres. Two base positions at most this far apart count as the same station. */
const SAME_STATION = 0.05;
/** Poses are averaged over this many seconds. That delays the detection of motion by half as long. */
const SMOOTHING = 0.05;
/** The twist's noise is measured on this many reports, and a speed within this many deviations of it is no motion. */
const [NOISE_REPORTS, NOISE_DEVIATIONS] = [64, 3];

export const isSameStation = (a: Point, b: Point): boolean => distance(a, b) <= SAME_STATION;

/** Whether a jump in position went most of the way back to the origin, as when odometry restarts. */
export const isBackAtZero = (from: Point, to: Point): boolean =>
  !isSameStation(from, to) && distance(to, ORIGIN) < distance(from, ORIGIN) / 4;

const meanOf = (poses: readonly Transform[]): Transform =>
  poses.reduce((mean, pose, count) => interpolate(mean, pose, 1 / (count + 1)));

const speedOf = ({ linear, angular }: Odometry): number => distance(linear, ORIGIN) + LEVER * distance(angular, ORIGIN);

function shortened(vector: Point, by: number): Point {
  const share = Math.max(0, 1 - by / distance(vector, ORIGIN)) || 0;
  return perAxis((axis) => share * vector[axis]);
}

/**
 * Works out from odometry whether the base is still, where, and since when. Motion is measured both from the pose and
 * from the integrated twist, since either may lag.
 */
export class BaseWatch {
  /** The base's mean pose while it settled. It stays fixed for the whole station, however the odometry jitters. */
  pose?: Transform;
  /** How often the odometry has restarted. Positions from before a restart cannot be compared with later ones. */
  restarts = 0;
  private posesInMean = 0;
  /** The reports that could be believed, oldest first. */
  private reports: (Odometry & { readonly arrived: number })[] = [];
  /** The translation and rotation integrated from the twist, less the allowance for noise. */
  private rolled: readonly Point[] = [ORIGIN, ORIGIN];
  private last?: { arrived: number; flaw?: string };
  private motion?: { time: number; steady: number; text: string };

  constructor(
    private readonly parameters: () => Parameters,
    private readonly clocks: Clocks,
  ) {}

  /** The odometry's child frame, whose pose `pose` gives. */
  get frame(): string | undefined {
    return this.reports.at(-1)?.frame;
  }

  /** When the base had settled. Sensor data from before this time may show another place. */
  get stillSince(): number {
    return this.motion ? this.motion.time + this.parameters()['base.settle_time'] : Infinity;
  }

  /** The seconds after which `objection` changes if nothing more is heard. */
  get holdsFor(): number {
    const { 'base.odom_timeout': timeout, 'base.settle_time': settleTime } = this.parameters();
    const ends = [(this.last?.arrived ?? -Infinity) + timeout, (this.motion?.steady ?? -Infinity) + settleTime];
    return Math.min(...ends.map((end) => end - this.clocks.steady()).filter((left) => left >= 0));
  }

  hear(odometry: Odometry): void {
    const { stamp, pose } = odometry;
    const timeout = this.parameters()['base.odom_timeout'];
    const [steady, { last }] = [this.clocks.steady(), this];
    const lag = stamp === 0 ? 0 : this.clocks.now() - stamp;
    const flaws: [boolean, string][] = [
      [!Number.isFinite(speedOf(odometry) + greatestShift(pose, pose, LEVER)), 'holds NaN or infinity'],
      [
        Math.abs(lag) > timeout,
        `is stamped ${Math.abs(lag).toFixed(2)} s ${lag > 0 ? 'behind' : 'ahead of'} this clock`,
      ],
    ];
    const flaw = flaws.find(([holds]) => holds)?.[1];
    this.last = { arrived: steady - Math.max(0, flaw ? 0 : lag), flaw };
    if (flaw) return;

    const before = this.reports.at(-1);
    const seconds = steady - (before?.arrived ?? steady);
    this.reports = [...this.reports.slice(1 - NOISE_REPORTS), { ...odometry, arrived: steady }];
    if (before && this.hasRestarted(before, odometry, seconds)) this.restarts++;
    // The base may have moved while its odometry was missing or invalid, so it must settle again.
    const isBack = !last || last.flaw !== undefined || steady - last.arrived > timeout;
    const motion =
      this.motionByTwist(odometry, seconds) ??
      this.motionByPose(steady) ??
      (isBack && 'the base has only just been heard');
    if (motion) {
      [this.pose, this.posesInMean, this.rolled] = [pose, 1, [ORIGIN, ORIGIN]];
      this.reports = this.reports.map((report) => ({ ...report, pose }));
      this.motion = { time: this.clocks.now(), steady, text: motion };
    } else if (this.isSettling) this.pose = interpolate(this.pose ?? pose, pose, 1 / ++this.posesInMean);
  }

  /** Why the arms may not work now, if they may not. */
  objection(): Objection | undefined {
    const { odom_topic: topic, 'base.odom_timeout': timeout } = this.parameters();
    const { last, motion } = this;
    if (!last) return { kind: 'unknown', text: `no odometry has come on ${topic}` };
    if (this.clocks.steady() - last.arrived > timeout)
      return { kind: 'unknown', text: `the odometry on ${topic} has been silent for over ${timeout} s` };
    if (last.flaw) return { kind: 'unknown', text: `the odometry on ${topic} ${last.flaw}` };
    return motion && this.isSettling ? { kind: 'moving', text: motion.text } : undefined;
  }

  /** For when the clock has jumped back. */
  forget(): void {
    this.last = this.motion = undefined;
  }

  private get isSettling(): boolean {
    return this.clocks.steady() - (this.motion?.steady ?? -Infinity) < this.parameters()['base.settle_time'];
  }

  private hasRestarted(before: Odometry, now: Odometry, seconds: number): boolean {
    const [from, to] = [before.pose.translation, now.pose.translation];
    const drivable = 2 * seconds * Math.max(speedOf(before), speedOf(now));
    return distance(from, to) > drivable + SAME_STATION && isBackAtZero(from, to);
  }

  private motionByPose(steady: number): string | undefined {
    const latest = this.reports.filter(({ arrived }) => steady - arrived < SMOOTHING).map(({ pose }) => pose);
    const shiftTo = (pose: Transform): number => greatestShift(this.pose ?? pose, pose, LEVER);
    if (shiftTo(meanOf(latest)) <= this.parameters()['base.max_shift']) return undefined;
    return `the base has moved by ${(1000 * shiftTo(latest[latest.length - 1])).toFixed(0)} mm`;
  }

  private motionByTwist(odometry: Odometry, seconds: number): string | undefined {
    const { 'base.still_speed': stillSpeed, 'base.max_shift': maxShift } = this.parameters();
    const speed = speedOf(odometry);
    const noise = speed > stillSpeed ? this.twistNoise() : 0;
    const allowance = stillSpeed + NOISE_DEVIATIONS * noise;
    this.rolled = [odometry.linear, odometry.angular].map((rate, kind) =>
      shortened(plus(this.rolled[kind], rate, seconds * (kind ? LEVER : 1)), allowance * seconds),
    );
    const way = this.rolled.reduce((sum, vector) => sum + distance(vector, ORIGIN), 0);
    // While the base settles, one fast reading counts as motion: a false alarm then only prolongs the wait.
    const isMoving = way > maxShift || (speed > allowance && this.isSettling);
    return isMoving ? `the base moves at ${speed.toFixed(3)} m/s` : undefined;
  }

  private twistNoise(): number {
    const deviations = (kind: 'linear' | 'angular'): number[] =>
      [0, 1, 2].map((axis) => robustDeviation(this.reports.map((report) => report[kind][axis])));
    return Math.hypot(...deviations('linear')) + LEVER * Math.hypot(...deviations('angular'));
  }
}
