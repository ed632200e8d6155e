import { MM_PER_METRE, pathLength } from '../model/geometry.js';
import { picksOf, SKIP_REASONS, type Plan, type SkipReason } from '../model/plan.js';
import { counted } from '../model/text.js';
import { pathOf, type ArmTimeline, type Timeline } from '../safety/timeline.js';

const INDICES_SHOWN = 8;

const seconds = (value: number): string => `${Math.max(0, value).toFixed(1)} s`;

function pointList(indices: readonly number[]): string {
  const more = indices.length > INDICES_SHOWN ? ` and ${indices.length - INDICES_SHOWN} more` : '';
  return `point${indices.length === 1 ? '' : 's'} ${indices.slice(0, INDICES_SHOWN).join(', ')}${more}`;
}

function armRow(arm: ArmTimeline): string[] {
  const finish = arm.steps.at(-1)?.finish ?? 0;
  const busy = arm.steps.reduce((sum, step) => sum + step.seconds, 0);
  const travel = `${(pathLength(pathOf(arm)) / MM_PER_METRE).toFixed(2)} m`;
  return [arm.name, String(picksOf(arm).length), travel, seconds(finish - busy), seconds(finish)];
}

function table(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map(
    (row) => `  ${row.map((cell, k) => (k ? cell.padStart(widths[k]) : cell.padEnd(widths[k]))).join('   ')}`,
  );
}

function exceptions({ skipped, crowded = [] }: Plan): string[] {
  const lines = [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const indices = skipped.filter((each) => each.reason === reason).map(({ index }) => index);
    return `Skipped ${indices.length} as ${reason} (${SKIP_REASONS[reason as SkipReason]}): ${pointList(indices)}`;
  });
  if (crowded.length) lines.push(`Picks ${crowded.length} crowded (${SKIP_REASONS.crowded}): ${pointList(crowded)}`);
  return lines;
}

/** A few lines on what a plan does. Points are counted from 0, as in plan.json. */
export function summaryOf(plan: Plan, timeline: Timeline): string {
  const picks = plan.arms.flatMap(picksOf).length;
  const total = picks + plan.skipped.length;
  if (total === 0) return 'The field has no points, so the plan is empty.';
  if (picks === 0) return [`No flower of ${total} can be picked.`, ...exceptions(plan)].join('\n');
  const bound = plan.lower_bound ? `; lower bound ${seconds(Math.floor(plan.lower_bound * 10) / 10)}` : '';
  return [
    `Picks ${picks.toLocaleString('en-US')} of ${counted(total, 'flower')} in ${seconds(plan.cycle_time)} (solver ${plan.solver}${bound})`,
    ...table([['arm', 'picks', 'travel', 'waits', 'home at'], ...timeline.arms.map(armRow)]),
    ...exceptions(plan),
  ].join('\n');
}
