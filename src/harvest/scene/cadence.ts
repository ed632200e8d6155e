import { median } from '../../model/statistics.js';

const KEPT_GAPS = 8;
/** A topic has fallen silent after this many seconds, and this many of its own periods. */
export const [SILENCE, SILENT_PERIODS] = [3, 3];

/** How often a topic's messages come. Times are in seconds, by the steady clock. */
export class Cadence {
  last = -Infinity;
  /** The current unbroken run of messages: when it began, and how many it has. */
  run = { began: -Infinity, count: 0 };
  private gaps: number[] = [];

  /** 0 until a few messages have come. */
  get period(): number {
    return this.gaps.length < 2 ? 0 : median(this.gaps);
  }

  note(time: number): void {
    if (this.isSilent(time)) this.run = { began: time, count: 0 };
    if (this.last > -Infinity) this.gaps = [...this.gaps, time - this.last].slice(-KEPT_GAPS);
    this.last = time;
    this.run.count++;
  }

  isSilent(time: number): boolean {
    return time - this.last > Math.max(SILENCE, SILENT_PERIODS * this.period);
  }
}
