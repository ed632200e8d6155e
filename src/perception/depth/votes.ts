import { distance, type Point } from '../../model/geometry.js';
import { pointAt, PointList, pointsIn } from '../../model/sensing.js';
import { depthAt, isRepeated, nearestPixel, project, type DepthBuffer } from './depth-buffer.js';
import type { DepthView } from './view.js';

/** In metres. Two frames show the same thing if their points are this near, which allows for noise and some sway. */
const SAME = 0.02;
/** An isolated pixel must recur this near to its own ray. It is tight, as dense speckle coincides by chance. */
const SAME_RAY = 0.004;
/** A patch that only one frame shows is a fault of that frame if it is no wider than this. A bud is wider. */
const SPECK = 0.014;

/** With fewer frames there is no vote on a view's `kept` points: all of them stay. */
const QUORUM = 3;
const SAME_PLACE = 0.005;

const isSamePose = (a: DepthView, b: DepthView): boolean => {
  const [toolsOfA, toolsOfB] = [a.tools?.flat() ?? [], b.tools?.flat() ?? []];
  const covers = (some: Point[], others: Point[]): boolean =>
    some.every((at) => others.some((other) => distance(at, other) < SAME_PLACE));
  return distance(a.viewpoint, b.viewpoint) < SAME && covers(toolsOfA, toolsOfB) && covers(toolsOfB, toolsOfA);
};

/** Groups the views by camera and by the arms' positions. Only views in one group can contradict each other. */
export function seriesOf(views: readonly DepthView[]): DepthView[][] {
  const series: DepthView[][] = [];
  for (const view of views) {
    // Without a lens, two cameras could not be told apart.
    const own = view.sight && series.find(([first]) => first.sight && isSamePose(first, view));
    if (!own?.push(view)) series.push([view]);
  }
  return series;
}

/** The offsets of the pixels within `reach` metres of a point's ray that show something at its depth. */
function likeness(buffer: DepthBuffer, point: Point, reach: number): { across: number; down: number }[] {
  const pixel = project(buffer, point);
  if (!pixel) return [];
  const perPixel = pixel.depth / buffer.focal;
  const pixels = nearestPixel(reach / perPixel);
  const found = [];
  for (let down = -pixels; down <= pixels; down++)
    for (let across = -pixels; across <= pixels; across++)
      if (Math.abs(depthAt(buffer, pixel.column + across, pixel.row + down) - pixel.depth) < SAME)
        found.push({ across: across * perPixel, down: down * perPixel });
  return found;
}

function isSpeck(point: Point, own: DepthBuffer, others: readonly DepthBuffer[]): boolean {
  const patch = likeness(own, point, SAME);
  const widthOf = (offsets: number[]): number => Math.max(...offsets) - Math.min(...offsets);
  const isNarrow =
    Math.max(widthOf(patch.map(({ across }) => across)), widthOf(patch.map(({ down }) => down))) <= SPECK;
  return isNarrow && others.every((other) => likeness(other, point, SAME).length === 0);
}

/** Sorts a series' points into `kept` and `speckle`. Only specks and isolated pixels need a second image to stay. */
export function vote(series: readonly DepthView[], kept: PointList, speckle: PointList): void {
  for (const view of series) {
    const others = series.flatMap((other) => (other !== view && other.buffer) || []);
    if (series.length < QUORUM || !view.buffer) kept.addList(view.kept);
    else
      for (let index = 0; index < view.kept.length / 3; index++) {
        // Nearly every point has the same depth at the same pixel of another image, or at one beside it.
        let isKept = false;
        for (let k = 0; k < others.length && !isKept; k++) isKept = isRepeated(others[k], view.kept, index, SAME);
        isKept ||= !isSpeck(pointAt(view.kept, index), view.buffer, others);
        (isKept ? kept : speckle).addFrom(view.kept, index);
      }
    for (const point of pointsIn(view.lone))
      (others.some((other) => likeness(other, point, SAME_RAY).length > 0) ? kept : speckle).add(...point);
  }
}
