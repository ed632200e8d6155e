// How fast obstacle points fold into the height map, from a cloud and from files.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MAX_OBSTACLE_POINTS, readFieldFile, readCloudFile } from '../src/formats/field-file.js';
import { readCloud, type PointCloud2 } from '../src/formats/point-cloud.js';
import { seededRandom } from '../src/model/random.js';
import { resolveParameters } from '../src/parameters/index.js';
import { HeightMap } from '../src/perception/height-map.js';
import { commandOf } from './command.js';

commandOf('readers').parse();

const random = seededRandom(1);
const heights = new HeightMap(resolveParameters());
const randomPoint = (): number[] => [1.2 * random(), 1.2 * random(), 0.4 + 0.5 * random()];

/** Points in no order and all in reach, which is the worst case for the map. */
function cameraCloud(size: 4 | 8, bigEndian: boolean): PointCloud2 {
  const [width, height, point_step] = [640, 480, 32];
  const view = new DataView(new ArrayBuffer(width * height * point_step));
  for (let at = 0; at < view.byteLength; at += point_step)
    randomPoint().forEach((value, axis) =>
      view[size === 4 ? 'setFloat32' : 'setFloat64'](at + axis * size, value, !bigEndian),
    );
  const fields = ['x', 'y', 'z'].map((name, axis) => ({
    name,
    offset: axis * size,
    datatype: size === 4 ? 7 : 8,
    count: 1,
  }));
  return {
    width,
    height,
    point_step,
    row_step: width * point_step,
    is_bigendian: bigEndian,
    fields,
    data: new Uint8Array(view.buffer),
  };
}

// A node feeds several kinds of sink, and the fold must stay fast once V8 has seen them all.
for (let kind = 0; kind < 5; kind++) readCloud(cameraCloud(4, false), { [`kind${kind}`]: kind, add: () => undefined });

const transform = { translation: [0, 0, 0.01], rotation: [0.01, 0, 0, Math.sqrt(1 - 1e-4)] } as const;
for (const [name, cloud] of Object.entries({
  float32: cameraCloud(4, false),
  'float64, big-endian': cameraCloud(8, true),
})) {
  const cpuBefore = process.cpuUsage();
  const times = Array.from({ length: 100 }, () => {
    const start = performance.now();
    heights.clear();
    readCloud(cloud, heights, { transform });
    heights.columns();
    return performance.now() - start;
  }).sort((a, b) => a - b);
  const { user, system } = process.cpuUsage(cpuBefore);
  const cpu = (user + system) / 1000 / times.length;
  const figures = `median ${times[50].toFixed(1)} ms, 95th percentile ${times[94].toFixed(1)} ms, CPU ${cpu.toFixed(1)} ms`;
  console.log(`640 x 480 ${name}, transformed and folded: ${figures}`);
}

const count = MAX_OBSTACLE_POINTS;
const floats = Float32Array.from({ length: count * 3 }, (_, k) => randomPoint()[k % 3]);
const rows = (separator: string, quote = ''): string =>
  Array.from({ length: count }, (_, k) =>
    [0, 1, 2].map((axis) => quote + floats[3 * k + axis].toFixed(4) + quote).join(separator),
  ).join('\n');
const plyHeader = `ply\nformat binary_little_endian 1.0\nelement vertex ${count}\n${[...'xyz'].map((axis) => `property float ${axis}\n`).join('')}end_header\n`;
const withFloats = (header: string): Buffer => Buffer.concat([Buffer.from(header), Buffer.from(floats.buffer)]);
const FILES: Record<string, () => string | Buffer> = {
  CSV: () => `x,y,z\n${rows(',')}`,
  'quoted CSV': () => `x,y,z\n${rows(',', '"')}`,
  JSON: () => `[[${rows(',').replaceAll('\n', '],[')}]]`,
  'ASCII PCD': () => `FIELDS x y z\nPOINTS ${count}\nDATA ascii\n${rows(' ')}`,
  'binary PCD': () => withFloats(`FIELDS x y z\nPOINTS ${count}\nDATA binary\n`),
  'binary PLY': () => withFloats(plyHeader),
};

/** A start, an entry and an end that make about 245 MB, far more points than the limit. */
const TOO_MANY: Record<string, [string, string, string, number]> = {
  JSON: ['[', '[0.5,0.5,0.55],', '[1,1,1]]', 17e6],
  'JSON objects': ['{"points":[', '{"x":0.5,"y":0.5,"z":0.55},', '{"x":1,"y":1,"z":1}]}', 9e6],
  'JSON Lines': ['', '[0.5,0.5,0.55]\n', '', 17e6],
  CSV: ['x,y,z\n', '0.55,0.55,0.55\n', '', 17e6],
  'CSV whose labels could mark holes': ['name,x,y,z\n', 'n,0.5,0.5,0.55\n', '', 17e6],
  'ASCII PCD': ['FIELDS x y z\nPOINTS 17000000\nDATA ascii\n', '0.55 0.55 0.55\n', '', 17e6],
  'binary PLY': [plyHeader.replace(String(count), '17000000'), '????????????', '', 17e6],
  OBJ: ['', 'v 0.5 0.5 0.55\n', '', 17e6],
  YAML: ['', '- [0.5,0.5,.5]\n', '', 17e6],
};

/** In a process of its own, for its peak memory. */
function timeRefusal(path: string): string {
  const script = `const { readCloudFile } = await import('./dist/formats/field-file.js');
    const outcome = await readCloudFile(process.argv[1]).then(() => 'accepted', () => 'refused');
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    console.log(outcome, 'after', ((userCPUTime + systemCPUTime) / 1e6).toFixed(1), 's of CPU, in', Math.round(maxRSS / 1024), 'MB');`;
  return spawnSync(process.execPath, ['--input-type=module', '-e', script, path], { encoding: 'utf8' }).stdout.trim();
}

const folder = mkdtempSync(join(tmpdir(), 'safflower-bench-'));
try {
  for (const [name, [start, entry, end, entries]] of Object.entries(TOO_MANY)) {
    const path = join(folder, 'points');
    writeFileSync(path, start);
    for (let written = 0; written < entries; written += 1e6) appendFileSync(path, entry.repeat(1e6));
    appendFileSync(path, end);
    console.log(`${entries / 1e6} million obstacles, ${name}: ${timeRefusal(path)}`);
  }
  for (const [name, contents] of Object.entries(FILES)) {
    const path = join(folder, 'points');
    writeFileSync(path, contents());
    const start = performance.now();
    heights.addPoints((await readCloudFile(path))[0].xyz);
    const folded = performance.now();
    const outcome = await readFieldFile(path).then(
      () => 'accepted',
      () => 'refused',
    );
    console.log(
      `2 million points, ${name}: folded in ${((folded - start) / 1000).toFixed(2)} s; ` +
        `${outcome} as a field in ${(performance.now() - folded).toFixed(0)} ms`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
