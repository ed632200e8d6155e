import type { PickEnd } from '../../control/api.js';
import type { Mark, YieldMap } from '../../harvest/yield-map.js';
import { groupBy } from '../../model/statistics.js';
import { html, type Html } from '../html.js';
import { COLOURS, type Colour } from '../scene/palette.js';
import { chart, columnLines, rounded, rowLines, ticksUpTo, WIDTH } from './chart.js';

const ENDS: Record<PickEnd, Colour> = {
  failed: COLOURS.skipped,
  interrupted: COLOURS.crowded,
  unconfirmed: COLOURS.veil,
  picked: COLOURS.fused,
};
/** In metres: the yield is summed over stretches of row this long, or longer ones if they would be too many. */
const [STRETCH, MAX_STRETCHES] = [0.5, 200];
/** In the chart's units. */
const [BARS, GAP, TALLEST_MAP] = [80, 24, 720];
const SHADES = 8;

const flowersAt = ({ ends }: Mark): number => (ends.picked ?? 0) + (ends.unconfirmed ?? 0);
const sumOf = (marks: readonly Mark[]): number => marks.reduce((sum, mark) => sum + flowersAt(mark), 0);

/** Draws all the dots as one path of zero-length strokes. */
const dots = (name: string, colour: Colour, width: number, cap: string, places: string[], opacity = 1): Html =>
  // prettier-ignore
  html`<path class="${name}" stroke="${colour}" stroke-width="${rounded(width)}" stroke-linecap="${cap}" opacity="${opacity}" d="${places.map((place) => `M${place}h0`)}" />`;

/** The field from above, with its rows from left to right and both directions to one scale. */
export function yieldMapSection(map: YieldMap): Html {
  const [marks, { cell }] = [map.marks(), map];
  if (marks.length === 0)
    return html`<section>
      <h2>Yield map</h2>
      <p>The log holds no pick.</p>
    </section>`;

  const [[left, length], [top, breadth]] = (['along', 'across'] as const).map((side) => {
    const places = marks.map((mark) => mark[side]);
    return [Math.min(...places) - cell / 2, Math.max(...places) - Math.min(...places) + cell];
  });
  const stretch = Math.max(cell, STRETCH) * Math.ceil(length / Math.max(cell, STRETCH) / MAX_STRETCHES || 1);
  const width = stretch * (Math.floor(length / stretch) + 1);
  const scale = Math.min(WIDTH / width, TALLEST_MAP / breadth);
  const [xOf, yOf] = [(metres: number) => metres * scale, (metres: number) => BARS + GAP + metres * scale];
  const placeOf = ({ along, across }: Mark): string => `${rounded(xOf(along - left))} ${rounded(yOf(across - top))}`;

  const bars = [...groupBy(marks, ({ along }) => Math.floor((along - left) / stretch))].map(([k, own]) => [
    k * stretch,
    sumOf(own),
  ]);
  const tallest = Math.max(1, ...bars.map(([, flowers]) => flowers));
  // prettier-ignore
  const bar = ([start, flowers]: number[]): Html => html`<rect fill="${COLOURS.stem}" x="${rounded(xOf(start))}" y="${rounded(BARS * (1 - flowers / tallest))}" width="${rounded(0.9 * xOf(stretch))}" height="${rounded((BARS * flowers) / tallest)}"><title>${start} m on: ${flowers}</title></rect>`;

  const fullest = Math.max(1, ...marks.map(flowersAt));
  const size = Math.max(2, Math.min(6, 0.06 * scale));
  const picks =
    cell > 0
      ? [...groupBy(marks, (mark) => Math.ceil((SHADES * flowersAt(mark)) / fullest))].map(([shade, own]) =>
          shade === 0
            ? dots('bare', ENDS.failed, cell * scale, 'square', own.map(placeOf))
            : dots('cells', ENDS.picked, cell * scale, 'square', own.map(placeOf), shade / SHADES),
        )
      : Object.entries(ENDS).map(([end, colour]) =>
          dots(
            end,
            colour,
            end === 'failed' ? 1.6 * size : size,
            'round',
            marks.filter(({ ends }) => end in ends).map(placeOf),
          ),
        );
  const legend =
    cell > 0
      ? `A square is ${cell} m wide. The greenest gave ${fullest} flowers, and a red one was tried and gave none.`
      : Object.entries(ENDS).map(([end, colour]) => html`<b style="color: ${colour}">●</b> ${end} `);
  const drawing = html`${columnLines(ticksUpTo(WIDTH / scale, 12), xOf, yOf(breadth) + size, 'm')}
  ${rowLines(ticksUpTo(breadth, (breadth * scale) / 40), yOf, 'm')} ${rowLines([tallest], () => 0, '')} ${bars.map(bar)}
  ${picks}`;
  return html`<section id="yield" style="grid-column: 1 / -1">
    <h2>Yield map</h2>
    ${chart('Each pick along the rows, and the yield of each stretch', yOf(breadth) + size, drawing)}
    <p>
      From above, with the rows from left to right. A bar is the flowers of ${stretch} m of all rows. ${legend}
      ${!map.hasOdometry && 'The log has no odometry, so all stations lie on top of each other.'}
    </p>
  </section>`;
}
