import { choice, double, point, quaternion, text, texts } from '../declare.js';
import { frameProblem } from './robot.js';

const SCALE = { min: 0.5, max: 2, fixed: true };

/** How to read a detector's output, and where its camera stands. */
export const CAMERA = {
  'detections.classes': texts(['*'], 'The class_id values of ripe flowers; * is any. Other classes are obstacles.', {
    problem: (classes) => (classes.length > 0 ? undefined : 'must list at least one class, or *'),
  }),
  'detections.min_score': double(0.5, 'A detection with a lower score is an obstacle.', { min: 0, max: 1e12 }),
  'detections.y_axis': choice(
    ['auto', 'down', 'up'],
    'auto',
    "Which way y points in a Detection3DArray. An OAK's points up, against its optical frame; auto tells by the pixel boxes.",
  ),
  'detections.depth_offset': double(
    0,
    "How much further along the camera's ray the picking point lies than a detection.",
    {
      unit: 'm',
      min: -1,
      max: 1,
    },
  ),
  'detections.box_to_depth': point(
    [1, 0, 0],
    "[scale, column, row]: a Detection2DArray's pixels are multiplied by the scale and then shifted, to give the depth image's.",
    { problem: ([scale]) => (scale > 0 ? undefined : 'must start with a scale above 0') },
  ),
  'depth.rectified': choice(
    ['auto', 'always', 'never'],
    'auto',
    "Whether depth images are free of their CameraInfo's distortion already. auto goes by the image's name and the CameraInfo.",
  ),
  'camera.position': point(
    [0, 0, 0],
    "The camera's place in the robot frame, from `safflower calibrate`; zeros mean none.",
    {
      unit: 'm',
      min: -100,
      max: 100,
      fixed: true,
    },
  ),
  'camera.orientation': quaternion([0, 0, 0, 1], "The camera's rotation in the robot frame.", { fixed: true }),
  'camera.depth_scale': double(1, "From `safflower calibrate`: this camera's depths are multiplied by it.", SCALE),
  'camera.depth_offset': double(0, 'And this is then added to them.', { unit: 'm', min: -0.5, max: 0.5, fixed: true }),
  'camera.lateral_scale': double(1, 'And x and y are then multiplied by this, for a wrong focal length.', SCALE),
  'camera.frame': text('camera', 'The frame that this pose is of.', { fixed: true, problem: frameProblem }),
  'camera.mount_frame': text(
    '',
    "Where the camera's driver gives camera.frame a parent: the root of the driver's frames, which is then placed instead.",
    { fixed: true, problem: (name) => (name ? frameProblem(name) : undefined) },
  ),
};
