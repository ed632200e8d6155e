import { CAMERA } from '../../src/simulation/camera.js';
import type { Point } from '../../src/model/geometry.js';

// Messages as drivers fill them in, for a camera whose optical frame is "optical".

const { width, height, focal } = CAMERA;
const header = { frame_id: 'optical' };
const ZERO = { x: 0, y: 0, z: 0 };

const pixelOf = ([x, y, z]: Point) => ({ x: width / 2 + (focal * x) / z, y: height / 2 + (focal * y) / z });
export const result = (class_id: string, score: number, position = ZERO) => ({
  hypothesis: { class_id, score },
  pose: { pose: { position } },
});

/** As depthai-ros: metres in the result's pose with y up, and pixels in the box. */
export const oakDetection = (seen: Point, label = '0', score = 0.9) => ({
  results: [result(label, score, { x: seen[0], y: -seen[1], z: seen[2] })],
  bbox: { center: { position: { ...pixelOf(seen), z: 0 } }, size: { x: 9, y: 9, z: 0.01 } },
});

/** As Isaac ROS: pixels only. */
export const boxDetection = (seen: Point, label = '0', score = 0.9) => ({
  results: [result(label, score)],
  bbox: { center: { position: pixelOf(seen) }, size_x: (focal * 0.022) / seen[2], size_y: (focal * 0.022) / seen[2] },
});

export const cameraInfo = (changes = {}) => ({
  header,
  width,
  height,
  k: [focal, 0, width / 2, 0, focal, height / 2, 0, 0, 1],
  p: Array(12).fill(0),
  binning_x: 0,
  binning_y: 0,
  roi: { x_offset: 0, y_offset: 0, height: 0, width: 0 },
  ...changes,
});

export function depthImage(depths: Float32Array, encoding = '16UC1', changes = {}) {
  const pixels = encoding === '32FC1' ? depths : new Uint16Array(depths.map((depth) => Math.round(depth * 1000)));
  const step = width * pixels.BYTES_PER_ELEMENT;
  return { header, width, height, encoding, is_bigendian: 0, step, data: Buffer.from(pixels.buffer), ...changes };
}
