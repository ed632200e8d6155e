import { gantryPartsProblem, SKETCH } from '../../model/gantry-parts.js';
import { choice, double, flag, integer, texts, type ValuesOf } from '../declare.js';
import { CAMERA } from './camera.js';

const SHORT = { unit: 'm', min: 0, max: 1 };

/** Read by the planner node and the command, and not by the bridge. */
export const PERCEPTION = {
  'fusion.frames': integer(
    1,
    'How many detector frames of each camera are merged for one plan. Cover a whole swing of the plants. 1 takes the points as exact.',
    {
      min: 1,
      max: 1000,
    },
  ),
  'fusion.min_share': double(0.3, 'A flower that is seen in less than this share of the frames is skipped as unsure.', {
    min: 0,
    max: 1,
  }),
  'fusion.max_error': double(
    0.01,
    'A flower is skipped as unsure if the standard error of its position is over this.',
    SHORT,
  ),
  'fusion.max_spread': double(
    0.04,
    'A flower is skipped as unsure if its detections scatter by more than this (RMS).',
    SHORT,
  ),
  'depth.clean': choice(
    ['auto', 'always', 'never'],
    'auto',
    "Whether to clean an obstacle cloud as a noisy depth image. auto cleans an organised cloud, and a long list of a camera's pixels in their order.",
  ),
  'depth.frames': integer(3, 'How many depth images of a topic are used together. At most fusion.frames count.', {
    min: 1,
    max: 30,
  }),
  'depth.remove_robot': flag(
    true,
    'Take the gantry and tools out of depth images, and treat what they hide as unknown.',
  ),
  'depth.robot_margin': double(0.03, 'A pixel this near to a part of the robot belongs to it.', SHORT),
  'depth.max_blind': double(
    0,
    'Skip a flower as hidden if the way down to it crosses a patch this wide that has no depth. 0 takes such patches as free.',
    SHORT,
  ),
  'tuft.radius': double(
    0.022,
    "The radius of a flower's own tuft, with its sway. The tuft is not taken for an obstacle.",
    SHORT,
  ),
  'tuft.height': double(0.02, "How far a flower's own tuft stands above its picking point.", SHORT),
  brush_width: double(
    0,
    'On its way down to a flower, the tool may brush foliage that is narrower than this, but no wire or stake. More takes more flowers and strikes more heads; 0 brushes nothing.',
    SHORT,
  ),
  head_radius: double(0.0125, "The radius of a head's hard part, without its tuft and bracts.", {
    ...SHORT,
    min: 0.002,
    max: 0.1,
  }),
  ...CAMERA,
};

/** Read by both nodes. */
export const GANTRY = {
  'gantry.parts': texts(
    [SKETCH],
    'The robot\'s shape as boxes, each "PART xmin ymin zmin xmax ymax zmax". It is taken out of depth images and drawn in RViz. sketch guesses it from the reach.',
    { fixed: true, problem: gantryPartsProblem },
  ),
};

/**
 * How many depth images of one topic are used together. Images older than the detector's frames may be from the last
 * station.
 */
export const depthFramesOf = (values: ValuesOf<typeof PERCEPTION>): number =>
  Math.min(values['depth.frames'], values['fusion.frames']);
