import { distance, flatDistance, plus, withHeight, type Point } from '../model/geometry.js';
import type { Random } from '../model/random.js';
import { uniform } from './dice.js';
import type { Rod } from './shapes.js';

// Sparse heads in the default robot's area, for the samples, benchmarks and tests with exact answers. In metres.

export interface CropHead {
  /** The picking point: the top of the head, from which a ripe one's tuft stands up. */
  readonly at: Point;
  readonly isRipe: boolean;
}

export type { Rod };

const AREA = { low: 0.02, high: 1.18 };
const HEIGHTS = { low: 0.4, high: 0.95 };
const HEAD_SPACING = 0.035;
const PLANT_SPACING = 0.2;
const [HEAD_RADIUS, TUFT_RADIUS, TUFT_HEIGHT, STALK_RADIUS] = [0.011, 0.009, 0.014, 0.002];

const isInside = ([x, y, z]: Point): boolean =>
  [x, y].every((v) => v >= AREA.low && v <= AREA.high) && z >= HEIGHTS.low;

/** Each plant has a terminal head on its stem, and side heads that stand lower the further out their branch goes. */
export function plants(count: number, random: Random): Point[] {
  const stems: Point[] = [];
  const heads: Point[] = [];
  while (heads.length < count) {
    const stem: Point = [uniform(random, 0.1, 1.1), uniform(random, 0.1, 1.1), uniform(random, 0.62, HEIGHTS.high)];
    if (stems.some((other) => flatDistance(other, stem) < PLANT_SPACING)) continue;
    stems.push(stem);
    heads.push(stem);
    for (let branches = Math.floor(uniform(random, 2, 7)); branches > 0; branches--) {
      const angle = uniform(random, 0, 2 * Math.PI);
      const spread = uniform(random, 0.04, 0.15);
      const drop = spread * uniform(random, 0.3, 1.6);
      const head: Point = [stem[0] + spread * Math.cos(angle), stem[1] + spread * Math.sin(angle), stem[2] - drop];
      if (isInside(head) && heads.every((other) => distance(other, head) >= HEAD_SPACING)) heads.push(head);
    }
  }
  return heads.slice(0, count);
}

/** The flowers, and an unripe bud beside each that has room for one. */
export function cropAround(flowers: readonly Point[], random: Random): CropHead[] {
  const heads = flowers.map((at) => ({ at, isRipe: true }));
  for (const flower of flowers) {
    const [angle, out] = [uniform(random, 0, 2 * Math.PI), uniform(random, 0.045, 0.1)];
    const bud = plus(flower, [out * Math.cos(angle), out * Math.sin(angle), uniform(random, -0.1, 0.04)]);
    const hasRoom = heads.every(({ at }) => flatDistance(at, bud) > 0.045);
    if (isInside(bud) && bud[2] < HEIGHTS.high - 0.02 && hasRoom) heads.push({ at: bud, isRipe: false });
  }
  return heads;
}

export const ball = (centre: Point, radius: number): Rod => ({ from: centre, to: centre, radius });

/** What a depth camera can see of a head. */
export function rodsOf({ at, isRipe }: CropHead): Rod[] {
  const centre = withHeight(at, at[2] - HEAD_RADIUS);
  const tuft = isRipe ? [ball(withHeight(at, at[2] + TUFT_HEIGHT - TUFT_RADIUS), TUFT_RADIUS)] : [];
  return [ball(centre, HEAD_RADIUS), ...tuft, { from: centre, to: withHeight(at, 0), radius: STALK_RADIUS }];
}
