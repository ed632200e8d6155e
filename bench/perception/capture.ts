import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { encode } from 'fast-png';
import { npyOf, POSE } from '../../test/capture/scene.js';
import { atMost, row } from '../print.js';

const [WIDTH, HEIGHT, FOCAL] = [3840, 2160, 3000];
const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** The command's peak memory for the largest depth image: a rolling canopy with no holes, all of it in reach. */
export function largestCapture() {
  const millimetres = Uint16Array.from(
    { length: WIDTH * HEIGHT },
    (_, pixel) => 1150 + 50 * Math.sin((pixel % WIDTH) / 150) * Math.cos(pixel / WIDTH / 150),
  );
  const lens = (k1: number) =>
    JSON.stringify({
      width: WIDTH,
      height: HEIGHT,
      fx: FOCAL,
      fy: FOCAL,
      ppx: WIDTH / 2,
      ppy: HEIGHT / 2,
      coeffs: [k1],
    });
  const files = {
    'depth.png': encode({ width: WIDTH, height: HEIGHT, data: millimetres, depth: 16, channels: 1 }),
    'depth.npy': npyOf(
      Float64Array.from(millimetres, (value) => value / 1000),
      '<f8',
      `${HEIGHT}, ${WIDTH}`,
    ),
    'boxes.csv': Array.from({ length: 20 }, (_, k) => [600 + 130 * k, 300 + 370 * (k % 5), 80, 80]).join('\n'),
    'pinhole.json': lens(0),
    'distorting.json': lens(-0.15),
    'camera.yaml': JSON.stringify({ '/**': { ros__parameters: POSE } }),
  };
  const cwd = mkdtempSync(join(tmpdir(), 'safflower-'));
  try {
    for (const [name, contents] of Object.entries(files)) writeFileSync(join(cwd, name), contents);
    row(`${WIDTH} x ${HEIGHT}`, 'lens', 'seconds', 'peak MB');
    for (const [depth, kind] of [
      ['depth.png', 'pinhole'],
      ['depth.npy', 'distorting'],
    ]) {
      const options = `plan boxes.csv --depth ${depth} --camera-info ${kind}.json --config camera.yaml --out out`.split(
        ' ',
      );
      const command = [
        '--import',
        REPORT_PEAK,
        resolve('dist/cli/main.js'),
        ...options,
        '--config',
        resolve('config/depth-camera.yaml'),
      ];
      const began = performance.now();
      const { status, stderr } = spawnSync(process.execPath, command, { cwd, encoding: 'utf8' });
      if (status !== 0) throw new Error(stderr);
      const megabytes = Math.round(Number(stderr.trim().split('\n').at(-1)) / 1024);
      row(depth, kind, ((performance.now() - began) / 1000).toFixed(1), megabytes);
      atMost('peak MB', megabytes, 1000);
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
