import type { Clock } from '../control/clock.js';
import type { JobStatus } from '../harvest/job-api.js';
import type { TimeSpent } from './row-summary.js';

/** Adds up where a simulated row's time goes. */
export class TimeSheet {
  private seconds = { picking: 0, moving: 0, waiting: 0, idle: 0, looking: 0, driving: 0 };
  private step: JobStatus['step'];
  private since = 0;
  /** For each arm in this cycle: the seconds of its work, and when the last of it ended. */
  private readonly work = new Map<string, { seconds: number; ended: number }>();

  constructor(
    private readonly arms: readonly string[],
    private readonly clock: Pick<Clock, 'now'>,
  ) {}

  /** The totals up to the job's last change of step. */
  get spent(): TimeSpent {
    return { ...this.seconds };
  }

  start(): void {
    this.since = this.clock.now();
  }

  /** An arm has just ended this much work. */
  add(arm: string, kind: 'picking' | 'moving', seconds: number): void {
    if (this.step !== 'picking') return;
    this.seconds[kind] += seconds / this.arms.length;
    this.work.set(arm, { seconds: (this.work.get(arm)?.seconds ?? 0) + seconds, ended: this.clock.now() });
  }

  enter(step: JobStatus['step']): void {
    if (step === this.step) return;
    const [{ since, seconds, arms }, now] = [this, this.clock.now()];
    if (this.step !== 'picking') seconds[this.step === 'looking' ? 'looking' : 'driving'] += now - since;
    else
      for (const arm of arms) {
        const { seconds: busy = 0, ended = since } = this.work.get(arm) ?? {};
        seconds.waiting += (ended - since - busy) / arms.length;
        seconds.idle += (now - ended) / arms.length;
      }
    this.work.clear();
    [this.step, this.since] = [step, now];
  }
}
