import { CLOCK_SLACK, showSeconds, type Clocks } from '../../model/time.js';

/** In seconds. If points are older than this when their plan arrives, the camera's clock may be behind. */
const USUAL_LAG = 3;
const REMEMBERED_IDS = 1000;

export interface Dated {
  /** When the plan's points were seen, in ROS time. */
  readonly seen: number;
  /** When the plan came, by the steady clock. */
  readonly received: number;
}

/** Decides whether a plan is still fresh enough to run. */
export class Freshness {
  private barrier: { time: number; event: string; isStrict: boolean };
  private readonly usedIds = new Set<string>();

  constructor(private readonly clock: Clocks) {
    this.barrier = { time: clock.now(), event: 'the bridge started', isStrict: false };
  }

  get since(): number {
    return this.barrier.time;
  }

  /** Makes all points seen up to now stale. Points stamped exactly now stay fresh unless `isStrict`. */
  raise(event: string, isStrict = true): void {
    this.barrier = { time: this.clock.now(), event, isStrict };
  }

  /** Makes the points seen before `time` stale. It never moves the barrier back. */
  raiseTo(time: number, event: string): void {
    if (time > this.barrier.time) this.barrier = { time: Math.min(time, this.clock.now()), event, isStrict: false };
  }

  use(id: string): void {
    this.usedIds.add(id);
    if (this.usedIds.size > REMEMBERED_IDS) this.usedIds.delete(this.usedIds.values().next().value as string);
  }

  isUsed(id: string): boolean {
    return this.usedIds.has(id);
  }

  /** Says so if the points were seen before the last event that may have changed the field. */
  outdated({ seen, received }: Dated): string | undefined {
    // If the clock was set back, reset the barrier: it would refuse every plan until the clock caught up.
    if (this.barrier.time > this.clock.now()) this.raise('the clock jumped back');
    const { time, event, isStrict } = this.barrier;
    if (seen > time || (!isStrict && seen === time)) return undefined;
    const lag = this.clock.now() - seen - (this.clock.steady() - received);
    // A fused field is as old as its first frame, so a slow detector lags as much as a clock that is behind.
    const doubt = "unless its frames and planning took that long, the camera's clock is offset";
    const hint = lag > USUAL_LAG ? `; the first is stamped ${showSeconds(lag)} behind this clock, so ${doubt}` : '';
    return `its points were seen before ${event}${hint}`;
  }

  /** Why the plan's stamp is too old or invalid, if it is. The steady clock counts too, as sim time may be paused. */
  expired({ seen, received }: Dated, maxAge: number): string | undefined {
    const now = this.clock.now();
    if (now === 0) return 'use_sim_time is set, and nothing has been heard on /clock';
    if (seen > now + CLOCK_SLACK)
      return `its stamp is ${showSeconds(seen - now)} in the future; synchronise the clocks, and set use_sim_time alike`;
    const age = Math.max(now - seen, this.clock.steady() - received);
    if (age <= maxAge) return undefined;
    const hint =
      now - seen > 3600
        ? "; the camera's clock is offset, as when it stamps by its uptime, or a bag or a simulator needs use_sim_time"
        : '';
    return `it is too old: its points were seen ${showSeconds(age)} ago, and max_plan_age is ${showSeconds(maxAge)}${hint}`;
  }
}
