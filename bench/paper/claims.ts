import { mean, sum } from '../print.js';
import { fixed, table } from './page.js';

/** A saving that the paper reports, in per cent, and the same saving on each of our fields. */
export interface Claim {
  readonly text: string;
  readonly paper: number;
  readonly ours: readonly number[];
}

/** What one experiment adds to the page: text by block name, and plots by file name. */
export interface Findings {
  readonly blocks: Readonly<Record<string, string>>;
  readonly plots?: Readonly<Record<string, string>>;
  readonly claims: readonly Claim[];
}

export const saving = (before: number, after: number): number => 100 * (1 - after / before);

export const savings = (before: readonly number[], after: readonly number[]): number[] =>
  before.map((value, i) => saving(value, after[i]));

export function deviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** The 97.5% point of Student's t, for one degree of freedom and up. Further on, a formula is within 0.02 of it. */
const STUDENT = [12.71, 4.3, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26];

/** Half the width of the 95% interval of the mean: not a number for a single value. */
export function marginOf(values: readonly number[]): number {
  const freedom = values.length - 1;
  return ((STUDENT[freedom - 1] ?? 1.96 + 2.5 / freedom) * deviation(values)) / Math.sqrt(values.length);
}

export function verdictOf({ paper, ours }: Claim): string {
  const fallsShort = mean(ours) + marginOf(ours) < paper;
  if (mean(ours) - marginOf(ours) > 0) return fallsShort ? 'smaller' : 'yes';
  return fallsShort ? '**no**' : 'unclear';
}

export const claimsTable = (claims: readonly Claim[]): string =>
  table(
    ['claim', 'paper, %', 'ours, %', 'reproduces'],
    claims.map((claim) => [
      claim.text,
      fixed(claim.paper, 2),
      `${fixed(mean(claim.ours), 2)} ± ${fixed(marginOf(claim.ours), 2)}`,
      verdictOf(claim),
    ]),
  );
