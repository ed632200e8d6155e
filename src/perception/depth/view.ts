import { between, type Point } from '../../model/geometry.js';
import type { Cloud, ToolPositions } from '../../model/sensing.js';
import type { Parameters } from '../../parameters/index.js';
import { obstacleArea } from '../height-map.js';
import { cleanImage, type Mask } from './clean-image.js';
import { cleanList } from './clean-list.js';
import { bufferFromAbove, bufferOfCamera, drawPoints, type DepthBuffer } from './depth-buffer.js';
import { lensOf, type Lens } from './lens.js';
import { RangeImage } from './range-image.js';
import { SelfFilter } from './self-filter.js';
import { Sorter } from './sorter.js';
import { viewpointOf } from './viewpoint.js';
import { wholeReachOf } from '../../parameters/robot.js';

/** With `depth.clean: auto`, an unorganised cloud of at most this many points is taken as exact and not cleaned. */
const LONGEST_SHORT_LIST = 10_000;
/** An image of more pixels than this, which is 1920 x 1080, is thinned. */
const MOST_PIXELS = 2_100_000;
/** In metres: the pixel size assumed where no camera can be fitted to an image, such as one of flat ground. */
const ASSUMED_PIXEL = 0.005;
/** A camera whose place is unknown is taken to look straight down from this many metres. */
const OVERHEAD = 1000;

/** One depth image after cleaning. Each list has three numbers for each point. It is plain data. */
export interface DepthView {
  readonly viewpoint: Point;
  readonly tools?: ToolPositions;
  readonly kept: Float64Array;
  readonly lone: Float64Array;
  readonly flying: Float64Array;
  /** Points of the robot itself. What lies behind them was not seen. */
  readonly robot: Float64Array;
  /** For an image whose camera could be worked out. */
  readonly sight?: { readonly lens: Lens; readonly mask: Mask };
  /** Missing for a list that is too sparse to show a head's shape. */
  readonly buffer?: DepthBuffer;
}

export function needsCleaning({ xyz, width }: Cloud, { 'depth.clean': when }: Parameters): boolean {
  if (when !== 'auto') return when === 'always';
  return width !== undefined || (xyz.length > 3 * LONGEST_SHORT_LIST && viewpointOf(xyz) !== undefined);
}

/** Keeps the highest pixel of each square, so that no wire is lost. */
function thinned(cloud: Cloud): Cloud {
  const { xyz, width } = cloud;
  const side = Math.ceil(Math.sqrt(xyz.length / 3 / MOST_PIXELS));
  if (!width || side <= 1) return cloud;
  const columns = Math.ceil(width / side);
  const fewer = new Float32Array(3 * columns * Math.ceil(xyz.length / 3 / width / side)).fill(NaN);
  for (let from = 0, row = 0; from < xyz.length; row++)
    for (let column = 0; column < width; column++, from += 3) {
      const to = 3 * (Math.floor(row / side) * columns + Math.floor(column / side));
      if (Number.isNaN(xyz[from + 2]) || fewer[to + 2] >= xyz[from + 2]) continue;
      for (let axis = 0; axis < 3; axis++) fewer[to + axis] = xyz[from + axis];
    }
  return { ...cloud, xyz: fewer, width: columns };
}

/** Takes speckle, flying pixels and the robot out of a cloud. */
export function cleanCloud(cloud: Cloud, parameters: Parameters): DepthView {
  const { xyz, width, viewpoint: stated, tools } = thinned(cloud);
  const area = obstacleArea(parameters);
  const sorter = new Sorter(area, new SelfFilter(parameters, tools));
  const lens = width ? lensOf(xyz, width) : undefined;
  // Ignore a stated viewpoint that is too low: the cloud's frame may be the base's, not the camera's.
  const believed = stated && stated[2] > area.min[2] ? stated : undefined;
  const { min, max } = wholeReachOf(parameters);
  const middle = between(min, max, 0.5);
  const viewpoint = lens?.viewpoint ??
    believed ??
    (width ? undefined : viewpointOf(xyz)) ?? [middle[0], middle[1], OVERHEAD];
  const { mask, isRemoved } = width
    ? cleanImage(new RangeImage(xyz, width, viewpoint), sorter, lens)
    : { mask: undefined, isRemoved: undefined };
  const pixel = width ? ASSUMED_PIXEL : 1.2 * cleanList(xyz, sorter);
  const [kept, lone, flying, robot] = [sorter.kept, sorter.lone, sorter.flying, sorter.robot].map((list) =>
    list.xyz.slice(),
  );
  let buffer: DepthBuffer | undefined;
  if (lens && width) buffer = bufferOfCamera(lens, width, xyz.length / 3 / width, middle);
  else if (width || !(pixel > parameters.head_radius / 2))
    buffer = bufferFromAbove(viewpoint, area, middle, pixel || ASSUMED_PIXEL);
  if (buffer) drawPoints(buffer, xyz, isRemoved);
  return { viewpoint, tools, kept, lone, flying, robot, sight: lens && mask && { lens, mask }, buffer };
}
