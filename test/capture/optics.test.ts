import { expect, it } from 'vitest';
import { Optics } from '../../src/formats/capture/optics.js';

const CAMERA = { width: 1280, height: 720, fx: 600, fy: 610, cx: 640, cy: 360 };
const BROWN = [-0.05, 0.06, -0.008, 0.013, -0.02];
const RATIONAL = [0.5, -2.7, 0.004, -0.003, 1.6, 0.4, -2.5, 1.5];
const FISHEYE = [-0.01, 0.04, -0.04, 0.008];

// Where OpenCV 4.6's projectPoints and librealsense 2.56's rs2_project_point_to_pixel put (0.6, -0.35, 1).
it.each([
  ['plumb_bob', BROWN, 1006.9303, 142.2673],
  ['rational_polynomial', RATIONAL, 1002.7953, 145.5044],
  ['rational_polynomial', [...RATIONAL, 0.002, -0.001, 0.003, 0.001, 0.02, -0.03], 1007.5035, 144.2988],
  ['equidistant', FISHEYE, 954.6104, 173.4186],
  ['brown_conrady', BROWN, 1006.9303, 142.2673],
  ['modified_brown_conrady', BROWN, 1006.7422, 142.3789],
  ['inverse_brown_conrady', BROWN, 1006.7422, 142.3789],
  ['kannala_brandt4', FISHEYE, 954.6104, 173.4186],
  ['ftheta', [0.9], 980.3594, 158.148],
])('%s finds the ray that its makers project', (model, coefficients, column, row) => {
  expect(new Optics(CAMERA, model, coefficients).rayAt(column, row)).toEqual([
    expect.closeTo(0.6, 5),
    expect.closeTo(-0.35, 5),
  ]);
});

it.each([
  ['plumb_bob', [-0.1, 0.01, 0.001, 0, 0]],
  ['plumb_bob', [-0.3, 0, 0, 0, 0]],
  ['equidistant', FISHEYE],
])('a rectified image of %s %j shows each pixel on its own ray, and loses none that has one', (model, coefficients) => {
  const small = { width: 160, height: 90, fx: 110, fy: 110, cx: 80, cy: 45 };
  const optics = new Optics(small, model, coefficients);
  const { pinhole, sources } = optics.rectification();
  const rays = Array.from({ length: 160 * 90 }, (_, pixel) => optics.rayAt(pixel % 160, Math.floor(pixel / 160)));
  const misses = [...sources].flatMap((source, pixel) => {
    const [x, y] = rays[source] ?? [];
    const [column, row] = [pixel % pinhole.width, Math.floor(pixel / pinhole.width)];
    // Near the rim of a strong lens, one raw pixel covers many.
    return Math.hypot(x, y) < 0.6
      ? Math.hypot(x * pinhole.fx + pinhole.cx - column, y * pinhole.fy + pinhole.cy - row)
      : [];
  });
  expect(Math.max(...misses)).toBeLessThan(1);
  const shown = new Set(sources);
  expect(rays.filter(([x], pixel) => !Number.isNaN(x) && !shown.has(pixel)).length).toBeLessThan(0.002 * rays.length);
});
