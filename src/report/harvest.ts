import type { PickEnd } from '../control/api.js';
import { BREAK, isHarvested, type Yield } from '../harvest/yield.js';
import type { Point } from '../model/geometry.js';
import { groupBy } from '../model/statistics.js';
import { html, type Html } from './html.js';
import { isDrawable } from './scene/flowers.js';
import { COLOURS, type Colour } from './scene/palette.js';
import { table } from './sections/parts.js';
import { figure } from './sections/summary.js';
import { COLOUR_VARIABLES, headOf } from './shell.js';
import { seconds } from './wording.js';

const ENDS: Record<PickEnd, Colour> = {
  failed: COLOURS.skipped,
  interrupted: COLOURS.crowded,
  unconfirmed: COLOURS.veil,
  picked: COLOURS.fused,
};
const USES: Record<keyof Yield['time'], string> = {
  picking: 'Tools picking',
  moving: 'Arms moving or waiting',
  looking: 'Looking again and planning',
  driving: 'Driving on, looking and planning',
};
/** In metres: the yield is summed over stretches of row this long, or longer ones if they would be too many. */
const [STRETCH, MAX_STRETCHES] = [0.5, 200];

const count = (value: number): string => Math.round(value).toLocaleString('en-US');
const total = ({ time }: Yield): number => Object.values(time).reduce((sum, part) => sum + part, 0);

export const flowersPerHour = (result: Yield): number | undefined =>
  total(result) > 0 ? (3600 * result.harvested) / total(result) : undefined;

/** The row runs from left to right, as the base drove from its first station to its last, or else along y. */
function mapSection({ cycles }: Yield): Html {
  const bases = cycles.flatMap(({ base }) => (base ? [base] : []));
  const [dx, dy] = [0, 1].map((axis) => (bases.at(-1)?.[axis] ?? 0) - (bases[0]?.[axis] ?? 0));
  const heading = Math.hypot(dx, dy) > STRETCH ? Math.atan2(dy, dx) : Math.PI / 2;
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  const marks = cycles
    .flatMap(({ attempts }) => attempts.filter(({ at }) => at && isDrawable(at)))
    .map((attempt) => {
      const [x, y] = attempt.at as Point;
      return { ...attempt, along: x * cos + y * sin, across: x * sin - y * cos };
    });
  if (marks.length === 0)
    return html`<section>
      <h2>Yield map</h2>
      <p>The log holds no pick.</p>
    </section>`;

  const span = (side: 'along' | 'across'): number[] => [
    marks.reduce((low, mark) => Math.min(low, mark[side]), Infinity),
    marks.reduce((high, mark) => Math.max(high, mark[side]), -Infinity),
  ];
  const [[left, right], [top, bottom]] = [span('along'), span('across')];
  const stretch = STRETCH * Math.ceil((right - left) / STRETCH / MAX_STRETCHES || 1);
  const bars = [...groupBy(marks.filter(isHarvested), ({ along }) => Math.floor((along - left) / stretch))];
  const tallest = Math.max(1, ...bars.map(([, own]) => own.length));
  const [width, n] = [
    stretch * (Math.floor((right - left) / stretch) + 1),
    (value: number): number => +value.toFixed(3),
  ];
  const [height, margin] = [width / 10, width / 100];
  const dots = Object.entries(ENDS).map(([end, colour]) => {
    const path = marks
      .filter((mark) => mark.end === end)
      .map(({ along, across }) => `M${n(along - left)} ${n(across - top)}h0`);
    return html`<path
      class="${end}"
      stroke="${colour}"
      stroke-width="${end === 'failed' ? 8 : 4}"
      stroke-linecap="round"
      vector-effect="non-scaling-stroke"
      d="${path}"
    />`;
  });
  // prettier-ignore
  const bar = ([place, own]: (typeof bars)[number]): Html => html`<rect fill="${COLOURS.stem}" x="${n(place * stretch)}" y="${n(-margin - (height * own.length) / tallest)}" width="${n(0.94 * stretch)}" height="${n((height * own.length) / tallest)}"><title>${n(place * stretch)} m on: ${own.length}</title></rect>`;
  return html`<section id="yield" style="grid-column: 1 / -1">
    <h2>Yield map</h2>
    <svg
      role="img"
      aria-label="Each pick along the row, and the yield of each stretch"
      style="width: 100%; max-height: 70vh"
      viewBox="${[-margin, -height - 2 * margin, width + 2 * margin, height + bottom - top + 3 * margin].map(n).join(' ')}"
    >
      ${bars.map(bar)}${dots}
    </svg>
    <p>
      ${n(right - left)} m of row from above. A bar is the flowers of ${stretch} m, and the tallest is ${tallest}.
      ${Object.entries(ENDS).map(([end, colour]) => html`<b style="color: ${colour}">●</b> ${end} `)}
      ${bases.length === 0 && 'The log has no odometry, so all stops lie on top of each other.'}
    </p>
  </section>`;
}

function timeSection(result: Yield): Html {
  const rows = Object.entries(result.time).map(([use, spent]) => [
    USES[use as keyof typeof USES],
    seconds(spent),
    `${count((100 * spent) / (total(result) || 1))}%`,
  ]);
  return html`<section id="time-spent">
    <h2>Where the time went</h2>
    ${table('Time', ['On', 'Time', 'Share'], rows)}
    <p>
      Gaps of over ${BREAK / 60} minutes are breaks, and do not count. In a log of format 1, a cycle lasts from its
      first pick to its last, and all of that counts as moving.
    </p>
  </section>`;
}

function cyclesSection({ cycles }: Yield): Html {
  const rows = cycles.map(({ began, seconds: length, base, attempts }) => [
    Number.isFinite(began) ? new Date(1000 * began).toISOString().slice(0, 19).replace('T', ' ') : '–',
    base ? `${base[0].toFixed(2)}, ${base[1].toFixed(2)}` : '–',
    attempts.length,
    attempts.filter(isHarvested).length,
    seconds(length),
  ]);
  return html`<section id="cycles">
    <h2>Cycles</h2>
    ${table('Cycles', ['Began (UTC)', 'Base (m)', 'Tried', 'Harvested', 'Lasted'], rows)}
  </section>`;
}

/** A day's work, as one page that needs no other file, no script and no network. */
export function harvestHtml(result: Yield, title: string, isSimulated: boolean): string {
  const attempts = result.cycles.flatMap((cycle) => cycle.attempts);
  const ended = (wanted: PickEnd): string => `${count(attempts.filter(({ end }) => end === wanted).length)} ${wanted}`;
  const rate = flowersPerHour(result);
  return html`<!doctype html>
    <html lang="en" style="${COLOUR_VARIABLES}">
      ${headOf(`${title} – harvest`)}
      <body>
        <header>
          <div>
            <p>Harvest${isSimulated && ', on simulated arms'}</p>
            <h1><bdi>${title}</bdi></h1>
          </div>
          <dl class="figures">
            ${figure('Flowers', count(result.harvested), `${ended('picked')}, ${ended('unconfirmed')}`)}
            ${figure('An hour', rate === undefined ? '–' : count(rate), `over ${seconds(total(result))}`)}
            ${figure('Attempts', count(attempts.length), `${ended('failed')}, ${ended('interrupted')}`)}
          </dl>
        </header>
        <main>
          ${mapSection(result)}
          <div class="column">${timeSection(result)}</div>
          <div class="column">${cyclesSection(result)}</div>
        </main>
      </body>
    </html>`.source;
}
