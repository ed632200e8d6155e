import { distance, flatDistance, MM_PER_METRE, type Point } from '../model/geometry.js';
import type { Parameters } from '../parameters/index.js';
import type { Canopy, Head } from './canopy.js';

/** What stands round the stroke onto a flower, where the nozzle is let into the canopy. */
export interface StrokeRoom {
  /** A head that forbids the stroke, and how the tool would meet it. */
  readonly blocked?: { readonly by: Head; readonly how: 'housing' | 'nozzle' | 'roof' };
  /** Whether the nozzle goes down past a taller neighbour. */
  readonly isCrowded: boolean;
}

/** A head must stand `slack` millimetres too tall to count. */
export function strokeRoom(flower: Point, canopy: Canopy, parameters: Parameters, slack = 0): StrokeRoom {
  const [mergeDistance, strokeRadius, clearanceRadius, clearanceHeight] = [
    parameters.merge_distance,
    parameters.stroke_radius,
    parameters.clearance_radius,
    parameters.clearance_height,
  ].map((metres) => metres * MM_PER_METRE);
  const level = flower[2] + slack;
  let isCrowded = false;
  for (const head of canopy.headsAt(flower[0], flower[1])) {
    const { at, section } = head;
    const blocked = (how: 'housing' | 'nozzle' | 'roof'): StrokeRoom => ({ blocked: { by: head, how }, isCrowded });
    if (section.isHousing) {
      if (head.top > level + 1e-6) return blocked('housing');
      continue;
    }
    // A second sighting of the same flower is no neighbour.
    if (at[2] <= level + section.height || distance(at, flower) <= mergeDistance + 1e-9) continue;
    const gap = flatDistance(at, flower) - (head.radius - clearanceRadius);
    if (head.isObstacle && at[2] > level + clearanceHeight && gap <= strokeRadius) return blocked('roof');
    if (section.radius > 0 && gap < 0) return blocked('nozzle');
    isCrowded = true;
  }
  return { isCrowded };
}
