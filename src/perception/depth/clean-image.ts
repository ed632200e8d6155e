import { raySpan, plus } from '../../model/geometry.js';
import { rayThrough, type Lens } from './lens.js';
import { RangeImage } from './range-image.js';
import type { Sorter } from './sorter.js';

/** A pixel with this many of its eight neighbours at its own range lies on a surface. One on a wire has two. */
const SURFACE = 3;
/** A pixel on a broad surface's straight edge has this many. Flying pixels occur only between broad surfaces. */
const BROAD = 5;
/** How thick the band of flying pixels at an edge can be, in pixels. */
const FLYING_BAND = 2;
/** How many pixels away to look for a neighbour at the same range. A wire thinner than a pixel shows as dashes. */
const COMPANY = RangeImage.BORDER;
/** The mask of what the robot hides is made of square blocks, this many pixels a side. */
const BLOCK = 3;
const [FLYING, ROBOT] = [1, 2];

/** The parts of an image that show the robot instead of the crop. */
export interface Mask {
  readonly block: number;
  readonly columns: number;
  readonly rows: number;
  readonly isHidden: Uint8Array;
}

function isOnBroadSurface(image: RangeImage, at: number): boolean {
  const { ranges, stride } = image;
  const tolerance = image.toleranceAt(ranges[at]);
  let alike = -1;
  for (let row = at - stride; row <= at + stride; row += stride)
    for (let other = row - 1; other <= row + 1; other++) if (Math.abs(ranges[other] - ranges[at]) < tolerance) alike++;
  return alike >= BROAD;
}

/** The step in range to the first broad surface in image direction `way`. NaN if there is none close by. */
function stepToSurface(image: RangeImage, at: number, way: number): number {
  const { ranges } = image;
  for (let other = at + way, k = 0; k < FLYING_BAND; other += way, k++) {
    // A surface keeps its range in this direction. A stake that points nearly at the camera does not.
    const isLevel = Math.abs(ranges[other + way] - ranges[other]) < image.toleranceAt(ranges[other]);
    if (isLevel && isOnBroadSurface(image, other)) return ranges[other] - ranges[at];
  }
  return NaN;
}

/** Whether a pixel has both a nearer and a further neighbour along `way`. A quick test that most pixels fail. */
function liesBetween(ranges: Float32Array, at: number, way: number, tolerance: number): boolean {
  let isBehind = false;
  let isInFront = false;
  for (let k = -FLYING_BAND; k <= FLYING_BAND; k++) {
    const step = ranges[at + k * way] - ranges[at];
    isBehind ||= step < -tolerance;
    isInFront ||= step > tolerance;
  }
  return isBehind && isInFront;
}

/** Flying pixels lie between a near and a far surface. A wire is nearer than both sides, and a stake is a ramp. */
function isFlying(image: RangeImage, at: number, tolerance: number): boolean {
  for (const way of [1, image.stride, image.stride + 1, image.stride - 1]) {
    if (!liesBetween(image.ranges, at, way, tolerance)) continue;
    const one = stepToSurface(image, at, way);
    if (Math.abs(one) > tolerance && -Math.sign(one) * stepToSurface(image, at, -way) > tolerance) return true;
  }
  return false;
}

function hasCompany({ ranges, stride }: RangeImage, at: number, tolerance: number): boolean {
  for (let row = at - COMPANY * stride; row <= at + COMPANY * stride; row += stride)
    for (let other = row - COMPANY; other <= row + COMPANY; other++)
      if (other !== at && Math.abs(ranges[other] - ranges[at]) < tolerance) return true;
  return false;
}

/** Masks blocks with no depth whose ray hits the robot: parts too near the camera, or of bare metal, give none. */
function maskBlindBlocks(image: RangeImage, lens: Lens, sorter: Sorter, { columns, isHidden }: Mask): void {
  const { ranges, stride } = image;
  for (let block = 0; block < isHidden.length; block++) {
    const column = (block % columns) * BLOCK + 1;
    const row = Math.floor(block / columns) * BLOCK + 1;
    const at = image.at(column, row);
    if (isHidden[block] || ranges[at] > 0 || ranges[at - stride - 1] > 0 || ranges[at + stride + 1] > 0) continue;
    const ray = rayThrough(lens, column, row);
    for (const box of sorter.self.boxes) {
      const [enter, leave] = raySpan(box, lens.viewpoint, ray);
      if (enter > leave || enter === 0) continue;
      isHidden[block] = 1;
      sorter.robot.add(...plus(lens.viewpoint, ray, enter));
      break;
    }
  }
}

/** Classifies a depth image's pixels. Kept ones are smoothed along their rays with neighbours of similar range. */
export function cleanImage(image: RangeImage, sorter: Sorter, lens?: Lens): { mask: Mask; isRemoved: Uint8Array } {
  const { xyz, ranges, width, height, stride } = image;
  const [fromX, fromY, fromZ] = image.viewpoint;
  const { floor } = sorter;
  const [columns, rows] = [Math.ceil(width / BLOCK), Math.ceil(height / BLOCK)];
  const mask = { block: BLOCK, columns, rows, isHidden: new Uint8Array(columns * rows) };

  /** For each pixel: FLYING, ROBOT or 0. */
  const isRemoved = new Uint8Array(width * height);

  /** Finds flying pixels at the robot's edges. As obstacles near a home, they would keep that arm from moving. */
  function isBehindRobot(pixel: number, at: number): boolean {
    for (let down = -FLYING_BAND; down <= FLYING_BAND; down++)
      for (let across = -FLYING_BAND; across <= FLYING_BAND; across++) {
        const other = pixel + down * width + across;
        if (ranges[at + down * stride + across] < ranges[at] && isRemoved[other] === ROBOT) return true;
      }
    return false;
  }

  let showsRobot = false;

  function sort(pixel: number, at: number): void {
    const range = ranges[at];
    const tolerance = image.toleranceAt(range);
    let alike = 0;
    let sum = 0;
    for (let row = at - stride; row <= at + stride; row += stride)
      for (let other = row - 1; other <= row + 1; other++) {
        const neighbour = ranges[other];
        if (!(Math.abs(neighbour - range) < tolerance)) continue;
        alike++;
        sum += neighbour;
      }
    if (alike <= SURFACE && (isFlying(image, at, tolerance) || (showsRobot && isBehindRobot(pixel, at)))) {
      isRemoved[pixel] = FLYING;
      return sorter.flying.addFrom(xyz, pixel);
    }
    if (alike === 1 && !hasCompany(image, at, 1.5 * tolerance)) return sorter.lone.addFrom(xyz, pixel);
    const share = sum / alike / range;
    const x = fromX + (xyz[3 * pixel] - fromX) * share;
    const y = fromY + (xyz[3 * pixel + 1] - fromY) * share;
    sorter.kept.add(x, y, fromZ + (xyz[3 * pixel + 2] - fromZ) * share);
  }

  const crop = new Int32Array(width * height);
  let cropCount = 0;
  for (let row = 0, pixel = 0; row < height; row++)
    for (let column = 0, at = image.at(0, row); column < width; column++, pixel++, at++) {
      const z = xyz[3 * pixel + 2];
      if (z < floor || !(ranges[at] > 0)) continue;
      const x = xyz[3 * pixel];
      const y = xyz[3 * pixel + 1];
      if (sorter.isRobot(x, y, z)) {
        isRemoved[pixel] = ROBOT;
        showsRobot = true;
        // Do not mask an isolated pixel: speckle hides nothing. A side seen at a glancing angle is skipped too.
        if (!hasCompany(image, at, image.toleranceAt(ranges[at]))) continue;
        const block = Math.floor(row / BLOCK) * columns + Math.floor(column / BLOCK);
        if (!mask.isHidden[block]) sorter.robot.add(x, y, z);
        mask.isHidden[block] = 1;
      } else if (sorter.matters(x, y, z)) crop[cropCount++] = pixel;
    }
  for (let k = 0; k < cropCount; k++) sort(crop[k], image.at(crop[k] % width, (crop[k] / width) | 0));
  if (lens) maskBlindBlocks(image, lens, sorter, mask);
  return { mask, isRemoved };
}
