import { encode } from 'fast-png';
import type { Point } from '../../src/model/geometry.js';

// One capture of three flowers and a bud over bare ground, by a camera at (0.6, 0.6, 2) that looks straight down.

export const [WIDTH, HEIGHT, FOCAL] = [320, 240, 200];
export const POSE = { 'camera.position': [0.6, 0.6, 2], 'camera.orientation': [1, 0, 0, 0] };
export const HEADS: Point[] = [[0.06, 0.15, 0.8], [0.6, 0.6, 0.7], [1.14, 1.05, 0.76], [0.3, 1.02, 0.8]]; // prettier-ignore
export const [RIPE, BUD] = [HEADS.slice(0, 3), HEADS[3]];
const RADIUS = 0.018;

/** What undoes the error of a camera with `isLong`. */
export const CORRECTION = { 'camera.depth_scale': 1 / 1.02, 'camera.depth_offset': -0.01 / 1.02 };

/** `k1` is the lens's radial distortion, and `isLong` has it measure 2% and 10 mm too far. */
export function capture({ k1 = 0, isLong = false } = {}) {
  const measured = (depth: number) => (isLong ? 1.02 * depth + 0.01 : depth);
  const millimetres = new Uint16Array(WIDTH * HEIGHT).fill(1000 * measured(2));
  const heads = HEADS.map(([x, y, z], k) => {
    const [depth, a, b] = [2 - z, (x - 0.6) / (2 - z), (0.6 - y) / (2 - z)];
    const bend = FOCAL * (1 + k1 * (a * a + b * b));
    const [column, row, radius] = [WIDTH / 2 + bend * a, HEIGHT / 2 + bend * b, (FOCAL * RADIUS) / depth];
    for (let v = Math.ceil(row - radius); v <= row + radius; v++)
      for (let u = Math.ceil(column - radius); u <= column + radius; u++)
        if (Math.hypot(u - column, v - row) <= radius) millimetres[v * WIDTH + u] = Math.round(1000 * measured(depth));
    const seen = [a, b, 1].map((slope) => slope * measured(depth));
    return { column, row, size: 2 * radius, left: column - radius, top: row - radius, kind: k < 3 ? 0 : 1, seen };
  });
  const header = { frame_id: 'optical' };
  const k = [FOCAL, 0, WIDTH / 2, 0, FOCAL, HEIGHT / 2, 0, 0, 1];
  const p = [FOCAL, 0, WIDTH / 2, 0, 0, FOCAL, HEIGHT / 2, 0, 0, 0, 1, 0];
  const size = { header, width: WIDTH, height: HEIGHT };
  const detections = heads.map(({ column, row, size, kind }) => ({
    results: [{ hypothesis: { class_id: String(kind), score: 0.9 } }],
    bbox: { center: { position: { x: column, y: row } }, size_x: size, size_y: size },
  }));
  return {
    heads,
    millimetres,
    png: Buffer.from(encode({ width: WIDTH, height: HEIGHT, data: millimetres, depth: 16, channels: 1 })),
    table: ['left,top,width,height,class', ...heads.map((h) => [h.left, h.top, h.size, h.size, h.kind])].join('\n'),
    info: { ...size, distortion_model: 'plumb_bob', d: [k1, 0, 0, 0, 0], k, p },
    image: { ...size, encoding: '16UC1', step: 2 * WIDTH, data: Buffer.from(millimetres.buffer) },
    boxes: { header, detections },
  };
}

/** As numpy.save writes it. */
export function npyOf(data: ArrayBufferView, dtype: string, shape = `${HEIGHT}, ${WIDTH}`, order = 'False') {
  const header = `{'descr': '${dtype}', 'fortran_order': ${order}, 'shape': (${shape}), }`.padEnd(117) + '\n';
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1'), Buffer.from(data.buffer)]);
}

/** The highest of the columns within 30 mm of a head, as x, y and z. */
export const topNear = (columns: readonly (readonly number[])[], [x, y]: Point) =>
  Math.max(...columns.filter((at) => Math.hypot(at[0] - x, at[1] - y) < 0.03).map((at) => at[2]));
