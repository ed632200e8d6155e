import type { PickEnd } from '../control/api.js';
import type { Point } from '../model/geometry.js';
import { picksOf, type Plan } from '../model/plan.js';
import type { Flower } from './memory.js';
import type { StationTally } from './results.js';

/** The skip reasons for which another look may well let the flower be picked. */
export const DOUBTS: readonly string[] = ['unsure', 'hidden', 'not_worthwhile'];

interface Entry {
  at: Point | null;
  attempts: number;
  /** How the last attempt ended; or else `remaining` if one is planned, or why none is. */
  fate: PickEnd | 'remaining' | { readonly skipped: string };
}

/** Keeps track of what becomes of each flower at one station. */
export class StationAccount {
  private readonly entries = new Map<object, Entry>();
  private current: Entry[] = [];
  /** In the order that their last attempts ended. */
  private readonly tried = new Set<Entry>();

  /** Records one look. `flowers` identifies its points, so that a flower seen in several looks has one entry. */
  see({ field, arms, skipped }: Plan, flowers: readonly (Flower | undefined)[], willRun = true): void {
    const planned = new Set(arms.flatMap(picksOf));
    const reasons = new Map(skipped.map(({ index, reason }) => [index, reason]));
    this.current = (field?.points ?? []).map((at, index) => {
      const identity = flowers[index] ?? {};
      const entry = this.entries.get(identity) ?? { at, attempts: 0, fate: 'remaining' };
      this.entries.set(identity, entry);
      // The flower is still there, so its unconfirmed or interrupted pick failed.
      if (entry.fate === 'unconfirmed' || entry.fate === 'interrupted') entry.fate = 'failed';
      if (entry.attempts === 0)
        entry.fate = planned.has(index)
          ? willRun
            ? 'remaining'
            : { skipped: 'not_worthwhile' }
          : { skipped: reasons.get(index) ?? '' };
      return entry;
    });
  }

  /** `index` refers to the points of the last look. */
  noteEnd(index: number, end: PickEnd): void {
    const entry = this.current[index];
    if (!entry) return;
    [entry.fate, entry.attempts] = [end, entry.attempts + 1];
    this.tried.delete(entry);
    this.tried.add(entry);
  }

  /** Whether the last look has a doubtful flower or an unconfirmed pick, which another look could settle. */
  get hasDoubts(): boolean {
    return this.current.some(({ fate }) =>
      typeof fate === 'object' ? DOUBTS.includes(fate.skipped) : fate === 'unconfirmed',
    );
  }

  /** The chance that the next attempt works, by those so far and the rule of succession. */
  get chance(): number {
    return (this.harvested.length + 1) / ([...this.tried].reduce((sum, { attempts }) => sum + attempts, 0) + 2);
  }

  /** The flowers that are taken to be in the bin, in the order of their picks. */
  get harvested(): number[] {
    const entries = [...this.entries.values()];
    return [...this.tried].flatMap((entry) =>
      entry.fate === 'picked' || entry.fate === 'unconfirmed' ? [entries.indexOf(entry)] : [],
    );
  }

  tally(): StationTally {
    const entries = [...this.entries.values()];
    const ended = (wanted: Entry['fate']): number[] =>
      entries.flatMap(({ fate }, index) => (fate === wanted ? [index] : []));
    return {
      points: entries.map(({ at }) => at),
      attempts: entries.map(({ attempts }) => attempts),
      picked: ended('picked'),
      unconfirmed: ended('unconfirmed'),
      failed: ended('failed'),
      interrupted: ended('interrupted'),
      remaining: ended('remaining'),
      skipped: entries.flatMap(({ fate }, index) =>
        typeof fate === 'object' ? [{ index, reason: fate.skipped }] : [],
      ),
    };
  }
}
