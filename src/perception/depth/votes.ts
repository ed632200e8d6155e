import { distance, dot, minus, type Point } from '../../model/geometry.js';
import { pointAt, PointList, pointsIn } from '../../model/sensing.js';
import { PointGrid } from '../point-grid.js';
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
  readonly grid: PointGrid;

  constructor(readonly xyz: Float64Array) {
    this.grid = new PointGrid(xyz, SAME / 2);
  }

  has([x, y, z]: Point, test: (index: number) => boolean = () => true): boolean {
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

function sortSpecks(own: Indexed, others: readonly Indexed[], kept: PointList, wild: PointList): void {
  let vouched: Point | undefined;
  for (let index = 0; index < own.xyz.length / 3; index++) {
    const point = pointAt(own.xyz, index);
    // Pixels come in rows, so most lie beside one that another frame has just vouched for.
    const isBeside = vouched !== undefined && distance(point, vouched) < SAME;
    if (!isBeside && others.some((other) => other.has(point))) vouched = point;
    (isBeside || vouched === point || !isNarrow(own, point) ? kept : wild).addFrom(own.xyz, index);
  }
}

/** Adds what a series shows to `kept`, and its wild pixels to `wild`. One frame is enough for anything but a speck. */
export function vote(series: readonly DepthView[], kept: PointList, wild: PointList): void {
  const isAlone = series.length === 1;
  const indexed = isAlone ? [] : series.map((view) => ({ kept: new Indexed(view.kept), lone: new Indexed(view.lone) }));
  series.forEach((view, number) => {
    const own = indexed[number];
    const others = indexed.filter((each) => each !== own);
    if (series.length < QUORUM) kept.addList(view.kept);
    else
      sortSpecks(
        own.kept,
        others.map((other) => other.kept),
        kept,
        wild,
      );
    for (const point of pointsIn(view.lone)) {
      const isBack = (list: Indexed): boolean =>
        list.has(point, (index) => offRay(pointAt(list.xyz, index), point, view.viewpoint) < SAME_RAY);
      (others.some((other) => isBack(other.lone) || isBack(other.kept)) ? kept : wild).add(...point);
    }
  });
}
