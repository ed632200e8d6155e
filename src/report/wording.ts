import { flatDistance, MM_PER_METRE } from '../model/geometry.js';
import { SKIP_REASONS } from '../model/plan.js';
import type { Activity } from './data.js';
import type { SkippedFlower } from './scene/flowers.js';

export const EXPLANATIONS = new Map<string, string>(Object.entries(SKIP_REASONS));

export const seconds = (value: number): string =>
  `${value.toLocaleString('en-US', { minimumFractionDigits: 1, maximumFractionDigits: 1 })} s`;

export function describeBlocker({ position, blocker }: SkippedFlower): string {
  if (!blocker?.at || !position) return blocker?.what ?? '';
  const [above, aside] = [blocker.at[2] - position[2], flatDistance(blocker.at, position)].map((metres) =>
    Math.round(metres * MM_PER_METRE),
  );
  return `${blocker.what}, ${above} mm higher and ${aside} mm to the side`;
}

export function describeActivity(activity: Activity | undefined): string {
  if (!activity) return 'home';
  if (activity.kind === 'move') return 'moving';
  return activity.kind === 'pick' ? `picking point ${activity.flower}` : `waiting for ${activity.arm}`;
}
