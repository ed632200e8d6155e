import { flatDistance, minus, plus, raySpan, withHeight, type Point } from '../../model/geometry.js';
import type { Column } from '../../model/plan.js';
import { flatPoints, pointsIn } from '../../model/sensing.js';
import { widestRadius } from '../../model/tool-body.js';
import type { Parameters } from '../../parameters/index.js';
import { HeightMap, obstacleArea } from '../height-map.js';
import { PointGrid } from '../point-grid.js';
import { pixelOf } from './lens.js';
import type { DepthView } from './view.js';

/** In metres: an obstacle too tall to pass over is assumed to continue this far into a shadow that it touches. */
const UNSEEN_LENGTH = 0.1;

function sees({ sight }: DepthView, point: Point): boolean {
  const pixel = sight && pixelOf(sight.lens, point);
  if (!pixel) return false;
  const { block, columns, rows, isHidden } = sight.mask;
  const [column, row] = pixel.map((place) => Math.floor((place + 0.5) / block));
  return column >= 0 && column < columns && row >= 0 && row < rows && !isHidden[row * columns + column];
}

/** The space under `ceiling` that the robot hides from every view. */
function hiddenSpace(views: readonly DepthView[], ceiling: number, parameters: Parameters): Column[] {
  const area = obstacleArea(parameters);
  const space = { min: area.min, max: withHeight(area.max, ceiling) };
  const map = new HeightMap(parameters);
  for (const view of views) {
    const others = views.filter((other) => other !== view);
    for (const point of pointsIn(view.robot)) {
      const ray = minus(point, view.viewpoint);
      const [enter, leave] = raySpan(space, point, ray);
      const step = parameters.obstacle_cell / Math.max(Math.hypot(ray[0], ray[1]), Math.abs(ray[2]) / 4);
      for (let along = enter; along <= leave && step < Infinity; along += step) {
        const place = plus(point, ray, along);
        if (!others.some((other) => sees(other, place))) map.add(place[0], place[1], Math.min(ceiling, place[2]));
      }
    }
  }
  // Only one ray is cast for each block of pixels, so widen the shadow by a cell.
  return map.columns().map(([x, y, z, radius]) => [x, y, z, radius + parameters.obstacle_cell]);
}

/**
 * Columns that fill the space that the robot hides. They stop at the greatest height that a tool can pass over, or no
 * arm could leave its own shadow. `seen` are the columns of the visible obstacles.
 */
export function shadowsOf(views: readonly DepthView[], seen: readonly Column[], parameters: Parameters): Column[] {
  if (views.every(({ robot }) => robot.length === 0)) return [];
  const { clearance_height: clearance, obstacle_cell: cell } = parameters;
  const radius = parameters.clearance_radius + widestRadius(parameters.tool_body);
  const arms = parameters.arms.map((name) => parameters.arm[name]);
  // Slightly lower, so that a column is still passable after its height is rounded up.
  const passable = (height: number): number => height - clearance - 2e-6;
  const ceiling = passable(Math.min(...arms.map(({ reach_max: max }) => max[2])));
  const shadows = hiddenSpace(views, ceiling, parameters);

  const placeOf = ([x, y, z]: Column): Point => [x, y, z];
  const shadowGrid = new PointGrid(flatPoints(shadows.map(placeOf)), 4 * cell);
  const walls = seen.filter(([x, y, z]) => z > ceiling + 2e-6 && shadowGrid.some(x, y, 2 * cell, () => true));
  const wallGrid = new PointGrid(flatPoints(walls.map(placeOf)), UNSEEN_LENGTH);
  return shadows.map(([x, y, z, size]) => {
    const home = arms.find((arm) => flatDistance(arm.home, [x, y, z]) < radius + size + cell)?.home;
    if (home) return [x, y, Math.min(z, passable(home[2])), size];
    // Raise the shadow to any wall nearby, or a hop might be routed through the hidden part of a wire.
    return [x, y, Math.max(z, ...wallGrid.within(x, y, UNSEEN_LENGTH).map((wall) => walls[wall][2])), size];
  });
}
