import type { PickEnd } from '../control/api.js';
import { attemptsOf, cyclesOf, timeOf, type LoggedRecord } from '../control/log/reader.js';
import type { Point } from '../model/geometry.js';
import { IDENTITY, transformPoint } from '../model/rigid-transform.js';
import { isSameStation } from './base-watch.js';
import { YieldMap } from './yield-map.js';

/** A gap between cycles of more seconds than this is a break, and no part of the working time. */
export const BREAK = 600;
export const MAX_LISTED_CYCLES = 2000;
const MAX_DRIFT_SAMPLES = 1000;
/** In metres. A pick logged further away than this is bad data, and is left off the map so as not to shrink it. */
const HORIZON = 1e8;

/** The sum of some cycles. */
export interface WorkDone {
  /** When the first began, in seconds since 1970, or NaN. */
  readonly began: number;
  attempts: number;
  harvested: number;
  seconds: number;
}

/** The time where this computer is, as 2026-07-01 06:12:09. */
export const localTime = (seconds: number): string =>
  Number.isFinite(seconds) ? new Date(1000 * seconds).toLocaleString('sv-SE') : '–';

/** What a harvest log says was harvested, and where the time went. Its size does not grow with the log. */
export class Yield {
  cycleCount = 0;
  harvested = 0;
  readonly ends: Record<PickEnd, number> = { picked: 0, unconfirmed: 0, failed: 0, interrupted: 0 };
  /** Attempts at a flower that the same cycle had tried before. */
  retries = 0;
  /** Flowers that simulated arms logged in format 1. That format has only wall time, which a simulation may outrun. */
  untimed = 0;
  isSimulated = false;
  /** The first MAX_LISTED_CYCLES. */
  readonly cycles: (WorkDone & { readonly base?: Point })[] = [];
  /** By the local date on which their cycles began. */
  readonly days = new Map<string, WorkDone>();
  readonly map = new YieldMap();
  /** The camera's drift in metres, against the working seconds. Of samples that lie close, it keeps the worst. */
  readonly drift: { seconds: number; metres: number }[] = [];
  private driftSpacing = 1;
  private readonly arms = new Set<string>();
  private readonly spent = { cycles: 0, tools: 0, looking: 0, driving: 0 };
  private before?: { ended: number; base?: Point };

  /** Working seconds by activity. `picking` is a mean over the arms, and log format 1 does not record it. */
  get time(): Readonly<Record<'picking' | 'moving' | 'looking' | 'driving', number>> {
    const { cycles, tools, looking, driving } = this.spent;
    const picking = tools / (this.arms.size || 1);
    return { picking, moving: cycles - picking, looking, driving };
  }

  get seconds(): number {
    return this.spent.cycles + this.spent.looking + this.spent.driving;
  }

  /** Takes in the records of one cycle. */
  add(records: readonly LoggedRecord[]): void {
    const { format, simulated, base: pose } = records[0];
    const times = records.map(timeOf).filter(Number.isFinite);
    const [began = NaN, ended = NaN, base] = [times.at(0), times.at(-1), pose?.translation];
    const isTimed = format > 1 || !simulated;
    // `elapsed` is by the arms' own clock.
    const seconds = isTimed ? (records.at(-1)?.elapsed ?? (ended - began || 0)) : 0;
    const earlier = this.seconds;
    const gap = began - (this.before?.ended ?? NaN);
    if (isTimed && gap > 0 && gap <= BREAK)
      this.spent[this.before?.base && base && isSameStation(this.before.base, base) ? 'looking' : 'driving'] += gap;
    for (const { drift, elapsed = 0 } of records)
      if (drift !== undefined) this.noteDrift(this.seconds + elapsed, drift);
    this.spent.cycles += seconds;
    this.before = { ended, base };
    if (base) this.map.visit(base);

    const { attempts, harvested } = this.noteAttempts(records);
    this.harvested += harvested;
    if (!isTimed) this.untimed += harvested;
    this.isSimulated ||= simulated;
    if (++this.cycleCount <= MAX_LISTED_CYCLES) this.cycles.push({ began, attempts, harvested, seconds, base });
    const date = localTime(began).split(' ')[0];
    const day = this.days.get(date) ?? { began, attempts: 0, harvested: 0, seconds: 0 };
    this.days.set(date, day);
    day.attempts += attempts;
    day.harvested += harvested;
    day.seconds += this.seconds - earlier;
  }

  private noteAttempts(records: readonly LoggedRecord[]): { attempts: number; harvested: number } {
    const attempts = attemptsOf(records);
    const [tried, harvested] = [new Set<unknown>(), new Set<unknown>()];
    for (const { format, event, index, arm, seconds, position, base = IDENTITY } of attempts) {
      // In format 1 nothing confirmed a pick.
      const end = (format === 1 && event === 'picked' ? 'unconfirmed' : event) as PickEnd;
      this.ends[end]++;
      this.spent.tools += seconds;
      tried.add(index);
      if (end === 'picked' || end === 'unconfirmed') harvested.add(index);
      if (arm !== undefined) this.arms.add(arm);
      const at = position && transformPoint(base, position);
      if (at?.every((metres) => Math.abs(metres) < HORIZON)) this.map.add(at, end);
    }
    this.retries += attempts.length - tried.size;
    return { attempts: attempts.length, harvested: harvested.size };
  }

  private noteDrift(seconds: number, metres: number): void {
    const last = this.drift.at(-1);
    const slotOf = (time: number): number => Math.floor(time / this.driftSpacing);
    if (last && slotOf(last.seconds) === slotOf(seconds)) last.metres = Math.max(last.metres, metres);
    else this.drift.push({ seconds, metres });
    if (this.drift.length <= MAX_DRIFT_SAMPLES) return;
    this.driftSpacing *= 2;
    for (const sample of this.drift.splice(0)) this.noteDrift(sample.seconds, sample.metres);
  }
}

export function yieldOf(records: Iterable<LoggedRecord>): Yield {
  const result = new Yield();
  for (const cycle of cyclesOf(records)) result.add(cycle);
  return result;
}
