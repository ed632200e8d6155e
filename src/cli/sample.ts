import { join } from 'node:path';
import type { Command } from 'commander';
import { CAMERA, cloudOf, detect, expose, render } from '../simulation/camera.js';
import { cropAround, plants, rodsOf } from '../simulation/crop.js';
import { writeWhole } from '../formats/output-file.js';
import { seededRandom } from '../model/random.js';
import { transformPoint } from '../model/rigid-transform.js';
import { resolveParameters } from '../parameters/index.js';
import { SelfFilter } from '../perception/depth/self-filter.js';
import { wholeNumber } from './options.js';
import { say } from './terminal.js';

const [FLOWERS, FRAMES] = [47, 30];

const table = (header: string, rows: readonly (readonly number[])[]): string =>
  [header, ...rows.map((row) => row.map((value) => +value.toFixed(4)).join()), ''].join('\n');

function pcdOf({ xyz, width }: ReturnType<typeof cloudOf>): Buffer {
  const count = xyz.length / 3;
  const header = `VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH ${width}\nHEIGHT ${count / width}\nPOINTS ${count}\nDATA binary\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(xyz.buffer)]);
}

function writeSample({ out, seed }: { out: string; seed: number }): void {
  const random = seededRandom(seed);
  const heads = cropAround(plants(FLOWERS, random), random);
  const detections = Array.from({ length: FRAMES }, (_, frame) =>
    detect(heads, CAMERA, frame, random).map((seen) => [frame, ...transformPoint(CAMERA.pose, seen)]),
  );
  const scene = render(heads.flatMap(rodsOf), new SelfFilter(resolveParameters()).boxes, CAMERA);
  writeWhole(
    join(out, 'truth.csv'),
    table(
      'x,y,z,ripe',
      heads.map(({ at, isRipe }) => [...at, Number(isRipe)]),
    ),
  );
  writeWhole(join(out, 'detections.csv'), table('frame,x,y,z', detections.flat()));
  writeWhole(join(out, 'depth.pcd'), pcdOf(cloudOf(expose(scene, CAMERA, random), CAMERA)));
  say(
    `Wrote a made-up stop of ${FLOWERS} flowers to ${out}: truth.csv, ${FRAMES} noisy frames in detections.csv, and depth.pcd`,
  );
}

export function registerSample(program: Command): void {
  program
    .command('sample')
    .description('write what a made-up camera sees of made-up plants under the default robot')
    .requiredOption('--out <dir>', 'the folder for detections.csv, depth.pcd and truth.csv')
    .option('--seed <number>', 'each gives other plants', wholeNumber, 47)
    .action(writeSample);
}
