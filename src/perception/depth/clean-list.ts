import { distance } from '../../model/geometry.js';
import { pointAt, PointList } from '../../model/sensing.js';
import { median } from '../../model/statistics.js';
import { PointGrid } from '../point-grid.js';
import type { Sorter } from './sorter.js';

/** In metres: the least and the greatest radius in which a point must have a neighbour, or be taken for speckle. */
const [LEAST_GAP, GREATEST_GAP] = [0.025, 0.2];
/** A lone point is this many times further from the rest than is usual in its cloud. */
const GAP_FACTOR = 5;
const SAMPLES = 100;

function usualGap(xyz: Float64Array, grid: PointGrid): number {
  const count = xyz.length / 3;
  const gaps: number[] = [];
  for (let index = 0; index < count; index += Math.ceil(count / SAMPLES)) {
    const point = pointAt(xyz, index);
    const gapsWithin = (radius: number): number[] =>
      grid.within(point[0], point[1], radius).flatMap((other) => distance(point, pointAt(xyz, other)) || []);
    const near = gapsWithin(LEAST_GAP / GAP_FACTOR);
    gaps.push((near.length ? near : gapsWithin(GREATEST_GAP / GAP_FACTOR)).reduce((a, b) => Math.min(a, b), Infinity));
  }
  return median(gaps);
}

/**
 * Classifies the points of an unorganised cloud, and gives the usual gap between them. Flying pixels are kept: without
 * rows and columns they cannot be told from a twig.
 */
export function cleanList(cloud: ArrayLike<number>, sorter: Sorter): number {
  const crop = new PointList(4096);
  for (let at = 0; at < cloud.length; at += 3) {
    const x = cloud[at];
    const y = cloud[at + 1];
    const z = cloud[at + 2];
    if (sorter.isRobot(x, y, z)) sorter.robot.add(x, y, z);
    else if (sorter.matters(x, y, z)) crop.add(x, y, z);
  }
  const { xyz, count } = crop;
  const grid = new PointGrid(xyz, LEAST_GAP);
  const usual = usualGap(xyz, grid);
  const gap = Math.max(LEAST_GAP, GAP_FACTOR * usual);
  const areNear = (a: number, b: number): boolean =>
    (xyz[3 * a] - xyz[3 * b]) ** 2 + (xyz[3 * a + 1] - xyz[3 * b + 1]) ** 2 + (xyz[3 * a + 2] - xyz[3 * b + 2]) ** 2 <=
    gap * gap;
  for (let index = 0; index < count; index++) {
    // A very sparse cloud lists objects, so all of it is kept. In an image, the previous point is usually near.
    const hasCompany =
      gap > GREATEST_GAP ||
      areNear(index, index - 1) ||
      areNear(index, index + 1) ||
      grid.some(xyz[3 * index], xyz[3 * index + 1], gap, (other) => other !== index && areNear(index, other));
    (hasCompany ? sorter.kept : sorter.lone).addFrom(xyz, index);
  }
  return usual;
}
