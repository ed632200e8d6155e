import { createHash } from 'node:crypto';
import type { Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import type { Evidence } from '../perception/perceive.js';
import type { Timeline } from '../safety/timeline.js';
import { reportData } from './collect.js';
import { html, Html, jsonElement } from './html.js';
import { picksSection, skippedSection, waitsSection } from './sections/lists.js';
import { perceptionSection } from './sections/perception.js';
import { stageSection } from './sections/stage.js';
import { armsSection, headline, settingsLine } from './sections/summary.js';
import { timelineSection } from './sections/timeline.js';
import { bundled, COLOUR_VARIABLES, headOf } from './shell.js';

/** One page that needs no other file and no network. The title, such as the field's file name, is shown as text. */
export function reportHtml(
  plan: Plan,
  parameters: Parameters,
  title: string,
  evidence?: Evidence,
  timeline?: Timeline,
): string {
  const data = reportData(plan, parameters, timeline);
  const script = bundled('js');
  const hash = createHash('sha256').update(script).digest('base64');
  return html`<!doctype html>
    <html lang="en" style="${COLOUR_VARIABLES}">
      ${headOf(`${title} – picking plan`, hash)}
      <body>
        <header>
          <div>
            <p>Picking plan</p>
            <h1><bdi>${title}</bdi></h1>
          </div>
          ${headline(plan, data)}
        </header>
        <main>
          <div class="player">${stageSection(data)} ${timelineSection(data)}</div>
          <div class="column">${armsSection(data)} ${waitsSection(data)}</div>
          <div class="column">${skippedSection(data)} ${picksSection(data)}</div>
          ${evidence && perceptionSection(data, evidence)}
        </main>
        <footer>${settingsLine(plan, parameters)}</footer>
        ${jsonElement('report-data', data)} ${new Html(`<script>${script}</script>`)}
      </body>
    </html>`.source;
}
