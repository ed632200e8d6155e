// Writes samples/ from fixed seeds: npx tsx scripts/make-samples.ts
import { writeFileSync } from 'node:fs';
import { CAMERA, detect } from '../src/simulation/camera.js';
import { cropAround, plants } from '../src/simulation/crop.js';
import { uniform } from '../src/simulation/dice.js';
import { PAIRS_HEADER } from '../src/formats/pairs-file.js';
import { flatDistance, perAxis, type Point } from '../src/model/geometry.js';
import { seededRandom, type Random } from '../src/model/random.js';
import { invert, transformPoint } from '../src/model/rigid-transform.js';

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

/** The tool's tip on a grid, as the demo's camera sees it. In one row the detector took something else for it. */
function pairs(random: Random): number[][] {
  const tips = [0.1, 0.5, 0.9].flatMap((x) =>
    [0.1, 0.6, 1.1].flatMap((y) => [0.4, 0.65, 0.9].map((z): Point => [x, y, z])),
  );
  return tips.map((tip, row) => {
    const seen = transformPoint(invert(CAMERA.pose), tip);
    return [...perAxis((axis) => seen[axis] + uniform(random, -1, 1) * (row === 11 ? 0.1 : 0.002)), ...tip];
  });
}

/** Two seconds of that camera's detections, in its own frame. */
function frames(random: Random): number[][] {
  const heads = cropAround(plants(12, random), random);
  return Array.from({ length: 30 }, (_, frame) =>
    detect(heads, CAMERA, frame, random).map((seen) => [frame, ...seen]),
  ).flat();
}

function save(name: string, rows: readonly (readonly number[])[], header = 'x,y,z'): void {
  const cell = (value: number, column: number): string => value.toFixed(header.split(',')[column] === 'frame' ? 0 : 4);
  const lines = rows.map((row) => row.map(cell).join(','));
  writeFileSync(new URL(`../samples/${name}.csv`, import.meta.url), `${header}\n${lines.join('\n')}\n`);
}

const field = plants(47, seededRandom(47));
save('field-47', field);
save('obstacles', stalks(16, field, seededRandom(48)));
[18, 24, 12].forEach((count, k) => save(`stop-${k + 1}`, plants(count, seededRandom(k + 1))));
save('pairs', pairs(seededRandom(5)), PAIRS_HEADER);
save('seen', frames(seededRandom(6)), 'frame,x,y,z');
