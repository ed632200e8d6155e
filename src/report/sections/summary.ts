import { pathLength, snapped, type Point } from '../../model/geometry.js';
import type { Plan } from '../../model/plan.js';
import { sectionsOf, separationOf, widestRadius } from '../../model/tool-body.js';
import type { Parameters } from '../../parameters/index.js';
import type { Activity, ArmData, ReportData } from '../data.js';
import { html, type Content, type Html } from '../html.js';
import { seconds } from '../wording.js';
import { armName, table } from './parts.js';

const timeSpent = ({ activities }: ArmData, kind: Activity['kind']): number =>
  activities.reduce((sum, activity) => sum + (activity.kind === kind ? activity.finish - activity.start : 0), 0);

export const figure = (name: string, value: string, note: Content): Html =>
  html`<div>
    <dt>${name}</dt>
    <dd class="value">${value}</dd>
    <dd>${note}</dd>
  </div>`;

export function headline(plan: Plan, { arms, skipped, cycleTime }: ReportData): Html {
  const flowers = arms.flatMap((arm) => arm.flowers);
  const total = flowers.length + skipped.length;
  if (total === 0) return html`<p class="notice">The field has no points, so the plan is empty.</p>`;
  const count = (value: number): string => value.toLocaleString('en-US');
  const crowded = flowers.filter((flower) => flower.crowded).length;
  const left = skipped.length > 0 ? html`<a href="#skipped">${count(skipped.length)} skipped</a>` : 'none skipped';
  const picks = figure('Picks', `${count(flowers.length)} of ${count(total)}`, [
    left,
    crowded > 0 && `, ${count(crowded)} crowded`,
  ]);
  if (flowers.length === 0) return html`<dl class="figures">${picks}</dl>`;
  const waiting = arms.reduce((sum, arm) => sum + timeSpent(arm, 'wait'), 0);
  const bound = plan.lower_bound ? `lower bound ${seconds(Math.floor(plan.lower_bound * 10) / 10)}` : '';
  const share = (100 * waiting) / (cycleTime * arms.length || 1);
  return html`<dl class="figures">
    ${figure('Cycle', seconds(cycleTime), bound)} ${picks}
    ${cycleTime > 0 && figure('Each flower', `${(cycleTime / flowers.length).toFixed(2)} s`, `${count(Math.round((3600 * flowers.length) / cycleTime))} an hour`)}
    ${figure('Waiting', seconds(waiting), `${share.toFixed(1)}% of arm time`)}
  </dl>`;
}

export function armsSection(data: ReportData): Html {
  const rows = data.arms.map((arm, index) => [
    armName(data, index),
    arm.flowers.length,
    `${pathLength(arm.path).toFixed(2)} m`,
    ...(['move', 'pick', 'wait'] as const).map((kind) => seconds(timeSpent(arm, kind))),
    seconds(arm.activities.at(-1)?.finish ?? 0),
  ]);
  return html`<section id="arms">
    <h2>Arms</h2>
    ${table('Arms', ['Arm', 'Picks', 'Travel', 'Moving', 'Picking', 'Waiting', 'Home at'], rows)}
  </section>`;
}

/** Sentences on the optional settings that are in use: limits per axis, the tool's body and the carriage's width. */
function gantryNotes({ axis_speed, axis_acceleration, tool_body, carriage_width }: Parameters): string[] {
  const limits = (name: string, values: Point, unit: string): string[] => {
    const set = values.flatMap((value, axis) => (value ? [`${'xyz'[axis]} ${value}`] : []));
    return set.length > 0 ? [`${name} ${set.join(', ')} ${unit}. `] : [];
  };
  const sections = sectionsOf(tool_body).map(({ height, radius }) => `${radius} m from ${height} m`);
  return [
    ...limits('Axis speeds', axis_speed, 'm/s'),
    ...limits('Axis accelerations', axis_acceleration, 'm/s²'),
    ...(widestRadius(tool_body) > 0 ? [`Tool radius ${sections.join(', ')} above its tip. `] : []),
    ...(carriage_width > 0 ? [`Carriages ${carriage_width} m wide. `] : []),
  ];
}

export function settingsLine(plan: Plan, parameters: Parameters): Html {
  const { speed, acceleration, pick_time, frame_id } = parameters;
  const separation = snapped(separationOf(parameters).metres);
  return html`<p>
    ${plan.solver && `Solver ${plan.solver}. `}Speed ${speed} m/s, acceleration ${acceleration} m/s², pick time
    ${pick_time} s, separation ${separation} m. ${gantryNotes(parameters)}Positions are in ${frame_id}, and points are
    counted from 0, as in plan.json. The frame round the arms is a sketch.
  </p>`;
}
