import { EventEmitter } from 'node:events';
import type { MachineStatus } from '../control/api.js';
import type { Cancel, Clock } from '../control/clock.js';
import { distance } from '../model/geometry.js';
import { compose, type Transform } from '../model/rigid-transform.js';
import type { Clocks } from '../model/time.js';
import type { Parameters } from '../parameters/index.js';
import { BaseWatch, type Objection, type Odometry } from './base-watch.js';

/** In seconds. The timer fires this much after a deadline, so that the deadline has surely passed. */
const JUST_AFTER = 0.001;

interface BaseEvents {
  /** The base has begun to move, or can no longer be known to stand. */
  lost: [Objection];
  /** The base has come to a standstill, and has been settled since `since`. */
  stands: [since: number];
  /** The odometry has restarted from zero. */
  restarted: [];
}

/** The base may drive only while every arm is known to be home and at rest. */
export const mayDrive = ({ state, arms }: MachineStatus, { arm, position_tolerance: tolerance }: Parameters): boolean =>
  (state === 'idle' || state === 'stopped') &&
  arms.every(
    ({ name, connected, position }) => connected && position && distance(position, arm[name].home) <= 2 * tolerance,
  );

/** Emits an event as soon as the base moves, stops or loses odometry. Without `odom_topic` it counts as still. */
export class BaseInterlock extends EventEmitter<BaseEvents> {
  private readonly watch?: BaseWatch;
  private last?: Objection;
  private cancelReview?: Cancel;

  /** `mountIn` gives the robot frame's pose in the odometry's child frame. */
  constructor(
    parameters: () => Parameters,
    private readonly clock: Clocks & Pick<Clock, 'after'>,
    private readonly mountIn?: (frame: string) => Transform,
  ) {
    super();
    if (parameters().odom_topic) this.watch = new BaseWatch(parameters, clock);
    this.last = this.objection();
  }

  /** From the robot frame to the odometry frame. */
  get pose(): Transform | undefined {
    const { pose, frame } = this.watch ?? {};
    return pose && frame && this.mountIn ? compose(pose, this.mountIn(frame)) : pose;
  }

  /** Why the arms may not work now, if they may not. */
  objection(): Objection | undefined {
    return this.watch?.objection();
  }

  hear(odometry: Odometry): void {
    const restarts = this.watch?.restarts;
    this.watch?.hear(odometry);
    if (this.watch?.restarts !== restarts) this.emit('restarted');
    this.review();
  }

  /** For when the clock has jumped back. */
  forget(): void {
    this.watch?.forget();
    this.review();
  }

  private review(): void {
    const [before, objection, { watch }] = [this.last, this.objection(), this];
    if (!watch) return;
    this.last = objection;
    this.cancelReview?.();
    const { holdsFor } = watch;
    if (holdsFor < Infinity) this.cancelReview = this.clock.after(holdsFor + JUST_AFTER, () => this.review());
    if (objection && objection.kind !== before?.kind) this.emit('lost', objection);
    if (!objection && before) this.emit('stands', watch.stillSince);
  }
}
