import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isCameraFrame } from '../../src/formats/no-depth.js';
import { readCloud } from '../../src/formats/point-cloud.js';
import { InputError } from '../../src/model/errors.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { cloudOf, collector, xyz } from './clouds.js';

const POINTS = [
  [1, 2, 3],
  [4, 5, 6],
  [7, 8, 9],
  [10, 11, 12],
];

function read(cloud, options = {}) {
  const sink = collector();
  readCloud(cloud, sink, options);
  return sink.points;
}

describe('readCloud', () => {
  it('reads any field order, datatype, padding, byte order and shape', () => {
    const type = fc.constantFrom('Int8', 'Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32', 'Float32', 'Float64');
    const layout = fc.record({
      order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
      shapes: fc.array(fc.record({ type, gap: fc.nat(5) }), { minLength: 4, maxLength: 4 }),
      bigEndian: fc.boolean(),
      height: fc.constantFrom(1, 2, 4),
      rowPadding: fc.nat(7),
    });
    fc.assert(
      fc.property(layout, ({ order, shapes, ...rest }) => {
        const fields = order.map((k) => ({ name: ['x', 'y', 'z', 'rgb'][k], value: k % 3, ...shapes[k] }));
        expect(read(cloudOf(POINTS, { fields, ...rest }))).toEqual(POINTS);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it.each([
    ['camera_depth_optical_frame', [NaN, NaN, NaN]],
    ['/oak', [NaN, NaN, NaN]],
    ['odom', [0, 0, 2]],
    ['cam_cart', [0, 0, 2]],
  ])("takes 0, 0, 0 for no depth only in a camera's frame: %s", (frame, expected) => {
    const isFromCamera = isCameraFrame(frame, resolveParameters({ frame_id: 'cam_cart', 'camera.frame': 'oak' }));
    const transform = { translation: [0, 0, 2], rotation: [0, 0, 0, 1] };
    const cloud = cloudOf([[0, 0, 0], [0, 0, 1]]); // prettier-ignore
    expect(read(cloud, { transform, isFromCamera })).toEqual([expected, [0, 0, 3]]);
  });

  it('reads a row that is longer than one batch', () => {
    const many = Array.from({ length: 5000 }, (_, k) => [k, -k - 1, 0.5]);
    expect(read(cloudOf(many))).toEqual(many);
  });

  it('leaves out the holes of an organised cloud, but keeps the place of a NaN in a list', () => {
    const holed = POINTS.with(1, [NaN, NaN, NaN]);
    expect(read(cloudOf(holed, { height: 2 }))).toEqual(POINTS.toSpliced(1, 1));
    expect(read(cloudOf(holed))).toEqual(holed);
  });

  it('transforms the points', () => {
    const transform = { translation: [10, 20, 30], rotation: [0.5, 0.5, 0.5, 0.5] };
    expect(read(cloudOf([[1, 2, 3]]), { transform })).toEqual([[13, 21, 32]]);
  });

  it('splits points by a float32 threshold, and takes a NaN score for unripe', () => {
    const scored = POINTS.map((point, k) => [...point, [0.7, 0.69, NaN, 1][k]]);
    const cloud = cloudOf(scored, { fields: [...xyz(), { name: 'confidence', value: 3, type: 'Float32' }] });
    const rest = collector();
    expect(read(cloud, { select: { field: 'confidence', min: 0.7 }, rest })).toEqual([POINTS[0], POINTS[3]]);
    expect(rest.points).toEqual([POINTS[1], POINTS[2]]);
  });

  it('picks out one class', () => {
    const cloud = cloudOf(
      POINTS.map((point, k) => [...point, k]),
      { fields: [...xyz(), { name: 'label', value: 3, type: 'Uint8' }] },
    );
    expect(read(cloud, { select: { field: 'label', min: 2, max: 2 } })).toEqual([POINTS[2]]);
  });

  it('accepts an empty cloud with no fields, and a row_step left at zero', () => {
    expect(read({ ...cloudOf([]), fields: [] })).toEqual([]);
    expect(read({ ...cloudOf(POINTS), row_step: 0 })).toEqual(POINTS);
  });

  it.each([0, 1, 4, 12, 48, 96])(
    'believes data of exactly the right length, whatever row_step says: %i',
    (row_step) => {
      for (const height of [1, 2]) expect(read({ ...cloudOf(POINTS, { height }), row_step })).toEqual(POINTS);
    },
  );

  const good = cloudOf(POINTS);
  const withZ = (change) => ({ fields: good.fields.with(2, { ...good.fields[2], ...change }) });
  it.each([
    [{ data: good.data.subarray(0, 47) }, /truncated: its data has 47 bytes.* take 48/],
    [{ width: 2 ** 32 - 1, row_step: 0 }, /truncated/],
    [{ data: new Uint8Array(60) }, /contradicts itself: its data has 60 bytes/],
    [{ height: 0 }, /it is 4 x 0, but has 48 bytes/],
    [{ row_step: 40, data: new Uint8Array(40) }, /row_step of 40 is less than/],
    [{ point_step: 0 }, /beyond its point_step of 0/],
    [withZ({ offset: 10 }), /"z" ends at byte 14/],
    [withZ({ offset: 6 }), /"y" and "z" overlap/],
    [withZ({ datatype: 0 }), /unknown datatype 0/],
    [withZ({ name: 'depth' }), /no field "z"; it has "x", "y", "depth"/],
    [withZ({ name: 'y' }), /2 fields named "y"/],
  ])('names the fault of a bad cloud before any point: %#', (change, cause) => {
    const sink = collector();
    expect(() => readCloud({ ...good, ...change }, sink)).toThrow(InputError);
    expect(() => readCloud({ ...good, ...change }, sink)).toThrow(cause);
    expect(sink.points).toEqual([]);
  });
});
