import { flatDistance, type Point } from '../../model/geometry.js';
import type { Column } from '../../model/plan.js';
import { flatPoints, PointList } from '../../model/sensing.js';
import { widestRadius } from '../../model/tool-body.js';
import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import { HeightMap } from '../height-map.js';
import { PointGrid } from '../point-grid.js';
import { unseenAmong } from './blind.js';
import { mergedBuffer } from './depth-buffer.js';
import { findHardThings } from './hard-things.js';
import { measureTufts, tuftsOf, type TuftSize } from './tufts.js';
import type { DepthView } from './view.js';
import { vote } from './votes.js';

/** What the depth images show round the flowers. */
export interface Survey {
  /** All that a hop must clear. */
  readonly columns: readonly Column[];
  /** The soft columns near a stroke, which the tool may brush. */
  readonly foliage: readonly Column[];
  readonly crossed: ReadonlySet<Point>;
  readonly unseen: ReadonlySet<Point>;
  /** Pixels that were taken out, three numbers each. */
  readonly speckle: Float64Array;
  readonly tuft: Float64Array;
}

const NONE = new Float64Array();

/** The columns whose clearance a tool enters on its way down to some flower. */
function columnsByStrokes(columns: readonly Column[], flowers: readonly Point[], parameters: Parameters): Column[] {
  const { clearance_radius: radius, clearance_height: height } = parameters;
  // A millimetre more, as the planner widens each column a little.
  const reach = radius + widestRadius(parameters.tool_body) + 0.001;
  const grid = new PointGrid(flatPoints(flowers), 2 * reach);
  return columns.filter(([x, y, z, size]) => grid.some(x, y, reach + size, (index) => z + height > flowers[index][2]));
}

/**
 * Lowers a foliage column just under an arm's home, where it would keep the arm from moving. The tip is already over
 * it, and was while the base drove. Only there is foliage cleared by less than clearance_height.
 */
function loweredUnderHomes(column: Column, parameters: Parameters): Column {
  const [x, y, z, size] = column;
  // Slightly more, so that the lowered column is still passable after rounding.
  const clearance = parameters.clearance_height + 2e-6;
  for (const name of parameters.arms) {
    const { home } = parameters.arm[name];
    if (z <= home[2] - clearance || z >= home[2] - clearance / 3) continue;
    // Lower columns out to twice their clearance, or the foliage further out would shut the arm in.
    const reach = parameters.clearance_radius + widestRadius(parameters.tool_body) + size;
    if (flatDistance(home, [x, y, z]) < 2 * reach) return [x, y, home[2] - clearance, size];
  }
  return column;
}

/** Whether a wire runs straight over a flower, so low that it would pass for part of the tuft. */
function isCrossed(flower: Point, wires: readonly Column[], { height }: TuftSize, parameters: Parameters): boolean {
  const top = flower[2] + Math.max(height, parameters.clearance_height) + height;
  const reach = parameters.stroke_radius;
  return wires.some(([x, y, z, size]) => z > flower[2] && z < top && flatDistance(flower, [x, y, z]) <= reach + size);
}

/** `series` are the views of each camera, `flowers` the points that may be picked, and `unripe` the other known heads. */
export function surveyOf(
  series: readonly DepthView[][],
  flowers: readonly Point[],
  unripe: readonly Point[],
  parameters: Parameters,
): Survey {
  if (series.length === 0)
    return { columns: [], foliage: [], crossed: new Set(), unseen: new Set(), speckle: NONE, tuft: NONE };
  const { clearance_height: clearance, clearance_radius: clearanceRadius, 'depth.max_blind': blind } = parameters;
  const mayBrush = parameters.brush_width > 0;
  const most = series.flat().reduce((sum, view) => sum + (view.kept.length + view.lone.length) / 3, 0);
  const [kept, speckle, tuft] = [new PointList(most), new PointList(), new PointList()];
  for (const each of series) vote(each, kept, speckle);
  const { xyz, count } = kept;
  const cloud = { xyz, grid: new PointGrid(xyz, 0.02) };
  const buffers = series.flatMap((views) => {
    const own = views.flatMap(({ buffer }) => buffer ?? []);
    return own.length > 0 ? [mergedBuffer(own)] : [];
  });

  const stated = { radius: parameters['tuft.radius'], height: parameters['tuft.height'] };
  const { noise, ...measured } = measureTufts(flowers, cloud, stated);
  const size: TuftSize = mayBrush
    ? { radius: Math.max(stated.radius, measured.radius), height: Math.max(stated.height, measured.height + 2 * noise) }
    : stated;
  const isTuft = tuftsOf(flowers, cloud, size, clearance);
  // Hops keep only the clearances from a flower, so any part of its tuft beyond them must stay in the map.
  const within = { radius: Math.min(size.radius, clearanceRadius), height: Math.min(size.height, clearance) };
  const isCleared = mayBrush ? tuftsOf(flowers, cloud, within, clearance) : isTuft;
  // With brushing on, this map constrains only hops, and coarser cells make them far quicker to plan.
  const map = new HeightMap({ ...parameters, obstacle_cell: (mayBrush ? 1.5 : 1) * parameters.obstacle_cell });
  for (let index = 0; index < count; index++)
    if (isCleared[index]) tuft.addFrom(xyz, index);
    else map.add(xyz[3 * index], xyz[3 * index + 1], xyz[3 * index + 2]);
  // Where a tall tuft was taken out whole, a column in its place lifts the hops over it.
  const hasTallTufts = count > 0 && size.height > clearance;
  const tallTufts = hasTallTufts
    ? flowers.map(([x, y, z]): Column => [x, y, z + Math.max(size.height - clearance, clearance - 1e-5), 0])
    : [];
  const soft = mayBrush
    ? map.columns().map((column) => loweredUnderHomes(column, parameters))
    : [...map.columns(), ...tallTufts];

  const { heads, wires, others } = findHardThings(
    cloud,
    buffers,
    { flowers, unripe, tuftHeight: size.height, isTuft, noise },
    parameters,
  );
  // Without brushing, the map already keeps strokes off everything visible. So a head is added with no radius, only so
  // that a lower flower beside it counts as `crowded`.
  const hard = mayBrush ? [...heads, ...others] : heads.map(([x, y, z]): Column => [x, y, z, 0]);
  const top = wholeReachOf(parameters).max[2];
  return {
    columns: [...soft, ...hard, ...wires],
    foliage: columnsByStrokes(soft, flowers, parameters),
    crossed: new Set(flowers.filter((flower) => isCrossed(flower, wires, size, parameters))),
    unseen: new Set(blind > 0 ? unseenAmong(flowers, top, blind, buffers) : []),
    speckle: speckle.xyz,
    tuft: tuft.xyz,
  };
}
