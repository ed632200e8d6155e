import { inBox } from '../model/geometry.js';
import { separationOf } from '../model/tool-body.js';
import type { Parameters } from './declarations/index.js';
import { badParameter, showValue } from './validate.js';

const ROUNDING = 1e-9;

/** Refuses a 2-D detection topic that has no depth topic to go with it. */
export function checkCameras({ detection_2d_topics: detectors, depth_topics: cameras }: Parameters): void {
  if (detectors.length > cameras.length)
    throw badParameter(
      'detection_2d_topics',
      detectors,
      `needs a topic in depth_topics = ${showValue(cameras)} for each`,
    );
}

/** Refuses a robot whose values are each valid but cannot hold together. */
export function checkRobot(parameters: Parameters): void {
  const { arms, arm } = parameters;
  const { metres: separation, cause } = separationOf(parameters);
  arms.forEach((name, index) => {
    const { home, reach_min: min, reach_max: max } = arm[name];
    if (min.some((low, axis) => low > max[axis]))
      throw badParameter(`arm.${name}.reach_min`, min, `exceeds arm.${name}.reach_max = ${showValue(max)}`);
    if (!inBox({ min, max }, home))
      throw badParameter(`arm.${name}.home`, home, `is out of its reach, ${showValue(min)} to ${showValue(max)}`);
    const before = arms[index - 1];
    if (before && home[0] - arm[before].home[0] < separation - ROUNDING)
      throw badParameter(
        `arm.${name}.home`,
        home,
        `must lie at least ${cause} beyond arm.${before}.home = ` +
          `${showValue(arm[before].home)} in x; arms are listed in order of increasing x`,
      );
  });
}

/** Refuses an input that could never confirm a pick. */
export function checkTool({ 'tool.input': input, 'tool.service': service, dialect }: Parameters): void {
  if (input && service)
    throw badParameter('tool.input', input, 'cannot go with tool.service, whose answer says how the pick went');
  if (input && dialect !== 'grbl')
    throw badParameter('tool.input', input, 'needs the grbl dialect: Marlin reports no inputs while it dwells');
}
