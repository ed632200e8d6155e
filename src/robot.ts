import { MM_PER_METRE, toMillimetres, type Box, type Point } from './geometry.js';
import type { Parameters } from './parameters/index.js';
import { sectionsOf, separationOf, type ToolSection } from './tool-body.js';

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
  /** It starts above the clearance of the flower being picked, so no stroke lets it into any. The rest is nozzle. */
  readonly isHousing: boolean;
}

/** The robot in millimetres and seconds, the units of G-code and of everything inside the planner. */
export interface Robot extends Dynamics {
  readonly arms: readonly Arm[];
  /** `min_separation`, or more where the carriages or the tools are wider. */
  readonly separation: number;
  /** From the tip up, each wider than the last: a narrower one only goes where one below it has gone. */
  readonly body: readonly BodySection[];
  readonly pickTime: number;
  readonly clearanceRadius: number;
  readonly clearanceHeight: number;
  readonly dialect: Parameters['dialect'];
  readonly toolOn: readonly string[];
  readonly toolOff: readonly string[];
}

function axisLimits([x, y, z]: Point): Point | undefined {
  return x || y || z ? toMillimetres([x || Infinity, y || Infinity, z || Infinity]) : undefined;
}

function bodyOf({ tool_body: pairs, clearance_height: clearance }: Parameters): BodySection[] {
  return sectionsOf(pairs)
    .filter(({ radius }, i, all) => all.slice(0, i).every((lower) => lower.radius < radius))
    .map(({ height, radius }) => ({
      height: height * MM_PER_METRE,
      radius: radius * MM_PER_METRE,
      isHousing: height > 0 && height >= clearance,
    }));
}

export function robotOf(parameters: Parameters): Robot {
  return {
    arms: parameters.arms.map((name) => {
      const arm = parameters.arm[name];
      return {
        name,
        home: toMillimetres(arm.home),
        min: toMillimetres(arm.reach_min),
        max: toMillimetres(arm.reach_max),
        origin: toMillimetres(arm.origin),
        axisSign: arm.axis_sign,
      };
    }),
    separation: separationOf(parameters).metres * MM_PER_METRE,
    body: bodyOf(parameters),
    speed: parameters.speed * MM_PER_METRE,
    acceleration: parameters.acceleration * MM_PER_METRE,
    junctionDeviation: parameters.junction_deviation * MM_PER_METRE,
    axisSpeed: axisLimits(parameters.axis_speed),
    axisAcceleration: axisLimits(parameters.axis_acceleration),
    pickTime: parameters.pick_time,
    clearanceRadius: parameters.clearance_radius * MM_PER_METRE,
    clearanceHeight: parameters.clearance_height * MM_PER_METRE,
    dialect: parameters.dialect,
    toolOn: parameters.tool_on,
    toolOff: parameters.tool_off,
  };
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
