import { distance, flatDistance, snappedPoint, type Point } from '../../model/geometry.js';
import type { Column } from '../../model/plan.js';
import { flatPoints, pointAt } from '../../model/sensing.js';
import { sectionsOf, widestRadius } from '../../model/tool-body.js';
import type { Parameters } from '../../parameters/index.js';
import { HeightMap, obstacleArea } from '../height-map.js';
import { PointGrid } from '../point-grid.js';
import { project, unproject, type DepthBuffer, type Projection } from './depth-buffer.js';
import { HeadFinder } from './heads.js';
import { LineFinder } from './lines.js';
import type { IndexedCloud } from './tufts.js';

/** In metres. A line is looked for from one pixel in each cube of this size. */
const LINE_SPACING = 0.03;
/** Wires are searched for this far round strokes and holes: a tuft or a hole may hide one where a tool passes. */
const WIRE_REACH = 0.07;

const LEAST_STEM_SLOPE = 0.3;

export interface HardThings {
  readonly heads: readonly Column[];
  /** Lines that lie across the crop. */
  readonly wires: readonly Column[];
  /** Upright lines, and points whose shape no picture shows, such as those of a sparse list. */
  readonly others: readonly Column[];
}

/** What is known before the search. */
export interface Known {
  readonly flowers: readonly Point[];
  /** The other heads that the detector reported. */
  readonly unripe: readonly Point[];
  readonly tuftHeight: number;
  /** For each point of the cloud. */
  readonly isTuft: Uint8Array;
  readonly noise: number;
}

/** The points that the tool would come within `margin` of, on the way down to any flower. */
function pointsByStrokes({ xyz, grid }: IndexedCloud, known: Known, margin: number, body: readonly number[]): Point[] {
  const found = new Set<number>();
  for (const [x, y, z] of known.flowers)
    for (const { height, radius } of sectionsOf(body))
      grid.some(x, y, radius + margin, (index) => {
        if (!known.isTuft[index] && xyz[3 * index + 2] > z + Math.max(0, height - margin)) found.add(index);
      });
  return [...found].map((index) => pointAt(xyz, index));
}

/** The pixels that show these points, each once. */
function pixelsOf(points: readonly Point[], buffer: DepthBuffer): Projection[] {
  const nearest = new Map<number, Projection>();
  for (const point of points) {
    const pixel = project(buffer, point);
    if (!pixel) continue;
    const at = pixel.row * buffer.width + pixel.column;
    if (pixel.depth < (nearest.get(at)?.depth ?? Infinity)) nearest.set(at, pixel);
  }
  return [...nearest.values()];
}

/** The lines through any of these pixels. Only one pixel is tried in each cube of `LINE_SPACING`. */
function linesThrough(pixels: readonly Projection[], buffer: DepthBuffer, finder: LineFinder): Point[][] {
  const tried = new Set<string>();
  const cubeOf = (point: Point): string => point.map((value) => Math.floor(value / LINE_SPACING)).join();
  return pixels.flatMap((pixel) => {
    const cube = cubeOf(unproject(buffer, pixel));
    if (tried.has(cube)) return [];
    tried.add(cube);
    const line = finder.lineThrough(pixel);
    return line.length > 0 ? [line] : [];
  });
}

/** The heads, wires and stakes that stand by the flowers' strokes, and wires that run into holes. All else in the depth images is foliage. */
export function findHardThings(
  cloud: IndexedCloud,
  buffers: readonly DepthBuffer[],
  known: Known,
  parameters: Parameters,
): HardThings {
  const { head_radius: radius, tool_body: body } = parameters;
  const brush = parameters.brush_width || 2 * radius;
  // Bracts double a head's radius. A stroke may enter them by half the brush width, as it may a leaf.
  const size = Math.max(radius, 2 * radius - brush / 2);
  const points = pointsByStrokes(cloud, known, Math.max(size, parameters.stroke_radius) + radius / 2, body);
  const reach = WIRE_REACH + widestRadius(body);
  const flowerGrid = new PointGrid(flatPoints(known.flowers), 2 * reach);
  const isByStroke = ([x, y, z]: Point): boolean =>
    flowerGrid.some(x, y, reach, (index) => z > known.flowers[index][2] - radius);

  const { min, max } = obstacleArea(parameters);
  const lowest = known.flowers.reduce((least, [, , z]) => Math.min(least, z), Infinity);
  const isOverHops = ([x, y, z]: Point): boolean => z > lowest && x > min[0] && x < max[0] && y > min[1] && y < max[1];

  const isKnown = (head: Point): boolean =>
    known.unripe.some((other) => distance(head, other) <= radius) ||
    known.flowers.some(
      (flower) => flatDistance(head, flower) <= radius && Math.abs(head[2] - flower[2]) <= known.tuftHeight + radius,
    );
  /** A stem may be as straight as a stake, but it leads into a head and ends there. */
  const isStem = (line: readonly Point[], top: Point): boolean =>
    known.flowers.some(
      (flower) =>
        distance(top, flower) < known.tuftHeight + 3 * radius &&
        line.some((point) => distance(point, flower) < 1.5 * radius),
    );

  const heads: Point[] = [];
  const [wires, others] = [new HeightMap(parameters), new HeightMap(parameters)];
  for (const buffer of buffers) {
    const pixels = pixelsOf(points, buffer);
    const headFinder = new HeadFinder(buffer, { radius, leastWidth: brush, noise: known.noise });
    for (const pixel of pixels) {
      const head = headFinder.headAt(pixel);
      if (head && !isKnown(head)) heads.push(snappedPoint(head));
    }
    const lineFinder = new LineFinder(buffer, known.noise);
    const thin = lineFinder.thinPixels().filter((pixel) => {
      const point = unproject(buffer, pixel);
      // Hops clear the visible wire anyway. But a depth hole leaves a gap in it, which a hop might be routed through.
      return isByStroke(point) || (isOverHops(point) && lineFinder.isByHole(pixel, WIRE_REACH));
    });
    for (const line of linesThrough([...thin, ...pixels], buffer, lineFinder)) {
      const [foot, top] = [line[0], line[line.length - 1]].sort((a, b) => a[2] - b[2]);
      const slope = (top[2] - foot[2]) / flatDistance(foot, top);
      if (slope > LEAST_STEM_SLOPE && isStem(line, top)) continue;
      if (slope < 1) for (const point of lineFinder.throughHoles(line)) wires.add(...point);
      else for (const point of line) others.add(...point);
    }
  }
  for (const point of points) if (!buffers.some((buffer) => project(buffer, point))) others.add(...point);
  return { heads: heads.map((head) => [...head, size]), wires: wires.columns(), others: others.columns() };
}
