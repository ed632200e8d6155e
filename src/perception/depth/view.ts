import { between, type Point } from '../../model/geometry.js';
import type { Cloud, ToolPositions } from '../../model/sensing.js';
import type { Parameters } from '../../parameters/index.js';
import { obstacleArea } from '../height-map.js';
import { cleanImage, type Mask } from './clean-image.js';
import { cleanList } from './clean-list.js';
import { lensOf, type Lens } from './lens.js';
import { RangeImage } from './range-image.js';
import { SelfFilter } from './self-filter.js';
import { Sorter } from './sorter.js';

/** With `depth.clean: auto`, a plain list of more points than this is taken for a depth image. */
export const LONGEST_EXACT_LIST = 10_000;
/** A camera whose place is unknown is taken to look straight down from this many metres. */
const OVERHEAD = 1000;

/** One depth image after cleaning. Each list has three numbers for each point. It is plain data. */
export interface DepthView {
  readonly viewpoint: Point;
  readonly tools?: ToolPositions;
  readonly kept: Float64Array;
  readonly lone: Float64Array;
  readonly veil: Float64Array;
  /** Points of the robot itself. What lies behind them was not seen. */
  readonly robot: Float64Array;
  /** For an image whose camera could be worked out. */
  readonly sight?: { readonly lens: Lens; readonly mask: Mask };
}

export function needsCleaning({ xyz, width }: Cloud, { 'depth.clean': when }: Parameters): boolean {
  return when === 'auto' ? width !== undefined || xyz.length > 3 * LONGEST_EXACT_LIST : when === 'always';
}

/** Takes wild pixels, the veil at edges and the robot out of a cloud. */
export function cleanCloud({ xyz, width, viewpoint: stated, tools }: Cloud, parameters: Parameters): DepthView {
  const area = obstacleArea(parameters);
  const sorter = new Sorter(area, new SelfFilter(parameters, tools));
  const lens = width ? lensOf(xyz, width) : undefined;
  // A cloud's frame need not be its camera's: it may be the base's, down on the ground.
  const believed = stated && stated[2] > area.min[2] ? stated : undefined;
  const [x, y] = between(area.min, area.max, 0.5);
  const viewpoint = lens?.viewpoint ?? believed ?? [x, y, OVERHEAD];
  const mask = width ? cleanImage(new RangeImage(xyz, width, viewpoint), sorter, lens) : void cleanList(xyz, sorter);
  const [kept, lone, veil, robot] = [sorter.kept, sorter.lone, sorter.veil, sorter.robot].map((list) =>
    list.xyz.slice(),
  );
  return { viewpoint, tools, kept, lone, veil, robot, sight: lens && mask && { lens, mask } };
}
