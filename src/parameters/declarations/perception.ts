import { gantryPartsProblem, SKETCH } from '../../model/gantry-parts.js';
import { choice, double, flag, integer, texts, type ValuesOf } from '../declare.js';
import { CAMERA } from './camera.js';

const SHORT = { unit: 'm', min: 0, max: 1 };

/** Read by the planner node and the command, and not by the bridge. */
export const PERCEPTION = {
  'fusion.frames': integer(1, 'How many detector frames of each camera make one field; 1 takes the points as exact.', {
    min: 1,
    max: 1000,
  }),
  'fusion.min_share': double(0.3, 'A flower seen in a smaller share of the frames is unsure.', { min: 0, max: 1 }),
  'fusion.max_error': double(0.01, 'A flower whose position has a greater standard error is unsure.', SHORT),
  'fusion.max_spread': double(0.04, 'A flower whose detections lie further from it, as an RMS, is unsure.', SHORT),
  'depth.clean': choice(
    ['auto', 'always', 'never'],
    'auto',
    "Treat an obstacle cloud as a noisy depth image. auto does so for an organised cloud, or a long list that is a camera's pixels in their order.",
  ),
  'depth.frames': integer(3, 'How many depth images of a topic are used together, and no more than fusion.frames.', {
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
    'A flower is hidden if its stroke leads through a patch this wide that has no depth; 0 takes such patches as free.',
    SHORT,
  ),
  'tuft.radius': double(0.022, "How far in x-y a flower's own tuft reaches in a depth image, with its sway.", SHORT),
  'tuft.height': double(0.02, "How far a flower's own tuft stands above its picking point.", SHORT),
  brush_width: double(
    0,
    'A stroke may brush what a depth image shows to be narrower than this, unless it is a wire or a stake. More gives more flowers and more struck heads; 0 brushes nothing.',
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
    'The robot as boxes, for RViz and to take it out of depth images: "PART xmin ymin zmin xmax ymax zmax", or sketch.',
    { fixed: true, problem: gantryPartsProblem },
  ),
};

/** How many depth images of one topic are used together. Older ones than the detector's frames may be of another station. */
export const depthFramesOf = (values: ValuesOf<typeof PERCEPTION>): number =>
  Math.min(values['depth.frames'], values['fusion.frames']);
