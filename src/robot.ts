import { MM_PER_METRE, toMillimetres, type Box, type Point } from './geometry.js';
import type { Parameters } from './parameters/index.js';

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

/** The robot in millimetres and seconds, the units of G-code and of everything inside the planner. */
export interface Robot extends Dynamics {
  readonly arms: readonly Arm[];
  readonly separation: number;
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
    separation: parameters.min_separation * MM_PER_METRE,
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
