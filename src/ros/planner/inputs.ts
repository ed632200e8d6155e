import type { BaseWatch } from '../../harvest/base-watch.js';
import type { Briefing } from '../../harvest/briefing.js';
import { messageOf } from '../../model/errors.js';
import { TransformError } from '../../tf/buffer.js';
import type { LiveParameters } from '../live-parameters.js';
import { watchBase } from '../odometry.js';
import type { RosNode } from '../rcl/node.js';
import { isObstacleKind, type InputKind } from '../worker/points.js';
import { ClockError, NotYet } from '../../harvest/scene/feed.js';
import { JitterWatch } from '../../harvest/scene/jitter.js';
import { Scene, type Snapshot } from '../../harvest/scene/scene.js';
import type { Lack, SensorReading } from '../../harvest/scene/sighting.js';
import { Sources } from './sources.js';

/** How long a damaged obstacle cloud holds planning if no good one follows, in seconds. */
const DAMAGE_HOLD = 2;

export interface InputListener {
  /** The scene has something new. */
  changed(): void;
  heard(topic: string, kind: InputKind): void;
  /** A message on that topic was read. */
  took(topic: string): void;
  refused(topic: string, cause: string): void;
}

/** Keeps the planner's `scene` up to date from its subscriptions. */
export class Inputs {
  readonly scene: Scene;
  readonly sources: Sources;
  briefing: Briefing = { flowers: [] };
  isInCycle = false;
  private base?: BaseWatch;
  private readonly tally = { read: 0, refused: 0, obstacle_fold_ms: 0 };
  private readonly jitter = new JitterWatch();

  constructor(
    private readonly node: RosNode,
    private readonly parameters: LiveParameters,
    private readonly listener: InputListener,
  ) {
    this.scene = new Scene({
      clock: node,
      isComing: (topic) => this.sources.isBusy(topic),
      hasPublisher: (topic) => node.hasPublisher(topic),
      isGantryWatched: () => !this.briefing.correction && !this.isInCycle,
    });
    this.sources = new Sources(node, {
      parameters: () => parameters.current,
      drift: () => this.briefing.correction,
      heard: listener.heard,
      saw: (...seen) => this.take(...seen),
      refused: (...refusal) => this.refuse(...refusal),
    });
    node.onJumpBack(() => this.scene.restartTime());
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
    const snapshot = scene.snapshot(this.parameters.current, base?.stillSince);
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

  /** Reads the latest obstacle messages again, after a change to a parameter that affects how they are read. */
  foldAgain(): void {
    this.scene.outdateObstacles();
    this.sources.readObstaclesAgain();
  }

  private take(sighting: SensorReading, kind: InputKind, milliseconds: number): void {
    const { current } = this.parameters;
    this.tally.read++;
    this.listener.took(sighting.topic);
    if (isObstacleKind(kind)) {
      this.tally.obstacle_fold_ms = +milliseconds.toFixed(1);
      if (!this.scene.putObstacles(sighting, current)) return;
    } else {
      const warning = current['fusion.frames'] === 1 && this.jitter.warningFor(sighting);
      if (warning) this.node.log('warn', warning);
      this.scene.putPoints(sighting, current);
    }
    this.listener.changed();
  }

  private refuse(topic: string, kind: InputKind, error: unknown): void {
    this.tally.refused++;
    const isUnplaced = error instanceof TransformError || error instanceof NotYet || error instanceof ClockError;
    if (isObstacleKind(kind))
      this.scene.refuseObstacles(topic, messageOf(error), isUnplaced ? Infinity : this.node.steady() + DAMAGE_HOLD);
    else this.scene.refusePoints();
    this.listener.refused(topic, messageOf(error));
  }
}
