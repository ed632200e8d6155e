import type { Machine, MachineStatus } from '../../control/api.js';
import type { BaseWatch, Objection } from '../../harvest/base-watch.js';
import { messageOf } from '../../model/errors.js';
import { distance } from '../../model/geometry.js';
import { compose, type Transform } from '../../model/rigid-transform.js';
import type { Parameters } from '../../parameters/index.js';
import { TransformBuffer, type TransformStamped } from '../../tf/buffer.js';
import { LATEST } from '../../tf/robot-frames.js';
import { watchBase } from '../odometry.js';
import type { RosNode } from '../rcl/node.js';

/** In seconds: between two looks for silent odometry, and between two messages of the lock. */
const [WATCH_PERIOD, LOCK_PERIOD] = [0.01, 0.1];

export interface BaseListener {
  /** The base has begun to move, or can no longer be known to stand. */
  lost(objection: Objection): void;
  /** It has stood since that time. */
  stands(since: number): void;
}

const isParked = ({ state, arms }: MachineStatus, { arm, position_tolerance: tolerance }: Parameters): boolean =>
  (state === 'idle' || state === 'stopped') &&
  arms.every(
    ({ name, connected, position }) => connected && position && distance(position, arm[name].home) <= 2 * tolerance,
  );

/** Keeps the base and the arms from moving at the same time. */
export class BaseInterlock {
  private watch?: BaseWatch;
  private last?: Objection;
  private readonly mounts = new TransformBuffer();

  constructor(
    private readonly node: RosNode,
    private readonly parameters: () => Parameters,
    private readonly listener: BaseListener,
  ) {}

  /** Why the arms may not work now, if they may not. */
  objection(): Objection | undefined {
    return this.watch?.objection();
  }

  /** From the robot frame to the odometry frame, which may track another frame of the base. */
  pose(): Transform | undefined {
    const { latest } = this.watch ?? {};
    if (!latest?.frame) return latest?.pose;
    try {
      return compose(latest.pose, this.mounts.lookup(latest.frame, this.parameters().frame_id, LATEST));
    } catch (error) {
      this.node.logThrottled('warn', `the odometry is taken to be of frame_id: ${messageOf(error)}`);
      return latest.pose;
    }
  }

  start(machine: Machine): void {
    const { node, parameters } = this;
    // Not latched: the last word of a bridge that has died must not free the base.
    const publish = node.publisher('std_msgs/Bool', 'base_lock', { depth: 10 });
    let wasLocked = true;
    const say = (status: MachineStatus, isDue: boolean): void => {
      const isLocked = !isParked(status, parameters());
      if (isDue || isLocked !== wasLocked) publish({ data: isLocked });
      wasLocked = isLocked;
    };
    // The machine reports a new state before it sends the first line, so the lock goes out before any arm moves.
    machine.on('status', (status) => node.guarded('base_lock', () => say(status, false)));
    node.every(LOCK_PERIOD, () => say(machine.status(), true));

    this.watch = watchBase(node, parameters, () => this.review());
    this.last = this.objection();
    if (!this.watch) return;
    node.every(WATCH_PERIOD, () => this.review());
    node.subscribe<{ transforms: TransformStamped[] }>(
      'tf2_msgs/TFMessage',
      '/tf_static',
      { depth: 100, latched: true },
      ({ transforms }) =>
        transforms.forEach((transform) => node.guarded('/tf_static', () => this.mounts.add(transform, true))),
    );
  }

  private review(): void {
    const [before, objection] = [this.last, this.objection()];
    this.last = objection;
    if (objection && objection.kind !== before?.kind) this.listener.lost(objection);
    if (!objection && before) this.listener.stands(this.watch?.stillSince ?? Infinity);
  }
}
