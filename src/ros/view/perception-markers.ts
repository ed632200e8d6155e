import { withHeight, type Point } from '../../model/geometry.js';
import type { Plan } from '../../model/plan.js';
import { groupBy } from '../../model/statistics.js';
import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import type { Evidence } from '../../perception/perceive.js';
import { skippedFlowers } from '../../report/scene/blockers.js';
import { dotsOf } from '../../report/scene/evidence.js';
import { drawablePositions, isDrawable } from '../../report/scene/flowers.js';
import { gantryOf } from '../../report/scene/gantry.js';
import { COLOURS } from '../../report/scene/palette.js';
import type { Stamp } from '../../tf/buffer.js';
import { Drawing, type MarkerArray } from './marker.js';
import { MAX_LABELS } from './markers.js';

/** In metres. A sphere list has one size, so spreads are grouped by rounding up to a multiple of this. */
const SPREAD_STEP = 0.002;

/** The raw detections, each fused flower's spread, what was dropped, and why each skipped flower is left. */
export function perceptionMarkers(plan: Plan, evidence: Evidence, parameters: Parameters, stamp: Stamp): MarkerArray {
  const drawing = new Drawing({ stamp, frame_id: parameters.frame_id });
  const { gauge } = gantryOf(parameters);
  for (const { name, colour, points } of dotsOf(evidence))
    drawing.list('cubes', name, points, {
      colour,
      size: gauge / (['dropped', 'wild', 'hidden'].includes(name) ? 3 : 7),
    });

  const flowers = evidence.fusion?.flowers ?? [];
  const bySpread = groupBy(
    flowers.filter(({ at }) => isDrawable(at)),
    ({ spread }) => Math.max(1, Math.ceil(spread / SPREAD_STEP)),
  );
  for (const [steps, alike] of bySpread)
    drawing.list(
      'spheres',
      'spread',
      alike.map(({ at }) => at),
      { colour: COLOURS.fused, size: 4 * steps * SPREAD_STEP, alpha: 0.25 },
    );

  // Each reason stands on a pole above the reach, where no foliage covers it.
  const top = wholeReachOf(parameters).max[2];
  const poles: Point[] = [];
  for (const skipped of skippedFlowers(plan, parameters).slice(0, MAX_LABELS)) {
    const doubt = flowers[skipped.index]?.doubt ?? skipped.blocker?.what;
    for (const at of drawablePositions([skipped])) {
      const height = Math.max(top, at[2]) + gauge;
      poles.push(at, withHeight(at, height));
      drawing.text('reasons', withHeight(at, height + gauge), `${skipped.reason}${doubt ? `: ${doubt}` : ''}`, {
        colour: COLOURS.skipped,
        size: 1.3 * gauge,
      });
    }
  }
  drawing.list('lines', 'reasons', poles, { colour: COLOURS.skipped, size: gauge / 15 });
  return { markers: drawing.markers };
}
