import type { ReportData } from '../data.js';
import { html, type Content, type Html } from '../html.js';
import { describeBlocker, EXPLANATIONS, seconds } from '../wording.js';
import { armName, coordinates, POSITION, table } from './parts.js';

const jumpTo = (time: number): Html => html`<button type="button" data-time="${time}">${seconds(time)}</button>`;

const folded = (heading: Content, count: number, body: Html, isOpen = false): Html =>
  html`<details ${isOpen && 'open'}>
    <summary>${heading} <span class="count">${count}</span></summary>
    ${body}
  </details>`;

export function skippedSection({ skipped }: ReportData): Html {
  const groups = [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const flowers = skipped.filter((flower) => flower.reason === reason);
    const hasBlockers = flowers.some(({ blocker }) => blocker);
    const rows = flowers.map((flower) => [
      flower.index,
      ...coordinates(flower.position),
      ...(hasBlockers ? [describeBlocker(flower)] : []),
    ]);
    const columns = ['Point', ...POSITION, ...(hasBlockers ? ['Blocked by'] : [])];
    const heading = html`<bdi class="reason">${reason}</bdi
      >${EXPLANATIONS.has(reason) && `: ${EXPLANATIONS.get(reason)}`}`;
    return folded(heading, rows.length, table(`Skipped as ${reason}`, columns, rows), true);
  });
  return html`<section id="skipped">
    <h2>Skipped flowers</h2>
    ${groups.length > 0 ? groups : html`<p>None.</p>`}
  </section>`;
}

export function waitsSection(data: ReportData): Html {
  const waits = data.arms
    .flatMap(({ activities }, index) =>
      activities.flatMap((each) => (each.kind === 'wait' ? [{ ...each, index }] : [])),
    )
    .sort((a, b) => b.finish - b.start - (a.finish - a.start));
  const rows = waits.map(({ index, arm, start, finish }) => [
    armName(data, index),
    armName(
      data,
      data.gantry.arms.findIndex(({ name }) => name === arm),
    ),
    jumpTo(start),
    `${(finish - start).toFixed(2)} s`,
  ]);
  return html`<section id="waits">
    <h2>Waits, longest first</h2>
    ${rows.length > 0 ? table('Waits', ['Arm', 'Waits for', 'From', 'Lasts'], rows) : html`<p>No arm waits for another.</p>`}
  </section>`;
}

export function picksSection(data: ReportData): Html {
  const lists = data.arms.map(({ flowers }, arm) => {
    const rows = flowers.map(({ order, index, position, crowded, pickedAt }) => [
      order,
      crowded ? `${index} (crowded)` : index,
      ...coordinates(position),
      jumpTo(pickedAt),
    ]);
    const list = table(`Picks of ${data.gantry.arms[arm].name}`, ['Order', 'Point', ...POSITION, 'Picked at'], rows);
    return rows.length > 0 && folded(armName(data, arm), rows.length, list);
  });
  return html`<section id="picks">
    <h2>Picking order</h2>
    ${lists.some(Boolean) ? lists : html`<p>Nothing is picked.</p>`}
  </section>`;
}
