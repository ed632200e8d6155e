import { distance, toMetres, toMillimetres } from '../../model/geometry.js';
import type { Plan, Skipped } from '../../model/plan.js';
import type { Parameters } from '../../parameters/index.js';
import { robotOf } from '../../parameters/robot.js';
import { isHomeCovered, ROUNDING_MARGIN } from '../../planning/site.js';
import { Canopy, type Head } from '../../safety/canopy.js';
import { strokeRoom, type Contact } from '../../safety/strokes.js';
import type { Blocker, SkippedFlower } from './flowers.js';

const CONTACTS: Record<Contact, string> = {
  nozzle: 'in the way of the nozzle',
  housing: 'in the way of the housing',
  roof: 'straight over it',
};

/** Finds the blocker of each skipped flower from the plan's own field, as the planner did. */
function blockersOf({ field }: Plan, parameters: Parameters): (skipped: Skipped) => Blocker | undefined {
  if (!field) return () => undefined;
  const robot = robotOf(parameters);
  let canopy: Canopy | undefined;

  function blocker({ kind, at, size }: Head, where: string): Blocker {
    const index =
      kind === 'flower' && field?.points.findIndex((point) => point && distance(toMillimetres(point), at) === 0);
    const isHead = field?.head_radius !== undefined && size >= field.head_radius * 1000;
    const thing =
      kind === 'flower' ? `point ${index}` : kind === 'foliage' ? 'foliage' : isHead ? 'a head' : 'an obstacle';
    return { what: `${thing} ${where}`, at: toMetres(at) };
  }

  return ({ index, reason }) => {
    const point = field.points[index];
    if (!point || !['obstructed', 'crossed', 'crowded'].includes(reason)) return undefined;
    canopy ??= new Canopy(field, robot, ROUNDING_MARGIN);
    const flower = toMillimetres(point);
    const { blocked, crowdedBy } = strokeRoom(flower, canopy, parameters);
    if (blocked) return blocker(blocked.by, CONTACTS[blocked.how]);
    if (reason !== 'obstructed')
      return reason === 'crowded' && crowdedBy ? blocker(crowdedBy, 'stands taller') : undefined;
    if (field.withheld?.some((each) => each.index === index)) return { what: 'something that an earlier look showed' };
    const arms = robot.arms.filter(({ min, max }) => min[0] <= flower[0] && flower[0] <= max[0]);
    const [tallest] = canopy.headsAt(flower[0], flower[1]);
    if (arms.every(({ max }) => tallest?.top > max[2])) return blocker(tallest, 'is too tall to clear');
    const grounded = robot.arms.find((arm) => isHomeCovered(arm, canopy as Canopy));
    if (!grounded) return { what: 'things that are too tall to pass close the way' };
    return blocker(canopy.headsAt(grounded.home[0], grounded.home[1])[0], `covers the home of ${grounded.name}`);
  };
}

export function skippedFlowers(plan: Plan, parameters: Parameters): SkippedFlower[] {
  const blockerOf = blockersOf(plan, parameters);
  return plan.skipped.map(({ index, reason }) => {
    const blocker = blockerOf({ index, reason });
    return { index, reason, position: plan.field?.points[index] ?? null, ...(blocker && { blocker }) };
  });
}
