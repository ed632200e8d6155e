import type { Activity, ArmData, ReportData } from '../data.js';
import { html, type Html } from '../html.js';
import { describeActivity, seconds } from '../wording.js';
import { armName } from './parts.js';

const KINDS = { move: 'moving', pick: 'picking', wait: 'waiting' } as const satisfies Record<Activity['kind'], string>;
const SPEEDS = [1, 5, 20, 100];
const TICK_STEPS = [0.1, 0.2, 0.5, 1, 2, 5];

function bars({ activities }: ArmData, cycleTime: number): Html {
  const shapes = Object.keys(KINDS).map((kind) => {
    const outline = activities
      .filter((activity) => activity.kind === kind)
      .map(({ start, finish }) => `M${start} 0H${finish}V1H${start}Z`);
    return html`<path class="${kind}" d="${outline}" />`;
  });
  return html`<svg viewBox="0 0 ${cycleTime || 1} 1" preserveAspectRatio="none" aria-hidden="true">${shapes}</svg>`;
}

function ticks(cycleTime: number): Html[] {
  if (cycleTime === 0) return [];
  const decade = 10 ** Math.floor(Math.log10(cycleTime));
  const step = decade * (TICK_STEPS.find((factor) => cycleTime / (decade * factor) <= 8) ?? 10);
  return Array.from({ length: Math.floor((cycleTime * 0.96) / step) + 1 }, (_, i) => {
    const time = +(i * step).toPrecision(6);
    return html`<span style="left: ${((100 * time) / cycleTime).toFixed(2)}%">${time}${i === 0 && ' s'}</span>`;
  });
}

/** The controls are disabled until the page's script takes them over. */
export function timelineSection(data: ReportData): Html {
  const { cycleTime, arms, gantry } = data;
  const speed = SPEEDS.find((factor) => cycleTime / factor <= 90) ?? SPEEDS.at(-1);
  const options = SPEEDS.map(
    (factor) => html`<option value="${factor}" ${factor === speed && 'selected'}>${factor}×</option>`,
  );
  const rows = arms.map(
    (arm, index) =>
      html`<div class="row" style="--colour: ${gantry.arms[index].colour}">
        ${armName(data, index)}
        <div class="track">${bars(arm, cycleTime)}</div>
        <span class="doing">${describeActivity(arm.activities[0])}</span>
        <span class="done">0/${arm.flowers.length}</span>
      </div>`,
  );
  return html`<section id="timeline" aria-label="Timeline">
    <div class="row transport">
      <button type="button" id="play" disabled>Play</button>
      <input
        type="range"
        id="time"
        aria-label="Time"
        min="0"
        max="${cycleTime}"
        step="any"
        value="0"
        autocomplete="off"
        disabled
      />
      <span id="clock">${seconds(0)}</span>
      <select id="speed" aria-label="Playback speed" disabled>
        ${options}
      </select>
    </div>
    ${rows}
    <div class="row scale">
      <div class="ticks" aria-hidden="true">${ticks(cycleTime)}</div>
      <ul class="legend">
        ${Object.entries(KINDS).map(([kind, name]) => html`<li class="${kind}">${name}</li>`)}
      </ul>
    </div>
  </section>`;
}
