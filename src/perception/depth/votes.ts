import { distance, dot, minus, type Point } from '../../model/geometry.js';
import { pointAt, PointList, pointsIn } from '../../model/sensing.js';
import { PointGrid } from '../point-grid.js';
import { depthBeyond } from './depth-buffer.js';
import type { DepthView } from './view.js';

/** In metres. Two frames show the same thing if their points are this near, which allows for noise and some sway. */
const SAME = 0.02;
/** A lone pixel must come back this near to its own ray: among many wild ones, some meet by chance. */
const SAME_RAY = 0.004;
/** A patch that only one frame shows is a fault of that frame if it is no wider than this. A bud is wider. */
const SPECK = 0.014;

/** With fewer frames, nothing that was kept is outvoted. */
const QUORUM = 3;
const SAME_PLACE = 0.005;

const isSamePose = (a: DepthView, b: DepthView): boolean => {
  const [toolsOfA, toolsOfB] = [a.tools?.flat() ?? [], b.tools?.flat() ?? []];
  const covers = (some: Point[], others: Point[]): boolean =>
    some.every((at) => others.some((other) => distance(at, other) < SAME_PLACE));
  return distance(a.viewpoint, b.viewpoint) < SAME && covers(toolsOfA, toolsOfB) && covers(toolsOfB, toolsOfA);
};

/** Views that one camera took with the arms in one place. Only those can contradict each other. */
export function seriesOf(views: readonly DepthView[]): DepthView[][] {
  const series: DepthView[][] = [];
  for (const view of views) {
    // Without a lens, two cameras could not be told apart.
    const own = view.sight && series.find(([first]) => first.sight && isSamePose(first, view));
    if (!own?.push(view)) series.push([view]);
  }
  return series;
}

class Indexed {
  private grid?: PointGrid;

  constructor(readonly xyz: Float64Array) {}

  has([x, y, z]: Point, test: (index: number) => boolean = () => true): boolean {
    this.grid ??= new PointGrid(this.xyz, SAME / 2);
    const isNear = (index: number): boolean => Math.abs(this.xyz[3 * index + 2] - z) < SAME && test(index);
    return this.grid.some(x, y, SAME / 8, isNear) || this.grid.some(x, y, SAME, isNear);
  }
}

function offRay(point: Point, through: Point, viewpoint: Point): number {
  const [offset, ray] = [minus(point, through), minus(through, viewpoint)];
  return Math.sqrt(Math.max(0, dot(offset, offset) - dot(offset, ray) ** 2 / dot(ray, ray)));
}

function isNarrow(cloud: Indexed, around: Point): boolean {
  const patch: Point[] = [];
  cloud.has(around, (index) => patch.push(pointAt(cloud.xyz, index)) < 0);
  const widthAlong = (axis: number): number =>
    Math.max(...patch.map((at) => at[axis])) - Math.min(...patch.map((at) => at[axis]));
  return Math.max(widthAlong(0), widthAlong(1)) <= SPECK;
}

/** Whether another image has the same depth at the same pixel, as it has for nearly every point. */
function isRepeated(xyz: Float64Array, index: number, others: readonly DepthView[]): boolean {
  for (const { buffer } of others) if (buffer && Math.abs(depthBeyond(buffer, xyz, index)) < SAME) return true;
  return false;
}

/** Adds what a series shows to `kept`, and its wild pixels to `wild`. One frame is enough for anything but a speck. */
export function vote(series: readonly DepthView[], kept: PointList, wild: PointList): void {
  const indexed = series.map((view) => ({ view, kept: new Indexed(view.kept), lone: new Indexed(view.lone) }));
  for (const own of indexed) {
    const { view } = own;
    const others = indexed.filter((each) => each !== own);
    const otherViews = others.map((other) => other.view);
    const isSpeck = (point: Point): boolean => !others.some((other) => other.kept.has(point)) && isNarrow(own.kept, point);
    if (series.length < QUORUM) kept.addList(view.kept);
    else
      for (let index = 0; index < view.kept.length / 3; index++) {
        const isKept = isRepeated(view.kept, index, otherViews) || !isSpeck(pointAt(view.kept, index));
        (isKept ? kept : wild).addFrom(view.kept, index);
      }
    for (const point of pointsIn(view.lone)) {
      const isBack = (list: Indexed): boolean =>
        list.has(point, (index) => offRay(pointAt(list.xyz, index), point, view.viewpoint) < SAME_RAY);
      (others.some((other) => isBack(other.lone) || isBack(other.kept)) ? kept : wild).add(...point);
    }
  }
}
