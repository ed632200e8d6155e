import { raySpan, plus } from '../../model/geometry.js';
import { rayThrough, type Lens } from './lens.js';
import { RangeImage } from './range-image.js';
import type { Sorter } from './sorter.js';

/** A pixel with this many of its eight neighbours at its own range lies on a surface. One on a wire has two. */
const SURFACE = 3;
/** A pixel on the straight edge of a broad surface has this many. Only such a surface has flying pixels in front of it or behind it. */
const BROAD = 5;
/** How thick the band of flying pixels at an edge can be, in pixels. */
const FLYING_BAND = 2;
/** A wire thinner than a pixel shows as dashes, so a pixel's company is looked for this many pixels away. */
const COMPANY = RangeImage.BORDER;
/** What the robot hides is noted for squares of this many pixels a side. */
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

/** How much further the nearest surface lies, going this way across the image. NaN if there is none close by. */
function stepToSurface(image: RangeImage, at: number, way: number): number {
  const { ranges } = image;
  for (let other = at + way, k = 0; k < FLYING_BAND; other += way, k++) {
    // A surface goes on level this way. A stake that points nearly at the camera goes on climbing.
    const isLevel = Math.abs(ranges[other + way] - ranges[other]) < image.toleranceAt(ranges[other]);
    if (isLevel && isOnBroadSurface(image, other)) return ranges[other] - ranges[at];
  }
  return NaN;
}

/** Whether a pixel has something nearer and something further along this way. It is a quick test that most pixels fail. */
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

/** Flying pixels hang between a nearer surface and a further one. A wire is nearer than both sides, and a stake is no step. */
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

/** A pixel too near the camera, or on bare metal, has no depth. It hides the crop all the same if it looks at the robot. */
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

/** Sorts the pixels of a depth image. Each that is kept moves along its ray to the mean range of its like neighbours. */
export function cleanImage(image: RangeImage, sorter: Sorter, lens?: Lens): { mask: Mask; isRemoved: Uint8Array } {
  const { xyz, ranges, width, height, stride } = image;
  const [fromX, fromY, fromZ] = image.viewpoint;
  const { floor } = sorter;
  const [columns, rows] = [Math.ceil(width / BLOCK), Math.ceil(height / BLOCK)];
  const mask = { block: BLOCK, columns, rows, isHidden: new Uint8Array(columns * rows) };

  /** For each pixel: FLYING, ROBOT or 0. */
  const isRemoved = new Uint8Array(width * height);

  /** The robot's edges have flying pixels too, and any that hang by a home would ground that arm. */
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
        // Speckle that lands in the robot hides nothing. A side seen at a glancing angle has no company either.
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
