import { distance, inBox, MM_PER_METRE, toMillimetres, type Point } from '../model/geometry.js';
import type { Field, Skipped } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import { strokeRoom } from '../safety/strokes.js';
import { isHomeCovered, workingBoxes, type Site } from './site.js';
import type { Problem } from './solvers/problem.js';

/** Millimetres: a point on the edge of a box stays inside it after a trip through float32. */
const EDGE_SLACK = 0.001;

export interface Screened {
  readonly problem: Problem;
  /** For each of the problem's flowers, its index among the field's points. */
  readonly indices: readonly number[];
  readonly skipped: readonly Skipped[];
  readonly crowded: readonly number[];
}

/** The points that lie within `gap` of an earlier one, by a sweep along x. */
function duplicatesAmong(points: readonly (Point | null)[], gap: number): Set<number> {
  const sorted = points.flatMap((at, index) => (at ? [{ at, index }] : [])).sort((a, b) => a.at[0] - b.at[0]);
  const duplicates = new Set<number>();
  sorted.forEach(({ at, index }, i) => {
    for (const way of [-1, 1])
      for (let k = i + way; sorted[k] && Math.abs(sorted[k].at[0] - at[0]) <= gap; k += way)
        if (sorted[k].index < index && distance(sorted[k].at, at) <= gap) return void duplicates.add(index);
  });
  return duplicates;
}

/** For each arm, whether it can get from its home to a flower and lift off it again. */
function accessTests({ robot, canopy, pathPlanners }: Site): ((flower: Point) => boolean)[] {
  return robot.arms.map((arm, index) => {
    const pathPlanner = pathPlanners[index];
    if (isHomeCovered(arm, canopy)) return () => false;
    const isJoined = pathPlanner.hasWalls ? pathPlanner.maze.reachableFrom(arm.home) : () => true;
    return (flower) => inBox(pathPlanner.box, flower, EDGE_SLACK) && pathPlanner.canLeave(flower) && isJoined(flower);
  });
}

/** Decides which points are to be picked, and by which arms they may be. */
export function screenField(
  field: Field,
  site: Site,
  parameters: Parameters,
  alreadyPicked: readonly number[],
): Screened {
  const { robot, canopy } = site;
  const mergeDistance = parameters.merge_distance * MM_PER_METRE + 1e-9;
  const points = field.points.map((point) => point && toMillimetres(point));
  const withheld = new Map(field.withheld?.map(({ index, reason }) => [index, reason]));
  const duplicates = duplicatesAmong(points, mergeDistance);
  const picked = new Set(alreadyPicked);
  const boxes = workingBoxes(
    robot,
    robot.arms.map(({ min, max }) => [min[0], max[0]]),
  );
  const canAccess = accessTests(site);

  const flowers: Point[] = [];
  const allowedArms: number[] = [];
  const indices: number[] = [];
  const crowded: number[] = [];
  const admit = (flower: Point | null, index: number): string | undefined => {
    if (!flower) return 'non_finite';
    if (picked.has(index)) return 'already_picked';
    if (withheld.has(index)) return withheld.get(index);
    if (duplicates.has(index)) return 'duplicate';
    if (!boxes.some((box) => inBox(box, flower, EDGE_SLACK))) return 'unreachable';
    const allowed = canAccess.reduce((bits, test, arm) => (test(flower) ? bits | (1 << arm) : bits), 0);
    const { blocked, crowdedBy } = strokeRoom(flower, canopy, parameters);
    if (allowed === 0 || blocked) return 'obstructed';
    if (crowdedBy && parameters.crowded === 'skip') return 'crowded';
    if (crowdedBy) crowded.push(index);
    flowers.push(flower);
    allowedArms.push(allowed);
    indices.push(index);
    return undefined;
  };
  const skipped = points.flatMap((point, index) => {
    const reason = admit(point, index);
    return reason ? [{ index, reason }] : [];
  });
  return { problem: { robot, flowers, allowedArms: Uint8Array.from(allowedArms) }, indices, skipped, crowded };
}
