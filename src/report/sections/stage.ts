import { LAYERS, VIEWPOINTS, type ReportData } from '../data.js';
import { html, type Html } from '../html.js';
import { mapOf } from './map.js';

export const legendOf = (toPick: string, hasObstacles = false): Html =>
  html`<ul class="legend flowers" aria-label="Key">
    <li class="waiting">${toPick}</li>
    <li class="picked">picked</li>
    <li class="crowded">crowded</li>
    <li class="skipped">skipped</li>
    ${hasObstacles && html`<li class="obstacle">obstacle</li>`}
  </ul>`;

/** Shows only the map until the page's script adds the 3-D view. The map then stays beside it if there is room. */
export function stageSection(data: ReportData): Html {
  const { min, max } = data.gantry.bounds;
  const isLong = max[0] - min[0] > 1.6 * (max[1] - min[1]);
  const layers = LAYERS.filter((layer) => layer !== 'Obstacles' || data.obstacles.length > 0);
  return html`<section id="stage" aria-label="View of the plan">
    <div class="toolbar" id="view-controls" hidden>
      <div role="group" aria-label="Viewpoint">
        ${VIEWPOINTS.map((name) => html`<button type="button" data-viewpoint="${name}">${name}</button>`)}
      </div>
      <div role="group" aria-label="Show">
        ${layers.map((name) => html`<label><input type="checkbox" data-layer="${name}" checked />${name}</label>`)}
      </div>
    </div>
    <div id="view" style="--arms: ${data.arms.length}" class="${isLong && 'is-long'}">
      <div id="space"></div>
      ${mapOf(data)}
    </div>
    <div class="toolbar">
      ${legendOf("to pick, in its arm's colour", data.obstacles.length > 0)}
      <p id="view-note">The plan from above. The 3-D view and the time slider need JavaScript.</p>
    </div>
  </section>`;
}
