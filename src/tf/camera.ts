import { correctorOf, type DepthCorrection, type PlacedCorrection } from '../model/depth-correction.js';
import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import { transformPoint, type Transform } from '../model/rigid-transform.js';
import { pointAt, type Cloud } from '../model/sensing.js';
import type { Parameters } from '../parameters/index.js';
import type { Stamp, TransformBuffer } from './buffer.js';
import { cameraPose } from './robot-frames.js';

// The calibrated camera, as the parameters give it.

export function requiredCameraPose(parameters: Parameters): Transform {
  const pose = cameraPose(parameters);
  if (pose) return pose;
  throw new InputError(
    "points in the camera's frame need camera.position and camera.orientation; add --config with the file that `safflower calibrate` wrote",
  );
}

function depthCorrectionOf(parameters: Parameters): DepthCorrection | undefined {
  const { 'camera.depth_scale': scale, 'camera.depth_offset': offset, 'camera.lateral_scale': lateral } = parameters;
  return scale === 1 && offset === 0 && lateral === 1 ? undefined : { scale, offset, lateral };
}

/** The depth correction for the calibrated camera at `pose`, or undefined if it needs none. */
export function correctionAt(pose: Transform | undefined, parameters: Parameters): PlacedCorrection | undefined {
  const correction = depthCorrectionOf(parameters);
  return pose && correction && { ...correction, pose };
}

/** The depth correction for a message, if its frame is the calibrated camera's or another of that driver's frames. */
export function correctionFor(
  { frame_id, stamp }: { frame_id: string; stamp: Stamp },
  transforms: TransformBuffer,
  parameters: Parameters,
): PlacedCorrection | undefined {
  const { 'camera.frame': camera, 'camera.mount_frame': mount } = parameters;
  const isOurs = (): boolean => [camera, mount].some((root) => root && transforms.isWithin(frame_id, root));
  if (!depthCorrectionOf(parameters) || !isOurs()) return undefined;
  return correctionAt(transforms.lookup(parameters.frame_id, camera, stamp), parameters);
}

/**
 * Takes a point or a cloud, as the calibrated camera measured it, to the robot frame, and corrects its depth.
 *
 * @throws {InputError} If the parameters hold no pose of a camera.
 * @example
 * const camera = { position: [0.5, 0.5, 2], orientation: [1, 0, 0, 0], depth_scale: 0.75, depth_offset: -0.5 };
 * fromCamera([0.5, 0.5, 2], resolveParameters({ camera })); // => [0.75, 0.25, 1]
 */
export function fromCamera(point: Point, parameters: Parameters): Point;
export function fromCamera(cloud: Cloud, parameters: Parameters): Cloud;
export function fromCamera(seen: Point | Cloud, parameters: Parameters): Point | Cloud {
  const pose = requiredCameraPose(parameters);
  const xyz = Float64Array.from('xyz' in seen ? seen.xyz : seen);
  for (let index = 0; 3 * index < xyz.length; index++) xyz.set(transformPoint(pose, pointAt(xyz, index)), 3 * index);
  correctorOf(correctionAt(pose, parameters))(xyz);
  return 'xyz' in seen ? { ...seen, xyz, viewpoint: pose.translation } : pointAt(xyz, 0);
}
