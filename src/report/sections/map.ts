import { withHeight, type Point } from '../../model/geometry.js';
import type { ReportData } from '../data.js';
import { html, type Html } from '../html.js';
import { drawablePositions, isPickedElsewhere } from '../scene/flowers.js';
import { thinnedIndices } from '../scene/outlines.js';
import { COLOURS } from '../scene/palette.js';

const n = (value: number): number => Math.round(value * 1e4) / 1e4;
const xy = (point: readonly number[]): string => `${n(point[0])} ${n(point[1])}`;

function armLayer({ gantry, arms }: ReportData, arm: number, radius: number): Html {
  const { colour, reach } = gantry.arms[arm];
  const flat = arms[arm].path.map((point) => withHeight(point, 0));
  const route = thinnedIndices(flat, gantry.gauge / 25).map((index) => xy(flat[index]));
  const heads = arms[arm].flowers.flatMap((flower) =>
    drawablePositions([flower]).map(
      ([x, y]) =>
        // prettier-ignore
        html`<circle cx="${x}" cy="${y}" r="${radius}" data-arm="${arm}" data-order="${flower.order}" stroke="${flower.crowded ? COLOURS.crowded : 'none'}"><title>point ${flower.index}</title></circle>`,
    ),
  );
  return html`<g fill="${colour}" stroke="${colour}">
    <path class="reach" d="M${xy(reach.min)}H${reach.max[0]}V${reach.max[1]}H${reach.min[0]}Z" />
    <path class="route" stroke-opacity="${n((1.1 * radius) / gantry.gauge)}" d="M${route.join(' ')}" />
    ${heads}
  </g>`;
}

/** The plan from above. It needs neither WebGL nor a script. */
export function mapOf(data: ReportData): Html {
  const { gauge, bounds, arms } = data.gantry;
  const { min, max } = bounds;
  const radius = n(data.headSize / 2);
  const square = ([x, y, , r]: readonly number[]): string => {
    const half = Math.max(r / Math.SQRT2, gauge / 4);
    return `M${xy([x - half, y - half])}h${n(2 * half)}v${n(2 * half)}h${n(-2 * half)}z`;
  };
  const cross = ([x, y]: Point): string =>
    `M${xy([x - radius, y - radius])}L${xy([x + radius, y + radius])}M${xy([x - radius, y + radius])}L${xy([x + radius, y - radius])}`;
  const left = drawablePositions(data.skipped.filter((flower) => !isPickedElsewhere(flower)));
  const tools = arms.map(
    ({ colour, home }) =>
      html`<g class="tool" stroke="${colour}" transform="translate(${xy([home[0], 0])})">
        <path d="M0 ${n(min[1])}V${n(max[1])}" />
        <circle cy="${home[1]}" r="${n(gauge * 1.2)}" />
      </g>`,
  );
  const box = [min[0], -max[1], max[0] - min[0], max[1] - min[1]].map(n).join(' ');
  return html`<svg id="map" viewBox="${box}" role="img" aria-label="The plan from above, with x to the right and y up">
    <g transform="scale(1 -1)">
      <path class="obstacles" fill="${COLOURS.obstacle}" opacity="0.6" d="${data.obstacles.map(square)}" />
      ${arms.map((_, arm) => armLayer(data, arm, radius))}
      <path class="crosses" stroke="${COLOURS.skipped}" d="${left.map(cross)}" />
      ${tools}
    </g>
  </svg>`;
}
