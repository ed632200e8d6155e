import { distance, flatDistance, ORIGIN, type Point } from '../model/geometry.js';
import type { SkipReason } from '../model/plan.js';
import { transformPoint, type Transform } from '../model/rigid-transform.js';
import { flatPoints } from '../model/sensing.js';
import type { Parameters } from '../parameters/index.js';
import { PointGrid } from '../perception/point-grid.js';
import { isSameStation } from './base-watch.js';

/** One flower, as it was last seen. Places are in the odometry frame, and times in seconds. */
export interface Remembered {
  at: Point;
  /** Where the base stood then. */
  base: Point;
  seen: number;
  attempts: number;
  /** When it was last tried, and from where. */
  tried?: { readonly time: number; readonly base: Point };
  isPicked: boolean;
}

/** In metres: how far two looks from one place may put a flower apart, and the most that drift may add. */
const [SAME_FLOWER, MOST_DRIFT] = [0.015, 0.085];
/** A flower that was only seen is of use just for telling it from its neighbours at the next station. */
const UNTRIED_SECONDS = 3600;

/** Which flowers have been tried, and how often. */
export class FlowerMemory {
  private flowers: Remembered[] = [];

  constructor(private readonly parameters: () => Parameters) {}

  /** For each point in the robot frame, the flower that it is, if that is known. No flower is two points. */
  recognise(points: readonly (Point | null)[], pose: Transform, time: number): (Remembered | undefined)[] {
    const { 'harvest.regrow_after': regrowAfter, 'base.drift': drift } = this.parameters();
    this.flowers = this.flowers.filter(({ tried, seen }) =>
      tried ? time - tried.time < regrowAfter : time - seen < UNTRIED_SECONDS,
    );
    const places = points.map((point) => point && transformPoint(pose, point));
    const reach = Math.max(0, ...points.map((point) => (point ? distance(point, ORIGIN) : 0))) + 1;
    const near = this.flowers.filter(({ at }) => distance(at, pose.translation) < reach);
    const grid = new PointGrid(flatPoints(near.map(({ at }) => at)), SAME_FLOWER + MOST_DRIFT);
    const offers = places.flatMap((place, index) =>
      (place ? grid.within(place[0], place[1], SAME_FLOWER + MOST_DRIFT) : []).flatMap((known) => {
        const flower = near[known];
        const room = SAME_FLOWER + Math.min(MOST_DRIFT, drift * distance(flower.base, pose.translation));
        // Wheels drift along the ground, so height stays a good way to tell neighbours apart.
        const misfit = Math.hypot(
          flatDistance(flower.at, place as Point) / room,
          (flower.at[2] - (place as Point)[2]) / (2 * SAME_FLOWER),
        );
        return misfit < 1 ? [{ index, flower, misfit }] : [];
      }),
    );
    const found: (Remembered | undefined)[] = points.map(() => undefined);
    const taken = new Set<Remembered>();
    for (const { index, flower } of offers.sort((a, b) => a.misfit - b.misfit))
      if (!found[index] && !taken.has(flower)) taken.add((found[index] = flower));
    return found;
  }

  /** As `recognise`, and then takes the points as the flowers' places, which undoes the drift so far. */
  see(points: readonly (Point | null)[], pose: Transform, time: number): (Remembered | undefined)[] {
    return this.recognise(points, pose, time).map((known, index) => {
      const point = points[index];
      if (!point) return undefined;
      const sighting = { at: transformPoint(pose, point), base: pose.translation, seen: time };
      if (known) return Object.assign(known, sighting);
      return this.flowers[this.flowers.push({ ...sighting, attempts: 0, isPicked: false }) - 1];
    });
  }

  noteAttempt(flower: Remembered, time: number): void {
    flower.attempts++;
    flower.tried = { time, base: flower.base };
  }

  /** Why a flower is not to be tried from here, if it is not. */
  reasonToLeave({ isPicked, attempts, tried }: Remembered, pose: Transform): SkipReason | undefined {
    const { 'harvest.max_attempts': most, 'harvest.passes': passes } = this.parameters();
    if (isPicked) return 'already_picked';
    // A flower that only one station can reach gets one try for each pass. One in an overlap gets no more.
    const isOtherStation = tried && !isSameStation(tried.base, pose.translation);
    return attempts >= (isOtherStation ? Math.min(most, passes) : most) ? 'attempts_used' : undefined;
  }

  clear(): void {
    this.flowers = [];
  }
}
