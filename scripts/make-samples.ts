// Writes samples/ from fixed seeds: npx tsx scripts/make-samples.ts
import { writeFileSync } from 'node:fs';
import { plants, uniform } from '../src/demo/crop.js';
import { flatDistance, type Point } from '../src/model/geometry.js';
import { seededRandom, type Random } from '../src/model/random.js';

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
