import { html, type Html } from '../html.js';
import { COLOURS } from '../scene/palette.js';

/** A chart is this many units wide, with room on its left for labels. */
export const [WIDTH, LEFT] = [1200, 64];

export const rounded = (value: number): number => +value.toFixed(1);

/** Round values from 0 up to `most`, about `count` of them. */
export function ticksUpTo(most: number, count: number): number[] {
  if (!(most > 0)) return [0];
  const power = 10 ** Math.floor(Math.log10(most / count));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= most / count) ?? 10);
  return Array.from({ length: Math.floor(most / step + 1e-9) + 1 }, (_, k) => +(k * step).toPrecision(12));
}

/** A labelled line up from `y` at each tick. */
export const columnLines = (ticks: number[], xOf: (tick: number) => number, y: number, unit: string): Html[] =>
  ticks.map(
    (tick) =>
      html`<path stroke="var(--line)" d="M${rounded(xOf(tick))} 0V${rounded(y + 4)}" />
        <text x="${rounded(xOf(tick))}" y="${rounded(y + 19)}" text-anchor="middle">${tick} ${unit}</text>`,
  );

/** A labelled line across at each tick. */
export const rowLines = (ticks: number[], yOf: (tick: number) => number, unit: string): Html[] =>
  ticks.map(
    (tick) =>
      html`<path stroke="var(--line)" d="M-4 ${rounded(yOf(tick))}H${WIDTH}" />
        <text x="-8" y="${rounded(yOf(tick) + 4)}" text-anchor="end">${tick} ${unit}</text>`,
  );

export const chart = (label: string, height: number, content: Html): Html =>
  html`<svg
    role="img"
    aria-label="${label}"
    style="width: 100%; font-size: 13px"
    fill="${COLOURS.steel}"
    viewBox="${-LEFT} -12 ${WIDTH + LEFT + 30} ${rounded(height + 40)}"
  >
    ${content}
  </svg>`;
