import type { Point } from '../../model/geometry.js';
import type { Plan, Step } from '../../model/plan.js';
import { toControllerFrame, type Robot } from '../../model/robot.js';
import type { CycleOptions, PickEnd, PickEvent } from '../api.js';
import type { ArmLink } from '../arm-link.js';
import { pickBlind, type Picker } from './picking.js';
import { segmentsOf, type Segment } from './segments.js';

export interface ExecutionEvents extends Pick<CycleOptions, 'mayRetry'> {
  /** `position` is in millimetres in the robot frame. */
  pick(event: PickEvent, arm: string, index: number, position: Point): void;
  changed(): void;
  failed(error: unknown): void;
}

interface ArmRun {
  readonly link: ArmLink;
  readonly steps: readonly Step[];
  done: number;
  waitingFor: string | null;
}

/** One run of a plan: the interlock. No line of a step is sent before all its `after` steps have physically ended. */
export class Execution {
  readonly lanes: ReadonlyMap<string, ArmRun>;
  private isPaused = false;
  private isAborted = false;
  private sleepers: (() => void)[] = [];
  private markAborted = (): void => {};
  private readonly aborted = new Promise<void>((resolve) => (this.markAborted = resolve));

  constructor(
    plan: Pick<Plan, 'arms'>,
    links: readonly ArmLink[],
    private readonly robot: Robot,
    private readonly events: ExecutionEvents,
    private readonly picker: Picker = pickBlind,
  ) {
    const stepsOf = (name: string): readonly Step[] => plan.arms.find((arm) => arm.name === name)?.steps ?? [];
    this.lanes = new Map(
      links.map((link) => [link.arm.name, { link, steps: stepsOf(link.arm.name), done: 0, waitingFor: null }]),
    );
  }

  /** Resolves when every arm has finished or given up. */
  async run(): Promise<void> {
    await Promise.all([...this.lanes.values()].map((lane) => this.runLane(lane).catch(this.events.failed)));
    // The last move can end just after a pause. The controllers are then on hold, and only a resume or a stop frees them.
    while (this.isPaused && !this.isAborted) await this.change();
  }

  /** No further segment starts while paused. */
  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    this.wake();
  }

  abort(): void {
    this.isAborted = true;
    this.markAborted();
    this.wake();
  }

  private wake(): void {
    for (const wake of this.sleepers.splice(0)) wake();
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.sleepers.push(resolve));
  }

  private async attempt(link: ArmLink, segment: Segment, index: number): Promise<PickEnd> {
    const position = link.position as Point;
    const record = (event: PickEvent): void => this.events.pick(event, link.arm.name, index, position);
    // A record that cannot be written throws here, before the tool goes on.
    record('started');
    const end = await this.picker(link, segment, this.aborted).catch((error: unknown) => {
      record('interrupted');
      throw error;
    });
    record(end);
    return end;
  }

  private async runLane(lane: ArmRun): Promise<void> {
    const { link } = lane;
    const modes = { at: toControllerFrame(link.arm, link.position as Point), feed: 0 };
    for (const { after, gcode, pick } of lane.steps) {
      const awaited = (): string | null =>
        after.find(({ arm, step }) => (this.lanes.get(arm)?.done ?? 0) <= step)?.arm ?? null;
      while ((lane.waitingFor = this.isAborted ? null : awaited())) await this.change();
      for (const segment of segmentsOf(gcode, modes, this.robot)) {
        const index = segment.kind === 'pick' ? pick : null;
        // A retry moves nothing, and the interlock holds however long a step takes.
        for (let isDone = false; !isDone;) {
          while (this.isPaused && !this.isAborted) await this.change();
          if (this.isAborted) return;
          const end = await (index === null ? link.drive(segment) : this.attempt(link, segment, index));
          isDone = end !== 'failed' || !this.events.mayRetry?.(index as number);
        }
      }
      if (this.isAborted) return;
      lane.done++;
      this.wake();
      this.events.changed();
    }
  }
}
