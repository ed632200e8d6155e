import { join } from 'node:path';
import type { Command } from 'commander';
import { writeWhole } from '../formats/output-file.js';
import type { Cloud } from '../model/sensing.js';
import { resolveParameters } from '../parameters/index.js';
import { makeStation } from '../simulation/station.js';
import { wholeNumber } from './options.js';
import { say } from './terminal.js';

const table = (header: string, rows: readonly (readonly number[])[]): string =>
  [header, ...rows.map((row) => row.map((value) => +value.toFixed(4)).join()), ''].join('\n');

function pcdOf({ xyz, width = 1 }: Cloud): Buffer {
  const count = xyz.length / 3;
  const header = `VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH ${width}\nHEIGHT ${count / width}\nPOINTS ${count}\nDATA binary\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(Float32Array.from(xyz).buffer)]);
}

function writeSample({ out, seed }: { out: string; seed: number }): void {
  const { heads, observation } = makeStation(seed, { images: 1, robot: resolveParameters() });
  const { frames, clouds } = observation;
  const truth = heads.map(({ at, isRipe }) => [...at, Number(isRipe)]);
  const detections = frames.flatMap(({ points }, frame) => points.map((seen) => [frame, ...(seen ?? [])]));
  writeWhole(join(out, 'truth.csv'), table('x,y,z,ripe', truth));
  writeWhole(join(out, 'detections.csv'), table('frame,x,y,z', detections));
  writeWhole(join(out, 'depth.pcd'), pcdOf(clouds[0]));
  say(
    `Wrote a made-up station of ${heads.length} heads, ${heads.filter(({ isRipe }) => isRipe).length} of them ripe, to ${out}: truth.csv, ${frames.length} noisy frames in detections.csv, and depth.pcd`,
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
