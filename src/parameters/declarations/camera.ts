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
    'Which way y points in a Detection3DArray: up for an OAK camera, else down. auto works it out from the pixel boxes.',
  ),
  'detections.depth_offset': double(
    0,
    'Moves each picking point this much further from the camera than its detection.',
    {
      unit: 'm',
      min: -1,
      max: 1,
    },
  ),
  'detections.box_to_depth': point(
    [1, 0, 0],
    '[scale, column, row] for boxes from a resized image. Their pixels are scaled and then shifted to fit the depth image.',
    { problem: ([scale]) => (scale > 0 ? undefined : 'must start with a scale above 0') },
  ),
  'depth.rectified': choice(
    ['auto', 'always', 'never'],
    'auto',
    "Whether the lens distortion is already taken out of depth images. auto decides by the image's name and its CameraInfo.",
  ),
  'camera.position': point(
    [0, 0, 0],
    "The camera's position in the robot frame, from `safflower calibrate`. Zeros mean that it is not calibrated.",
    {
      unit: 'm',
      min: -100,
      max: 100,
      fixed: true,
    },
  ),
  'camera.orientation': quaternion([0, 0, 0, 1], "The camera's rotation in the robot frame.", { fixed: true }),
  'camera.depth_scale': double(1, "Multiplies the camera's depths. `safflower calibrate` finds it.", SCALE),
  'camera.depth_offset': double(0, "Is added to the camera's depths after camera.depth_scale.", {
    unit: 'm',
    min: -0.5,
    max: 0.5,
    fixed: true,
  }),
  'camera.lateral_scale': double(
    1,
    "Multiplies x and y of the camera's points, to correct a wrong focal length.",
    SCALE,
  ),
  'camera.frame': text('camera', 'The tf frame that camera.position and camera.orientation describe.', {
    fixed: true,
    problem: frameProblem,
  }),
  'camera.mount_frame': text(
    '',
    "The root frame of the camera's driver, such as camera_link. Set it if the driver publishes a parent for camera.frame.",
    { fixed: true, problem: (name) => (name ? frameProblem(name) : undefined) },
  ),
};
