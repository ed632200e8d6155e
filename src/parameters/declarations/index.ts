import type { ValuesOf } from '../declare.js';
import { ARM_CONTROL, CONTROL } from './control.js';
import { PAPER } from './paper.js';
import { GANTRY, PERCEPTION } from './perception.js';
import { PLANNING } from './planning.js';
import { ARM_GEOMETRY, ROBOT } from './robot.js';
import { ROS } from './ros.js';
import { BASE, ROW } from './row.js';

export const DECLARATIONS = {
  ...ROBOT,
  ...GANTRY,
  ...PERCEPTION,
  ...PLANNING,
  ...PAPER,
  ...CONTROL,
  ...ROS,
  ...BASE,
  ...ROW,
};
export const ARM_DECLARATIONS = { ...ARM_GEOMETRY, ...ARM_CONTROL };

export type ArmParameters = ValuesOf<typeof ARM_DECLARATIONS>;

/** Checked values under their ROS names, in metres and seconds. Plain data, so it can cross to a worker. */
export type Parameters = ValuesOf<typeof DECLARATIONS> & { readonly arm: Readonly<Record<string, ArmParameters>> };
