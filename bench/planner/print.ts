export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const geometricMean = (values: number[]) => Math.exp(mean(values.map(Math.log)));

export const row = (name: string, ...cells: (string | number)[]) =>
  console.log(name.padEnd(16) + cells.map((cell) => String(cell).padStart(14)).join(''));

function against(measure: string, value: number, bar: string, holds: boolean) {
  console.log(`${holds ? 'ok    ' : 'MISSED'} ${measure}: ${+value.toPrecision(4)} (${bar})`);
  if (!holds) process.exitCode = 1;
}

export const atMost = (measure: string, value: number, bar: number) =>
  against(measure, value, `at most ${bar}`, value <= bar);

export const atLeast = (measure: string, value: number, bar: number) =>
  against(measure, value, `at least ${bar}`, value >= bar);
