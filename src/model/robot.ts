import type { Box, Point } from './geometry.js';
import type { ToolSection } from './tool-body.js';

export interface Arm extends Box {
  readonly name: string;
  readonly home: Point;
  readonly origin: Point;
  readonly axisSign: Point;
}

export interface Dynamics {
  readonly speed: number;
  readonly acceleration: number;
  readonly junctionDeviation: number;
  /** Each axis's own limit, or Infinity. Missing where no axis has one. */
  readonly axisSpeed?: Point;
  readonly axisAcceleration?: Point;
}

export interface BodySection extends ToolSection {
  /**
   * A housing starts at least `clearance_height` above the tip, and must keep the full clearances even on a stroke.
   * Lower sections are the nozzle.
   */
  readonly isHousing: boolean;
}

/** A tool with no width. */
export const BARE_TIP: readonly BodySection[] = [{ height: 0, radius: 0, isHousing: false }];

/** The robot in millimetres and seconds, the units of G-code and of everything inside the planner. */
export interface Robot extends Dynamics {
  readonly arms: readonly Arm[];
  /** `min_separation`, or more where the carriages or the tools are wider. */
  readonly separation: number;
  /** From the tip up, each wider than the last, as a narrower one adds nothing. The default is BARE_TIP. */
  readonly body?: readonly BodySection[];
  /** Motor steps to the millimetre, or 0 for an axis on which that is not known. Missing where it is on none. */
  readonly stepsPerMm?: Point;
  readonly pickTime: number;
  readonly clearanceRadius: number;
  readonly clearanceHeight: number;
  readonly dialect: 'grbl' | 'marlin';
  readonly toolOn: readonly string[];
  readonly toolOff: readonly string[];
}

export const toControllerFrame = ({ origin, axisSign }: Arm, p: Point): Point => [
  (p[0] - origin[0]) * axisSign[0],
  (p[1] - origin[1]) * axisSign[1],
  (p[2] - origin[2]) * axisSign[2],
];

export const toRobotFrame = ({ origin, axisSign }: Arm, p: Point): Point => [
  p[0] * axisSign[0] + origin[0],
  p[1] * axisSign[1] + origin[1],
  p[2] * axisSign[2] + origin[2],
];

/** Throws if two neighbours stand closer than the separation, less `tolerance`, as no way home is safe from there. */
export function requireArmsApart({ arms, separation }: Robot, positions: readonly Point[], tolerance: number): void {
  for (let index = 1; index < arms.length; index++) {
    const gap = positions[index][0] - positions[index - 1][0];
    if (gap < separation - tolerance)
      throw new Error(
        `${arms[index - 1].name} and ${arms[index].name} stand only ${gap.toFixed(1)} mm apart in x. Check each origin and axis_sign`,
      );
  }
}
