import type { Point } from '../model/geometry.js';
import type { Column } from '../model/plan.js';
import type { PlannedFlower, SkippedFlower } from './scene/flowers.js';
import type { Gantry } from './scene/gantry.js';

export const VIEWPOINTS = ['Corner', 'Front', 'Side', 'Top'] as const;
export const LAYERS = ['Robot', 'Paths', 'Order', 'Reach', 'Obstacles'] as const;
export type Viewpoint = (typeof VIEWPOINTS)[number];
export type Layer = (typeof LAYERS)[number];

// What the page's script is told, in metres and in seconds from the start of the cycle.

export type Activity = { readonly start: number; readonly finish: number } & (
  | { readonly kind: 'move' }
  | { readonly kind: 'pick'; readonly flower: number }
  | { readonly kind: 'wait'; readonly arm: string }
);

export interface TimedFlower extends PlannedFlower {
  readonly pickedAt: number;
}

export interface ArmData {
  /** The tool is at path[i] at times[i]. */
  readonly times: readonly number[];
  readonly path: readonly Point[];
  /** One after the other, until the arm is home. */
  readonly activities: readonly Activity[];
  readonly flowers: readonly TimedFlower[];
}

export interface ReportData {
  readonly cycleTime: number;
  readonly gantry: Gantry;
  readonly headSize: number;
  /** In the order of gantry.arms. */
  readonly arms: readonly ArmData[];
  readonly skipped: readonly SkippedFlower[];
  readonly obstacles: readonly Column[];
}
