// Writes samples/ from fixed seeds: npx tsx scripts/make-samples.ts
import { writeFileSync } from 'node:fs';
import { distance, flatDistance, type Point } from '../src/geometry.js';
import { seededRandom, type Random } from '../src/random.js';

const AREA = { low: 0.02, high: 1.18 };
const HEADS = { low: 0.4, high: 0.95 };
const HEAD_SPACING = 0.035;
const PLANT_SPACING = 0.2;

const uniform = (random: Random, low: number, high: number): number => low + (high - low) * random();

/** Each plant has a terminal head on its stem, and side heads that stand lower the further out their branch goes. */
function plants(count: number, random: Random): Point[] {
  const stems: Point[] = [];
  const heads: Point[] = [];
  while (heads.length < count) {
    const stem: Point = [uniform(random, 0.1, 1.1), uniform(random, 0.1, 1.1), uniform(random, 0.62, HEADS.high)];
    if (stems.some((other) => flatDistance(other, stem) < PLANT_SPACING)) continue;
    stems.push(stem);
    heads.push(stem);
    for (let branches = Math.floor(uniform(random, 2, 7)); branches > 0; branches--) {
      const angle = uniform(random, 0, 2 * Math.PI);
      const spread = uniform(random, 0.04, 0.15);
      const drop = spread * uniform(random, 0.3, 1.6);
      const head: Point = [stem[0] + spread * Math.cos(angle), stem[1] + spread * Math.sin(angle), stem[2] - drop];
      const isInside = [head[0], head[1]].every((v) => v >= AREA.low && v <= AREA.high) && head[2] >= HEADS.low;
      if (isInside && heads.every((other) => distance(other, head) >= HEAD_SPACING)) heads.push(head);
    }
  }
  return heads.slice(0, count);
}

/** Leaning stalks with unripe buds between the flowers, as a point every 2 cm. */
function stalks(count: number, flowers: readonly Point[], random: Random): Point[] {
  const points: Point[] = [];
  for (let made = 0; made < count;) {
    const tip: Point = [uniform(random, 0.1, 1.1), uniform(random, 0.1, 1.1), uniform(random, 0.75, 0.93)];
    const lean = [uniform(random, -0.1, 0.1), uniform(random, -0.1, 0.1)];
    const stalk = Array.from({ length: 15 }, (_, k): Point => {
      const down = k * 0.02;
      return [tip[0] + lean[0] * down, tip[1] + lean[1] * down, tip[2] - down];
    });
    if (stalk.some((point) => flowers.some((flower) => flatDistance(flower, point) < 0.06))) continue;
    points.push(...stalk);
    made++;
  }
  return points;
}

function save(name: string, points: readonly Point[]): void {
  const rows = points.map((point) => point.map((v) => v.toFixed(4)).join(','));
  writeFileSync(new URL(`../samples/${name}.csv`, import.meta.url), `x,y,z\n${rows.join('\n')}\n`);
}

const field = plants(47, seededRandom(47));
save('field-47', field);
save('obstacles', stalks(16, field, seededRandom(48)));
[18, 24, 12].forEach((count, stop) => save(`stop-${stop + 1}`, plants(count, seededRandom(stop + 1))));
