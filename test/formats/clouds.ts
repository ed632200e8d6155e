const TYPES = { Int8: 1, Uint8: 2, Int16: 3, Uint16: 4, Int32: 5, Uint32: 6, Float32: 7, Float64: 8 };
export type TypeName = keyof typeof TYPES;

export interface Layout {
  /** In the order of their bytes. `value` says which number of a point each holds. */
  fields?: { name: string; value: number; type: TypeName; gap?: number }[];
  bigEndian?: boolean;
  height?: number;
  rowPadding?: number;
}

export const xyz = (type: TypeName = 'Float32') => ['x', 'y', 'z'].map((name, value) => ({ name, value, type }));

/** A PointCloud2 whose padding is not zero, and whose data start at an odd address. */
export function cloudOf(
  points: number[][],
  { fields = xyz(), bigEndian = false, height = 1, rowPadding = 0 }: Layout = {},
) {
  let point_step = 0;
  const declared = fields.map(({ name, type, gap = 0 }) => {
    const offset = point_step + gap;
    point_step = offset + Number(type.replace(/\D/g, '')) / 8;
    return { name, offset, datatype: TYPES[type], count: 1 };
  });
  const width = points.length / height;
  const row_step = width * point_step + rowPadding;
  const data = new Uint8Array(row_step * height + 1).fill(0xa5).subarray(1);
  const view = new DataView(data.buffer, 1);
  points.forEach((point, index) => {
    const start = Math.floor(index / width) * row_step + (index % width) * point_step;
    fields.forEach(({ type, value }, k) => view[`set${type}`](start + declared[k].offset, point[value], !bigEndian));
  });
  return { height, width, fields: declared, is_bigendian: bigEndian, point_step, row_step, data, is_dense: false };
}

export function collector() {
  const points: number[][] = [];
  return { points, add: (...point: number[]) => void points.push(point) };
}

export function stamped(
  parent: string,
  child: string,
  seconds: number,
  [x, y, z]: number[],
  [qx, qy, qz, w] = [0, 0, 0, 1],
) {
  return {
    header: { frame_id: parent, stamp: stampAt(seconds) },
    child_frame_id: child,
    transform: { translation: { x, y, z }, rotation: { x: qx, y: qy, z: qz, w } },
  };
}

export const stampAt = (seconds: number) => ({ sec: Math.floor(seconds), nanosec: Math.round((seconds % 1) * 1e9) });

export const aboutZ = (degrees: number) => [
  0,
  0,
  Math.sin((degrees * Math.PI) / 360),
  Math.cos((degrees * Math.PI) / 360),
];
