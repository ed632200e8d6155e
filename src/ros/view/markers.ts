import { toMetres, withHeight, type Point } from '../../model/geometry.js';
import type { Column, Plan } from '../../model/plan.js';
import type { Parameters } from '../../parameters/index.js';
import { robotOf } from '../../parameters/robot.js';
import { skippedFlowers } from '../../report/scene/blockers.js';
import {
  drawablePositions,
  flowersOfArm,
  headSizeOf,
  isDrawable,
  isPickedElsewhere,
  linesToBlockers,
  type PlannedFlower,
  type SkippedFlower,
} from '../../report/scene/flowers.js';
import { gantryOf, type Gantry } from '../../report/scene/gantry.js';
import { crossAt, reachEdges, stemOf, thinnedIndices } from '../../report/scene/outlines.js';
import { COLOURS } from '../../report/scene/palette.js';
import { pathOf, timelineOf, type ArmTimeline } from '../../safety/timeline.js';
import type { Stamp } from '../../tf/buffer.js';
import { Drawing, type MarkerArray } from './marker.js';

// The markers are sent again at each pick, so a big plan shows only the next labels and the nearest stretch of path.
export const MAX_LABELS = 96;
export const MAX_PATH_POINTS = 24_000;

type MarkerScene = Gantry & { readonly headSize: number };

function drawFlowers(
  drawing: Drawing,
  { gauge, floor, arms, headSize }: MarkerScene,
  arm: number,
  flowers: readonly PlannedFlower[],
  picked: ReadonlySet<number>,
): void {
  const { name, colour } = arms[arm];
  const waiting = flowers.filter(({ index }) => !picked.has(index));
  const done = flowers.filter(({ index }) => picked.has(index));
  const crowded = waiting.filter((flower) => flower.crowded);
  const stems = drawablePositions(flowers).flatMap((head) => stemOf(head, floor));
  drawing.list('spheres', `${name}/waiting`, drawablePositions(waiting), { colour, size: headSize });
  drawing.list('spheres', `${name}/picked`, drawablePositions(done), { colour: COLOURS.picked, size: headSize * 0.7 });
  drawing.list('spheres', 'crowded', drawablePositions(crowded), {
    colour: COLOURS.crowded,
    size: headSize * 1.6,
    alpha: 0.45,
  });
  drawing.list('lines', 'stems', stems, { colour: COLOURS.stem, size: headSize / 11, alpha: 0.6 });
  for (const flower of waiting.slice(0, MAX_LABELS / arms.length))
    for (const head of drawablePositions([flower]))
      drawing.text('order', withHeight(head, head[2] + headSize / 2 + gauge * 1.2), String(flower.order), {
        colour: COLOURS.label,
        size: gauge * 1.8,
      });
}

function drawPath(
  drawing: Drawing,
  { gauge, arms, headSize }: MarkerScene,
  arm: number,
  { name, start, steps }: ArmTimeline,
  picked: ReadonlySet<number>,
): void {
  const isPicked = steps.map(({ pick }) => pick !== null && picked.has(pick));
  const isOver = steps.every(({ pick }, index) => pick === null || isPicked[index]) && isPicked.includes(true);
  const stepsDone = isOver ? steps.length : isPicked.lastIndexOf(true) + 1;
  const stretch = (from: number, to?: number): Point[] => {
    const path = pathOf({ name, start: steps[from - 1]?.to ?? start, steps: steps.slice(from, to) }).map(toMetres);
    return thinnedIndices(path, gauge / 25).map((index) => path[index]);
  };
  const [{ colour }, share] = [arms[arm], Math.floor(MAX_PATH_POINTS / arms.length / 2)];
  drawing.list('strip', `${name}/path`, stretch(stepsDone).slice(0, share), {
    colour,
    size: headSize / 8,
    alpha: Math.min(1, 0.6 * (headSize / gauge) ** 2),
  });
  drawing.list('strip', `${name}/path_done`, stretch(0, stepsDone).slice(-share), {
    colour,
    size: headSize / 14,
    alpha: 0.3,
  });
}

function drawSkipped(drawing: Drawing, { headSize }: MarkerScene, skipped: readonly SkippedFlower[]): void {
  const left = drawablePositions(skipped.filter((flower) => !isPickedElsewhere(flower)));
  const crosses = left.flatMap((head) => crossAt(head, headSize * 0.45));
  drawing.list('lines', 'skipped', crosses, { colour: COLOURS.skipped, size: headSize / 6 });
  const ends = linesToBlockers(skipped);
  drawing.list('lines', 'blockers', ends, { colour: COLOURS.skipped, size: headSize / 12 });
  drawing.list(
    'spheres',
    'blockers',
    ends.filter((_, k) => k % 2),
    { colour: COLOURS.skipped, size: headSize * 0.6 },
  );
  const others = drawablePositions(skipped.filter(isPickedElsewhere));
  drawing.list('spheres', 'picked_elsewhere', others, { colour: COLOURS.picked, size: headSize * 0.6 });
}

/** A list of cubes has one size, so the columns are grouped by width, to the next 5 mm. */
function drawObstacles(drawing: Drawing, { gauge }: MarkerScene, columns: readonly Column[]): void {
  const tops = new Map<number, Point[]>();
  for (const [x, y, z, radius] of columns.filter(isDrawable)) {
    const size = Math.ceil(Math.max(radius * Math.SQRT2, gauge / 2) / 0.005) * 0.005;
    if (!tops.has(size)) tops.set(size, []);
    tops.get(size)?.push([x, y, z - size / 2]);
  }
  // A solid canopy would hide the flowers in it.
  for (const [size, centres] of tops)
    drawing.list('cubes', 'obstacles', centres, { colour: COLOURS.obstacle, size, alpha: 0.2 });
}

/** The reach zones, flowers, paths and obstacles of a plan, of which the points in `picked` are done. */
export function markersFor(plan: Plan, parameters: Parameters, picked: ReadonlySet<number>, stamp: Stamp): MarkerArray {
  const drawing = new Drawing({ stamp, frame_id: parameters.frame_id });
  const gantry = gantryOf(parameters);
  const scene = { ...gantry, headSize: headSizeOf(plan, gantry) };
  const timeline = timelineOf(plan, robotOf(parameters));
  gantry.arms.forEach(({ name, colour, reach }, arm) => {
    const edges = reachEdges(reach, arm, gantry.gauge);
    drawing.list('lines', `${name}/reach`, edges, { colour, size: gantry.gauge / 10, alpha: 0.5 });
    drawFlowers(drawing, scene, arm, flowersOfArm(plan, name), picked);
    drawPath(drawing, scene, arm, timeline.arms[arm], picked);
  });
  drawSkipped(drawing, scene, skippedFlowers(plan, parameters));
  drawObstacles(drawing, scene, plan.field?.obstacles ?? []);
  return { markers: drawing.markers };
}

/** Each tool's tip and its arm's name. Positions are in metres, and null where unknown. */
export function toolMarkers(parameters: Parameters, positions: readonly (Point | null)[], stamp: Stamp): MarkerArray {
  const drawing = new Drawing({ stamp, frame_id: parameters.frame_id }, true);
  const { gauge, arms } = gantryOf(parameters);
  arms.forEach(({ name, colour, home, top }, arm) => {
    const position = positions[arm];
    const above = withHeight(position ?? home, top + gauge * 2);
    if (position) drawing.sphere('tools', position, { colour: COLOURS.label, size: gauge * 0.6 });
    drawing.text('names', above, position ? name : `${name}: position unknown`, {
      colour: position ? colour : COLOURS.skipped,
      size: gauge * 2.6,
    });
  });
  return { markers: drawing.markers };
}
