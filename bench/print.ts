import { availableParallelism, cpus } from 'node:os';

export const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

export const mean = (values: readonly number[]) => sum(values) / values.length;

export const geometricMean = (values: readonly number[]) => Math.exp(mean(values.map(Math.log)));

export const seedsUpTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);

export const computer = () =>
  `${availableParallelism()} cores of ${cpus()[0]?.model.trim() ?? 'an unknown processor'}, Node ${process.version}`;

export const row = (name: string, ...cells: (string | number)[]) =>
  console.log(name.padEnd(16) + cells.map((cell) => String(cell).padStart(14)).join(''));

const rounded = (value: number) => (Number.isInteger(value) ? value : +value.toPrecision(4));

/** Prints a figure that has no limit. */
export const show = (measure: string, value: number) => console.log(`       ${measure}: ${rounded(value)}`);

function against(measure: string, value: number, limit: string, holds: boolean) {
  console.log(`${holds ? 'ok    ' : 'MISSED'} ${measure}: ${rounded(value)} (${limit})`);
  if (!holds) process.exitCode = 1;
}

/** Prints a figure beside its limit. If it is over that, the run ends with exit status 1. */
export const atMost = (measure: string, value: number, limit: number) =>
  against(measure, value, `at most ${limit}`, value <= limit);

export const atLeast = (measure: string, value: number, limit: number) =>
  against(measure, value, `at least ${limit}`, value >= limit);
