import type { Point } from '../../model/geometry.js';
import type { ReportData } from '../data.js';
import { html, type Content, type Html } from '../html.js';

export const POSITION = ['x (m)', 'y (m)', 'z (m)'];

export const coordinates = (position: Point | null): string[] =>
  position?.map((value) => (Math.abs(value) < 1e6 ? value.toFixed(3) : value.toExponential(2))) ?? ['–', '–', '–'];

export function armName({ gantry }: ReportData, arm: number): Html {
  const { name, colour } = gantry.arms[arm];
  return html`<span class="arm" style="--colour: ${colour}" title="${name}">${name}</span>`;
}

/** A table in a scrolling box that can take the keyboard's focus. */
export function table(label: string, heads: readonly string[], rows: readonly (readonly Content[])[]): Html {
  const cell = (content: Content): Html => html`<td>${content}</td>`;
  // prettier-ignore
  return html`<div class="table" tabindex="0" role="region" aria-label="${label}"><table>
    <thead><tr>${heads.map((head) => html`<th scope="col">${head}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody>
  </table></div>`;
}
