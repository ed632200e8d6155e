import { enclosingBox, MM_PER_METRE, toMillimetres, type Box, type Point } from '../model/geometry.js';
import type { BodySection, Robot } from '../model/robot.js';
import { sectionsOf, separationOf } from '../model/tool-body.js';
import type { Parameters } from './index.js';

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

/** The box round all arms' reaches, in metres. */
export const wholeReachOf = ({ arms, arm }: Parameters): Box =>
  enclosingBox(arms.map((name) => ({ min: arm[name].reach_min, max: arm[name].reach_max })));

/**
 * The robot that the parameters describe, in millimetres.
 *
 * @throws Nothing, for parameters from resolveParameters.
 * @example
 * const robot = robotOf(resolveParameters({ speed: 0.08 }));
 * [robot.speed, robot.arms[0].home]; // => [80, [0, 600, 1000]]
 */
export function robotOf(parameters: Parameters): Robot & Required<Pick<Robot, 'body'>> {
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
    stepsPerMm: parameters.steps_per_mm.some(Boolean) ? parameters.steps_per_mm : undefined,
    pickTime: parameters.pick_time,
    clearanceRadius: parameters.clearance_radius * MM_PER_METRE,
    clearanceHeight: parameters.clearance_height * MM_PER_METRE,
    dialect: parameters.dialect,
    toolOn: parameters.tool_on,
    toolOff: parameters.tool_off,
  };
}
