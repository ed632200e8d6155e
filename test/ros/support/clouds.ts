import { readFileSync } from 'node:fs';

export type Row = readonly number[];

export const CLOUD = 'sensor_msgs/PointCloud2';

export interface Layout {
  /** Name, offset and size of each float field, in the order of a row's numbers. */
  fields?: readonly (readonly [name: string, offset: number, size: 4 | 8])[];
  pointStep?: number;
  bigEndian?: boolean;
  height?: number;
  rowPadding?: number;
  frame?: string;
}

const XYZ = [['x', 0, 4], ['y', 4, 4], ['z', 8, 4]] as const; // prettier-ignore

/** A PointCloud2 as client.py takes it. Padding is filled with bytes that would be absurd as coordinates. */
export function cloudOf(rows: readonly Row[], layout: Layout = {}) {
  const { fields = XYZ, bigEndian = false, height = 1, rowPadding = 0, frame = 'base_link' } = layout;
  const pointStep = layout.pointStep ?? Math.max(...fields.map(([, offset, size]) => offset + size));
  const width = rows.length / height;
  const rowStep = width * pointStep + rowPadding;
  const data = Buffer.alloc(rowStep * height, 0x7e);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  rows.forEach((row, index) => {
    const start = Math.floor(index / width) * rowStep + (index % width) * pointStep;
    fields.forEach(([, offset, size], k) => view[size === 4 ? 'setFloat32' : 'setFloat64'](start + offset, row[k], !bigEndian)); // prettier-ignore
  });
  return {
    header: { frame_id: frame },
    height,
    width,
    fields: fields
      .map(([name, offset, size]) => ({ name, offset, datatype: size === 4 ? 7 : 8, count: 1 }))
      .sort((a, b) => a.offset - b.offset),
    is_bigendian: bigEndian,
    point_step: pointStep,
    row_step: rowStep,
    data: data.toString('base64'),
  };
}

export const xyz = ([x, y, z]: Row) => ({ x, y, z });

export const readRows = (path: string): Row[] =>
  readFileSync(path, 'utf8').trim().split('\n').slice(1).map((line) => line.split(',').map(Number)); // prettier-ignore

/** Flowers spread evenly over the default robot's area. Each `variant` is another field. */
export const flowers = (count: number, variant = 0): Row[] =>
  Array.from({ length: count }, (_, index) => {
    const along = (step: number) => (0.5 + (index + 1 + 1000 * variant) * step) % 1;
    return [0.05 + 1.1 * along(0.7548776662), 0.05 + 1.1 * along(0.569840291), 0.5 + 0.4 * along(0.4142135624)];
  }).map((row) => row.map((value) => +value.toFixed(4)));

/** A depth camera's view from above of low, uneven leaves, with holes. */
export function depthImage(width: number, height: number) {
  const rows = Array.from({ length: width * height }, (_, index) => {
    const [x, y] = [((index % width) / width) * 1.2, (Math.floor(index / width) / height) * 1.2];
    return index % 17 ? [x, y, 0.36 + 0.05 * Math.sin(9 * x) * Math.cos(7 * y)] : [NaN, NaN, NaN];
  });
  return cloudOf(rows, { height, pointStep: 16 });
}
