import type { BaseWatch } from '../../harvest/base-watch.js';
import { messageOf } from '../../model/errors.js';
import { pointsIn } from '../../model/sensing.js';
import { jitterBetween } from '../../perception/fusion/noise.js';
import { TransformError } from '../../tf/buffer.js';
import type { LiveParameters } from '../live-parameters.js';
import { watchBase } from '../odometry.js';
import type { RosNode } from '../rcl/node.js';
import { isObstacleKind, type InputKind } from '../worker/points.js';
import { ClockError, NotYet } from './feed.js';
import { Scene, type Lack, type Sighting, type Snapshot } from './scene.js';
import { Sources } from './sources.js';

/** How long a damaged obstacle cloud holds planning if no good one follows, in seconds. */
const DAMAGE_HOLD = 2;
/** A stream jitters if this many frames in a row do. */
const JITTERY_FRAMES = 3;

export interface InputListener {
  /** The scene has something new. */
  changed(): void;
  refused(problem: string): void;
}

/** Keeps the planner's `scene` up to date from its subscriptions. */
export class Inputs {
  readonly scene = new Scene((topic) => this.sources.isBusy(topic));
  readonly sources: Sources;
  private base?: BaseWatch;
  private readonly tally = { read: 0, refused: 0, obstacle_fold_ms: 0 };
  private readonly jitters = new Map<string, { last: Sighting; count: number }>();

  constructor(
    private readonly node: RosNode,
    private readonly parameters: LiveParameters,
    private readonly listener: InputListener,
  ) {
    this.sources = new Sources(node, {
      parameters: () => parameters.current,
      saw: (...seen) => this.take(...seen),
      refused: (...refusal) => this.refuse(...refusal),
    });
    node.onJumpBack(() => this.scene.forgetPoints());
  }

  get counts(): Record<string, number> {
    return { received: this.sources.received, ...this.tally };
  }

  subscribe(): void {
    this.base = watchBase(this.node, () => this.parameters.current);
    this.sources.subscribe();
  }

  /** What to plan, or what is lacking, or nothing if there are no points. */
  snapshot(): Snapshot | Lack | undefined {
    const { base, scene, sources } = this;
    const snapshot = scene.snapshot(this.parameters.current, this.node.steady(), base?.stillSince);
    const objection = snapshot && base?.objection();
    if (objection) return { lack: objection.text, isGathering: objection.kind === 'moving' };
    if (!snapshot || 'lack' in snapshot) return snapshot;
    try {
      return {
        ...snapshot,
        sightings: snapshot.sightings.map((sighting) => sources.placedAt(sighting, snapshot.lastSeen)),
      };
    } catch (error) {
      if (error instanceof TransformError) return { lack: `the obstacles cannot be placed: ${error.message}` };
      throw error;
    }
  }

  /** For when the parameters that obstacles are read by have changed. */
  foldAgain(): void {
    this.scene.outdateObstacles();
    this.sources.readObstaclesAgain();
  }

  private take(sighting: Sighting, kind: InputKind, milliseconds: number): void {
    const { current } = this.parameters;
    this.tally.read++;
    if (isObstacleKind(kind)) {
      this.tally.obstacle_fold_ms = +milliseconds.toFixed(1);
      if (!this.scene.putObstacles(sighting, this.node.steady(), current)) return;
    } else {
      if (current['fusion.frames'] === 1) this.watchForJitter(sighting);
      this.scene.putPoints(sighting, current);
    }
    this.listener.changed();
  }

  private refuse(topic: string, kind: InputKind, error: unknown): void {
    this.tally.refused++;
    const isUnplaced = error instanceof TransformError || error instanceof NotYet || error instanceof ClockError;
    if (isObstacleKind(kind))
      this.scene.refuseObstacles(topic, isUnplaced ? Infinity : this.node.steady() + DAMAGE_HOLD);
    else this.scene.refusePoints();
    this.listener.refused(`${topic}: ${messageOf(error)}`);
  }

  /** Says so once for each topic. */
  private watchForJitter(sighting: Sighting): void {
    const { topic, points = [] } = sighting;
    const before = this.jitters.get(topic);
    if (before?.count === JITTERY_FRAMES) return;
    const jitter = before && jitterBetween(pointsIn(before.last.points ?? []), pointsIn(points));
    const count = before && jitter ? before.count + 1 : 0;
    this.jitters.set(topic, { last: sighting, count });
    if (jitter && count === JITTERY_FRAMES)
      this.node.log(
        'warn',
        `${topic}: its points jitter by about ${(1000 * jitter).toFixed(0)} mm from frame to frame, but each frame is planned as exact; set fusion.frames, such as to 30`,
      );
  }
}
