import { between, distance, minus, type Point } from '../../model/geometry.js';
import { accelerationAlong, cornerSpeedSquared, speedAlong } from '../../model/motion.js';
import type { Dynamics } from '../../model/robot.js';
import type { Cancel, Clock } from '../clock.js';

interface MotionBlock {
  readonly from: Point;
  readonly to: Point;
  readonly length: number;
  readonly speed: number;
  readonly acceleration: number;
  readonly cornerSquared: number;
  /** The square of the highest entry speed from which the queue can still come to rest. */
  entrySquared: number;
}

/** Seconds at one acceleration. */
type RampPhase = readonly [seconds: number, acceleration: number];

/** One motion from rest to rest, by its corner points. */
export interface Run {
  readonly start: number;
  readonly end: number;
  readonly path: readonly Point[];
}

/** A look-ahead queue of straight moves with trapezoid speeds, in millimetres. */
export class Motion {
  onRun?: (run: Run) => void;
  private run?: { start: number; path: Point[] };
  private readonly blocks: MotionBlock[] = [];
  private rest: Point;
  /** Where and how fast the tool was along the first block at the time `since`. */
  private along = 0;
  private speed = 0;
  private since = 0;
  private phases: RampPhase[] = [];
  private cancel?: Cancel;
  private isHeld = false;
  private pace = 1;

  constructor(
    private readonly clock: Clock,
    public dynamics: Dynamics,
    start: Point,
    /** Called at the end of each block, and when a hold is complete. */
    private readonly changed: () => void,
  ) {
    this.rest = start;
  }

  get position(): Point {
    const [block] = this.blocks;
    return block ? between(block.from, block.to, Math.min(1, this.progress()[0] / block.length)) : this.rest;
  }

  /** Where the queue ends. */
  get target(): Point {
    return this.blocks.at(-1)?.to ?? this.rest;
  }

  get queued(): number {
    return this.blocks.length;
  }

  get isMoving(): boolean {
    return this.cancel !== undefined;
  }

  add(to: Point, feed: number): void {
    const { blocks, dynamics } = this;
    const from = this.target;
    const length = distance(from, to);
    if (length < 1e-6) return;
    const vector = minus(to, from);
    const speed = speedAlong(vector, dynamics, feed);
    const acceleration = accelerationAlong(vector, dynamics);
    const last = blocks.at(-1);
    const cornerSquared = last
      ? Math.min(Math.min(speed, last.speed) ** 2, cornerSpeedSquared(last.from, from, to, dynamics))
      : 0;
    blocks.push({ from, to, length, speed, acceleration, cornerSquared, entrySquared: -1 });
    for (let i = blocks.length - 1, exit = 0; i > 0; i--) {
      exit = Math.min(blocks[i].cornerSquared, exit + 2 * blocks[i].acceleration * blocks[i].length);
      if (exit === blocks[i].entrySquared) return;
      blocks[i].entrySquared = exit;
    }
    this.replan();
  }

  /** Brakes along the path, or sets off again. */
  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.replan();
  }

  /** Runs all motion this many times as fast as commanded. */
  setPace(pace: number): void {
    this.catchUp();
    this.pace = pace;
    this.replan();
  }

  /** Stops dead, forgets the queue, and calls the place `position`. */
  abort(position = this.position): void {
    this.endRun();
    this.cancel?.();
    this.cancel = undefined;
    this.rest = position;
    this.blocks.length = this.along = this.speed = 0;
    this.phases = [];
    this.isHeld = false;
  }

  private endRun(): void {
    const { run } = this;
    this.run = undefined;
    if (run) this.onRun?.({ start: run.start, end: this.clock.now(), path: [...run.path, this.position] });
  }

  private progress(): [along: number, speed: number] {
    let { along, speed } = this;
    let left = (this.clock.now() - this.since) * this.pace;
    for (const [seconds, acceleration] of this.phases) {
      const time = Math.min(left, seconds);
      along += (speed + (acceleration * time) / 2) * time;
      speed += acceleration * time;
      left -= time;
    }
    return [along, Math.max(0, speed)];
  }

  private catchUp(): void {
    [this.along, this.speed] = this.progress();
    this.since = this.clock.now();
    this.phases = [];
  }

  private replan(): void {
    this.catchUp();
    this.cancel?.();
    this.cancel = undefined;
    const { speed, blocks } = this;
    if (blocks.length === 0 || (this.isHeld && speed < 1e-6)) return this.endRun();
    this.run ??= { start: this.since, path: [this.position] };
    const { acceleration } = blocks[0];
    const left = Math.max(0, blocks[0].length - this.along);
    const reach = 2 * acceleration * left;
    const endsBlock = !this.isHeld || speed ** 2 >= reach;
    const wanted = this.isHeld ? 0 : Math.min(blocks[1]?.entrySquared ?? 0, speed ** 2 + reach);
    const exitSquared = Math.max(wanted, speed ** 2 - reach);
    const mean = (speed ** 2 + exitSquared) / 2;
    const peak = this.isHeld ? speed : Math.max(speed, Math.min(blocks[0].speed, Math.sqrt(mean + reach / 2)));
    const cruise = this.isHeld || peak === 0 ? 0 : Math.max(0, left - (peak ** 2 - mean) / acceleration) / peak;
    this.phases = [
      [(peak - speed) / acceleration, acceleration],
      [cruise, 0],
      [Math.max(0, peak - Math.sqrt(exitSquared)) / acceleration, -acceleration],
    ];
    const seconds = this.phases.reduce((sum, [time]) => sum + time, 0);
    this.cancel = this.clock.after(seconds / this.pace, () => {
      this.catchUp();
      if (endsBlock) [this.rest, this.along] = [(blocks.shift() as MotionBlock).to, 0];
      if (endsBlock && blocks.length > 0) this.run?.path.push(this.rest);
      this.speed = endsBlock && blocks.length > 0 ? Math.sqrt(exitSquared) : 0;
      this.replan();
      this.changed();
    });
  }
}
