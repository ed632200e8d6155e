import type { MachineEvents } from '../control/api.js';
import { distance, type Point } from '../model/geometry.js';
import type { Clocks } from '../model/time.js';
import type { Parameters } from '../parameters/index.js';
import { wholeReachOf } from '../parameters/robot.js';
import { DriftTracker, NO_DRIFT, type Drift } from '../perception/calibration/drift.js';
import { PickMonitor } from './pick-monitor.js';

/** How many attempts are kept for matching with tip sightings, which may arrive late. */
const REMEMBERED_STANDS = 32;
/** In metres: attempts this close together are made at one place. */
const SAME_PLACE = 0.001;

/** The interval, in ROS time, during which a tool stood still for one attempt. */
interface Stand {
  readonly arm: string;
  readonly tool: Point;
  readonly from: number;
  to: number;
  isSighted: boolean;
}

/** Checks at each pick that the camera's calibration still holds, and that picks still succeed. */
export class Safeguards {
  private tracker?: DriftTracker;
  private readonly monitor: PickMonitor;
  private stands: Stand[] = [];

  constructor(
    private readonly parameters: () => Parameters,
    private readonly clock: Clocks,
  ) {
    this.monitor = new PickMonitor(parameters().arms);
    this.forgetDrift();
  }

  /** Missing unless `camera.max_drift` is set. Zero until drift is proven, as correcting for noise only adds error. */
  get drift(): Drift | undefined {
    const { tracker } = this;
    return !tracker || tracker.isProven ? tracker?.drift : { ...NO_DRIFT, sightings: tracker.drift.sightings };
  }

  /** Why nothing may be picked until the camera or an arm has been seen to. */
  get cameraProblem(): string | undefined {
    return this.tracker?.problem;
  }

  /** Why the harvest must stop now, if it must. */
  get alarm(): string | undefined {
    return this.cameraProblem ?? this.monitor.problem;
  }

  /** `attempt` counts the tries at this flower from 1. */
  noteAttempt({ event, arm, position }: MachineEvents['attempt'][0], attempt: number): void {
    const [now, last] = [this.clock.now(), this.stands.findLast((stand) => stand.arm === arm)];
    if (event === 'started') {
      const isSighted = last !== undefined && last.isSighted && distance(last.tool, position) < SAME_PLACE;
      const stand = { arm, tool: position, from: now, to: Infinity, isSighted };
      this.stands = [...this.stands.slice(1 - REMEMBERED_STANDS), stand];
    } else if (last) last.to = now;
    if ((event === 'picked' || event === 'failed') && this.parameters()['harvest.stop_on_failures'])
      this.monitor.add({ arm, attempt, isPicked: event === 'picked' });
  }

  /** Takes a tip's uncorrected position. Only the first sighting at a place counts: later ones repeat its error. */
  seeTip(arm: string, seen: Point, time: number): void {
    const stand = this.stands.findLast((each) => each.arm === arm && each.from <= time && time <= each.to);
    if (!stand || stand.isSighted || !seen.every(Number.isFinite)) return;
    stand.isSighted = true;
    this.tracker?.add({ time, arm, tool: stand.tool, seen });
  }

  /** Clears the pick-failure alarm at each new cycle: whoever starts a cycle after an alarm knows of it. */
  acknowledge(): void {
    if (this.monitor.problem) this.monitor.reset();
  }

  forgetDrift(): void {
    const parameters = this.parameters();
    const limit = parameters['camera.max_drift'];
    this.tracker = limit > 0 ? new DriftTracker(wholeReachOf(parameters), limit) : undefined;
  }
}
