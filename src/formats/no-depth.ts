import type { Parameters } from '../parameters/index.js';
import { frameName } from '../tf/buffer.js';

// Cameras give 0, 0, 0 for a point with no depth. In a frame that is not a camera's, it is an ordinary point.

/** Whether a frame is the calibrated camera's, or is named as cameras' frames are. */
export function isCameraFrame(frame: string, parameters: Parameters): boolean {
  const is = (other: string): boolean => frameName(other) === frameName(frame);
  if (frame === '' || is(parameters.frame_id)) return false;
  return is(parameters['camera.frame']) || /cam|optical|depth/i.test(frame);
}

/** For a point in a camera's frame. */
export const lacksDepth = (x: number, y: number, z: number): boolean => x === 0 && y === 0 && z === 0;
