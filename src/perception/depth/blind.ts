import { withHeight, type Point } from '../../model/geometry.js';
import { depthAt, project, type DepthBuffer, type Projection } from './depth-buffer.js';

/** A patch is blind if less than this share of it has a depth. Glare leaves scattered pixels. */
const LEAST_SHARE = 0.1;
const SURROUND_SHARE = 2 / 3;

function isBlindAround(buffer: DepthBuffer, { column, row, depth }: Projection, width: number): boolean {
  const reach = Math.ceil((width * buffer.focal) / depth / 2);
  let wanted = LEAST_SHARE * (2 * reach + 1) ** 2;
  for (let down = -reach; down <= reach; down++)
    for (let across = -reach; across <= reach; across++)
      if (depthAt(buffer, column + across, row + down) > 0 && --wanted <= 0) return false;
  return true;
}

/**
 * Where most of a picture's border has no depth, the pixels joined to it show the sky, a background that is out of range,
 * or corners that the sensor does not cover. They are outside the picture rather than blind, and get an infinite depth.
 */
function withSurround(buffer: DepthBuffer): DepthBuffer {
  const { width, height } = buffer;
  const depths = buffer.depths.slice();
  const border = [
    ...Array.from({ length: width }, (_, column) => [column, depths.length - 1 - column]),
    ...Array.from({ length: height }, (_, row) => [row * width, row * width + width - 1]),
  ].flat();
  const open = border.filter((at) => Number.isNaN(depths[at]));
  if (open.length < SURROUND_SHARE * border.length) return buffer;
  for (let at = open.pop(); at !== undefined; at = open.pop()) {
    if (!Number.isNaN(depths[at])) continue;
    depths[at] = Infinity;
    open.push(at - 1, at + 1, at - width, at + width);
  }
  return { ...buffer, depths };
}

/** For each picture that contains the point: whether the patch round the point is blind. */
const blindnessAt = (point: Point, width: number, buffers: readonly DepthBuffer[]): boolean[] =>
  buffers.flatMap((buffer) => {
    const pixel = project(buffer, point);
    return pixel && depthAt(buffer, pixel.column, pixel.row) !== Infinity ? [isBlindAround(buffer, pixel, width)] : [];
  });

/**
 * The flowers whose stroke from `top` crosses a patch of this width in which no camera has depth, and the flowers
 * outside every picture. A flower still counts as seen if only the upper part of its stroke leaves the picture.
 */
export function unseenAmong(
  flowers: readonly Point[],
  top: number,
  width: number,
  buffers: readonly DepthBuffer[],
): Point[] {
  const framed = buffers.map(withSurround);
  return flowers.filter((flower) => {
    for (let z = flower[2] + width / 4; z <= top; z += width / 4) {
      const blindness = blindnessAt(withHeight(flower, z), width, framed);
      if (blindness.length > 0 && blindness.every(Boolean)) return true;
    }
    return blindnessAt(flower, width, buffers).every(Boolean);
  });
}
