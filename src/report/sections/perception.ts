import type { Point } from '../../model/geometry.js';
import type { FusedFlower } from '../../perception/fusion/index.js';
import type { Evidence } from '../../perception/perceive.js';
import type { ReportData } from '../data.js';
import { html, type Html } from '../html.js';
import { dotsOf, type Dots } from '../scene/evidence.js';
import { isDrawable } from '../scene/flowers.js';
import { COLOURS } from '../scene/palette.js';
import { coordinates, POSITION, table } from './parts.js';

/** The side view starts at the ground, so it shows the depth errors that the view from above cannot. */
const VIEWS = [
  { label: 'From above, with x to the right and y up', up: 1 },
  { label: 'From the front, with x to the right and z up', up: 2 },
];
/** These kinds of dot would cover the detections, so they start unticked. */
const UNTICKED = ['tuft', 'veil', 'robot'];

type Outcome = FusedFlower & { readonly index: number; readonly reason?: string };

const percent = (share: number): string => `${Math.round(100 * share)}%`;
const millimetres = (metres: number): string => `${(1000 * metres).toFixed(1)} mm`;
const resultOf = ({ reason, doubt }: Outcome): string => (reason ? `${reason}${doubt ? `: ${doubt}` : ''}` : 'picked');

function picture(
  { gantry: { bounds } }: ReportData,
  dots: readonly Dots[],
  flowers: readonly Outcome[],
  { label, up }: (typeof VIEWS)[number],
): Html {
  const place = (point: Point): number[] => [point[0], -point[up]].map((metres) => Math.round(metres * 1000));
  const [[left, bottom], [right, top]] = [place(bounds.min), place(bounds.max)];
  const rings = flowers
    .filter(({ at }) => isDrawable(at))
    .map((flower) => {
      const [x, y] = place(flower.at);
      const title = `point ${flower.index}: ${resultOf(flower)}; spread ${millimetres(flower.spread)}, in ${percent(flower.share)} of the frames`;
      // prettier-ignore
      return html`<circle cx="${x}" cy="${y}" r="${Math.max(2, Math.round(2000 * flower.spread))}" stroke="${flower.reason ? COLOURS.skipped : COLOURS.fused}"><title>${title}</title></circle>`;
    });
  return html`<figure>
    <svg viewBox="${left} ${top} ${right - left} ${bottom - top}" role="img" aria-label="${label}">
      ${dots.toReversed().map(({ name, colour, points }) => html`<path class="${name}" stroke="${colour}" d="${points.map((point) => `M${place(point).join(' ')}h0`)}" />`)}
      ${rings}
    </svg>
    <figcaption>${label}</figcaption>
  </figure>`;
}

/** What the cameras saw, and what became of it. Exact input leaves nothing to show. */
export function perceptionSection(data: ReportData, evidence: Evidence): Html | undefined {
  const dots = dotsOf(evidence);
  if (dots.length === 0) return undefined;
  const reasons = new Map(data.skipped.map(({ index, reason }) => [index, reason]));
  const flowers = (evidence.fusion?.flowers ?? []).map((flower, index) => ({
    ...flower,
    index,
    reason: reasons.get(index),
  }));
  const rows = flowers
    .toSorted((a, b) => Number(!a.reason) - Number(!b.reason))
    .map((flower) => [
      flower.index,
      ...coordinates(flower.at),
      millimetres(flower.spread),
      percent(flower.share),
      resultOf(flower),
    ]);
  const key = dots.map(
    ({ name, meaning, colour, count }) =>
      html`<label
        ><input type="checkbox" data-dots="${name}" ${!UNTICKED.includes(name) && 'checked'} /><b
          style="color: ${colour}"
          aria-hidden="true"
          >●</b
        >${meaning}: ${count.toLocaleString('en-US')}</label
      >`,
  );
  return html`<section id="perception">
    <h2>What the cameras saw</h2>
    <div class="toolbar" role="group" aria-label="Show">${key}</div>
    <div class="pictures">${VIEWS.map((view) => picture(data, dots, flowers, view))}</div>
    ${
      rows.length > 0 &&
      html`<p>A ring is a fused flower, with a radius of twice its spread: green if it is picked, and red if not.</p>
        ${table('Fused flowers', ['Point', ...POSITION, 'Spread', 'Seen in', 'Result'], rows)}`
    }
  </section>`;
}
