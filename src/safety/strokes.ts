import { distance, flatDistance, MM_PER_METRE, type Point } from '../model/geometry.js';
import type { Parameters } from '../parameters/index.js';
import type { Canopy, Head } from './canopy.js';

/** How the tool would meet a head: with its housing, with its nozzle, or by passing under it. */
export type Contact = 'housing' | 'nozzle' | 'roof';

/** What stands round the vertical stroke onto a flower, which is the one move that may enter the canopy. */
interface StrokeRoom {
  /** A head that forbids the stroke. */
  readonly blocked?: { readonly by: Head; readonly how: Contact };
  /** A taller head that the nozzle goes down past. */
  readonly crowdedBy?: Head;
}

/** Checks the stroke onto a flower. A head counts only if it is more than `slack` millimetres too tall. */
export function strokeRoom(flower: Point, canopy: Canopy, parameters: Parameters, slack = 0): StrokeRoom {
  const [mergeDistance, strokeRadius, clearanceHeight] = [
    parameters.merge_distance,
    parameters.stroke_radius,
    parameters.clearance_height,
  ].map((metres) => metres * MM_PER_METRE);
  const level = flower[2] + slack;

  /** Without `brush_width` the heads' sizes are unknown, so the clearances are used instead. */
  function contactByClearance({ at, top, section, size, kind }: Head, gap: number): Contact | undefined {
    if (section.isHousing) return top > level + 1e-6 ? 'housing' : undefined;
    const isOwnTuft = kind === 'foliage' && size === 0 && flatDistance(at, flower) === 0;
    if (at[2] <= level + section.height || isOwnTuft) return undefined;
    if (kind !== 'flower' && at[2] > level + clearanceHeight && gap - size <= strokeRadius) return 'roof';
    return section.radius > 0 && gap < size ? 'nozzle' : undefined;
  }

  /** The tool's own body must miss each hard thing, and may brush the rest. */
  function contactBySize({ at, section, size, kind }: Head, gap: number): Contact | undefined {
    if (kind === 'foliage' || at[2] <= level + section.height || gap > Math.max(size, strokeRadius)) return undefined;
    return section.isHousing ? 'housing' : 'nozzle';
  }

  const contactWith = canopy.mayBrush ? contactBySize : contactByClearance;
  let crowdedBy: Head | undefined;
  for (const head of canopy.headsAt(flower[0], flower[1])) {
    const { at, section, kind } = head;
    // A point within merge_distance is the same flower seen twice, and does not block it.
    if (!section.isHousing && distance(at, flower) <= mergeDistance + 1e-9) continue;
    const how = contactWith(head, flatDistance(at, flower) - section.radius - canopy.margin);
    if (how) return { blocked: { by: head, how }, crowdedBy };
    if (kind !== 'foliage' && !section.isHousing && at[2] > level + section.height) crowdedBy ??= head;
  }
  return { crowdedBy };
}
