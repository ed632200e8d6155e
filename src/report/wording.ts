import type { Activity } from './data.js';

export const seconds = (value: number): string =>
  `${value.toLocaleString('en-US', { minimumFractionDigits: 1, maximumFractionDigits: 1 })} s`;

export function describeActivity(activity: Activity | undefined): string {
  if (!activity) return 'home';
  if (activity.kind === 'move') return 'moving';
  return activity.kind === 'pick' ? `picking point ${activity.flower}` : `waiting for ${activity.arm}`;
}
