import { InputError } from '../model/errors.js';
import { distance, ORIGIN, scaled, type Point } from '../model/geometry.js';
import type { Parameters } from '../parameters/index.js';
import { depthInBox } from './capture/box-depth.js';
import type { DepthImage } from './depth-image.js';

export const DETECTIONS_3D = 'vision_msgs/Detection3DArray';
export const DETECTIONS_2D = 'vision_msgs/Detection2DArray';

interface DetectionVector {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

interface Scored {
  readonly hypothesis: { readonly class_id: string; readonly score: number };
}

interface DetectionResult extends Scored {
  readonly pose: { readonly pose: { readonly position: DetectionVector } };
}

export interface Detection3DArray {
  readonly detections: readonly {
    results: readonly DetectionResult[];
    bbox: { center: { position: DetectionVector } };
  }[];
}

export interface Detection2DArray {
  readonly detections: readonly {
    results: readonly Scored[];
    bbox: { center: { position: Omit<DetectionVector, 'z'> }; size_x: number; size_y: number };
  }[];
}

/** In the camera's frame. `at` is NaN where the camera had no depth. */
export interface Detected {
  readonly at: Point;
  readonly isRipe: boolean;
}

export type YAxis = 'up' | 'down';

const NOWHERE: Point = [NaN, NaN, NaN];
/** In pixels: the plausible focal lengths, and the least spread of box rows from which one can be estimated. */
const [LEAST_FOCAL, GREATEST_FOCAL, LEAST_SPAN] = [30, 30_000, 5];

const bestOf = <T extends Scored>(results: readonly T[]): T | undefined =>
  results.toSorted((a, b) => b.hypothesis.score - a.hypothesis.score)[0];

function isRipe(result: Scored | undefined, parameters: Parameters): boolean {
  const classes = parameters['detections.classes'];
  if (!result) return classes.includes('*');
  const { class_id: name, score } = result.hypothesis;
  // Scores pass through float32 in the detector.
  const least = parameters['detections.min_score'];
  return (classes.includes('*') || classes.includes(name)) && score >= Math.min(least, Math.fround(least));
}

function movedAlongRay(at: Point, { 'detections.depth_offset': offset }: Parameters): Point {
  return offset ? scaled(at, 1 + offset / distance(at, ORIGIN)) : at;
}

/**
 * Which way y points, if the message shows it. An OAK's positions have y up although their frame is an optical one
 * (depthai-ros issue 333), while the rows of its pixel boxes count downwards.
 */
export function yAxisOf({ detections }: Detection3DArray): YAxis | undefined {
  const pairs = detections.flatMap(({ results, bbox: { center } }) => {
    const at = bestOf(results)?.pose.pose.position;
    return at && at.z > 0 && center.position.z === 0 ? [[at.y / at.z, center.position.y]] : [];
  });
  const mean = (of: (pair: number[]) => number): number =>
    pairs.reduce((sum, pair) => sum + of(pair), 0) / pairs.length;
  const [slant, row] = [mean(([y]) => y), mean(([, v]) => v)];
  const [ofSlants, ofRows] = [mean(([y]) => (y - slant) ** 2), mean(([, v]) => (v - row) ** 2)];
  const ofBoth = mean(([y, v]) => (y - slant) * (v - row));
  const focal = Math.abs(ofBoth / ofSlants);
  const isLine = ofRows > LEAST_SPAN ** 2 && ofBoth ** 2 > 0.9 * ofSlants * ofRows;
  return isLine && focal > LEAST_FOCAL && focal < GREATEST_FOCAL ? (ofBoth < 0 ? 'up' : 'down') : undefined;
}

/**
 * depthai-ros puts the position in the result's pose and pixels in the box; others leave the pose empty and put metres
 * in the box. `shown` is what `yAxisOf` last made of this topic.
 */
export function detectedIn3D({ detections }: Detection3DArray, parameters: Parameters, shown?: YAxis): Detected[] {
  const stated = parameters['detections.y_axis'];
  const sign = (stated === 'auto' ? shown : stated) === 'up' ? -1 : 1;
  return detections.map(({ results, bbox: { center } }) => {
    const best = bestOf(results);
    const pose = best?.pose.pose.position;
    const given = pose && (pose.x || pose.y || pose.z) ? pose : center.position.z !== 0 && center.position;
    const at = given ? movedAlongRay([given.x, sign * given.y, given.z], parameters) : NOWHERE;
    return { at, isRipe: isRipe(best, parameters) };
  });
}

/** Places each box by the depth image that is aligned with it. */
export function detectedIn2D({ detections }: Detection2DArray, image: DepthImage, parameters: Parameters): Detected[] {
  const [scale, left, top] = parameters['detections.box_to_depth'];
  return detections.map(({ results, bbox: { center, size_x, size_y } }) => {
    const [column, row] = [center.position.x * scale + left, center.position.y * scale + top];
    const [width, height] = [size_x * scale, size_y * scale];
    const ripe = isRipe(bestOf(results), parameters);
    if (!Number.isFinite(column + row + width + height)) return { at: NOWHERE, isRipe: ripe };
    if (!(
      column + width / 2 >= 0 &&
      column - width / 2 <= image.width &&
      row + height / 2 >= 0 &&
      row - height / 2 <= image.height
    ))
      throw new InputError(
        `a box at (${column.toFixed(0)}, ${row.toFixed(0)}) lies outside the ${image.width} x ${image.height} depth image; ` +
          'align the depth with the detector, or set detections.box_to_depth',
      );
    const at = image.pointAt(column, row, depthInBox(image, column, row, width, height));
    return { at: movedAlongRay(at, parameters), isRipe: ripe };
  });
}
