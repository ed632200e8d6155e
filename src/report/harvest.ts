import type { PickEnd } from '../control/api.js';
import { BREAK, localTime, MAX_LISTED_CYCLES, type Yield } from '../harvest/yield.js';
import { MM_PER_METRE } from '../model/geometry.js';
import { html, type Html } from './html.js';
import { COLOURS } from './scene/palette.js';
import { chart, columnLines, rounded, rowLines, ticksUpTo, WIDTH } from './sections/chart.js';
import { table } from './sections/parts.js';
import { figure } from './sections/summary.js';
import { yieldMapSection } from './sections/yield-map.js';
import { COLOUR_VARIABLES, headOf } from './shell.js';
import { seconds } from './wording.js';

const USES: Record<keyof Yield['time'], string> = {
  picking: 'Tools picking',
  moving: 'Arms moving or waiting',
  looking: 'Looking again and planning',
  driving: 'Driving on, looking and planning',
};
const HOUR = 3600;

const count = (value: number): string => Math.round(value).toLocaleString('en-US');
const hours = (value: number): string =>
  `${(value / HOUR).toLocaleString('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 2 })} h`;
/** Work of a few minutes reads better in seconds. */
const isBrief = (result: Yield): boolean => result.seconds < HOUR / 4;
const duration = (value: number, result: Yield): string => (isBrief(result) ? seconds : hours)(value);

export const flowersPerHour = (result: Yield): number | undefined =>
  result.seconds > 0 ? (HOUR * (result.harvested - result.untimed)) / result.seconds : undefined;

function timeSection(result: Yield): Html {
  const rows = Object.entries(result.time).map(([use, spent]) => [
    USES[use as keyof typeof USES],
    duration(spent, result),
    `${count((100 * spent) / (result.seconds || 1))}%`,
  ]);
  return html`<section id="time-spent">
    <h2>Where the time went</h2>
    ${table('Time', ['On', 'Time', 'Share'], rows)}
    <p>
      Gaps of over ${BREAK / 60} minutes are breaks, and do not count. In a log of format 1, a cycle lasts from its
      first pick to its last, and all of that counts as moving.
      ${result.untimed > 0 && `${count(result.untimed)} flowers have no time: in format 1, simulated arms do not say how much faster than the clock they ran.`}
    </p>
  </section>`;
}

function driftSection(result: Yield): Html | undefined {
  if (result.drift.length === 0) return undefined;
  const millimetres = result.drift.map(({ metres }) => metres * MM_PER_METRE);
  const [unit, unitSeconds] = isBrief(result) ? ['s', 1] : ['h', HOUR];
  const [most, span, height] = [Math.max(1, ...millimetres), result.seconds / unitSeconds || 1, 120];
  const [xOf, yOf] = [(time: number) => (WIDTH * time) / span, (drift: number) => height * (1 - drift / most)];
  const line = result.drift.map((at, k) => `${rounded(xOf(at.seconds / unitSeconds))} ${rounded(yOf(millimetres[k]))}`);
  const drawing = html`${columnLines(ticksUpTo(span, 12), xOf, height, unit)} ${rowLines(ticksUpTo(most, 4), yOf, 'mm')}
    <path fill="none" stroke="${COLOURS.wild}" stroke-width="2" stroke-linecap="round" d="M${line.join(' ')}h0" />`;
  return html`<section id="drift" style="grid-column: 1 / -1">
    <h2>Camera drift</h2>
    ${chart("The camera's drift over the working time", height, drawing)}
    <p>
      How far the camera was off its calibration, over the working time: ${rounded(Math.max(...millimetres))} mm at
      most, and ${rounded(millimetres[millimetres.length - 1])} mm at the end.
    </p>
  </section>`;
}

function daysSection({ days }: Yield): Html | undefined {
  if (days.size < 2) return undefined;
  const rows = [...days].map(([date, { attempts, harvested, seconds: worked }]) => [
    date,
    count(attempts),
    count(harvested),
    hours(worked),
    worked > 0 ? count((HOUR * harvested) / worked) : '–',
  ]);
  return html`<section id="days">
    <h2>Days</h2>
    ${table('Days', ['Day', 'Attempts', 'Harvested', 'Worked', 'An hour'], rows)}
    <p>For one of them alone, use <code>safflower report --day</code>.</p>
  </section>`;
}

function cyclesSection({ cycles, cycleCount }: Yield): Html | undefined {
  if (cycleCount > MAX_LISTED_CYCLES) return undefined;
  const rows = cycles.map(({ began, seconds: length, base, attempts, harvested }) => [
    localTime(began),
    base ? `${base[0].toFixed(2)}, ${base[1].toFixed(2)}` : '–',
    attempts,
    harvested,
    length > 0 ? seconds(length) : '–',
  ]);
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return html`<section id="cycles">
    <h2>Cycles</h2>
    ${table('Cycles', [`Began (${timeZone})`, 'Base (m)', 'Attempts', 'Harvested', 'Lasted'], rows)}
  </section>`;
}

/** A day's work or a season's, as one page that needs no other file, no script and no network. */
export function harvestHtml(
  result: Yield,
  title: string,
  isSimulated = result.isSimulated,
  theme: 'dark' | 'daylight' = 'dark',
): string {
  const ended = (end: PickEnd): string => `${count(result.ends[end])} ${end}`;
  const attempts = Object.values(result.ends).reduce((sum, part) => sum + part);
  const retried = result.retries > 0 ? `, ${count(result.retries)} were retries on the spot` : '';
  const rate = flowersPerHour(result);
  const dates = [...result.days.keys()].filter((date) => /\d/.test(date)).sort();
  return html`<!doctype html>
    <html lang="en" class="${theme}" style="${COLOUR_VARIABLES}">
      ${headOf(`${title} – harvest`)}
      <body>
        <header>
          <div>
            <p>
              Harvest${dates.length > 0 && `, ${dates[0]}`}${dates.length > 1 && ` to ${dates.at(-1)}`}${isSimulated && ', on simulated arms'}
            </p>
            <h1><bdi>${title}</bdi></h1>
          </div>
          <dl class="figures">
            ${figure('Flowers', count(result.harvested), `${ended('picked')}, ${ended('unconfirmed')}`)}
            ${figure('An hour', rate === undefined ? '–' : count(rate), rate !== undefined && `over ${duration(result.seconds, result)}`)}
            ${figure('Attempts', count(attempts), `${ended('failed')}, ${ended('interrupted')}${retried}`)}
          </dl>
        </header>
        <main>
          ${yieldMapSection(result.map)} ${driftSection(result)}
          <div class="column">${timeSection(result)}</div>
          <div class="column">${daysSection(result)} ${cyclesSection(result)}</div>
        </main>
      </body>
    </html>`.source;
}
