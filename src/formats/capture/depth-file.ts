import { InputError } from '../../model/errors.js';
import type { Point } from '../../model/geometry.js';
import { invert, transformPoint, type Transform } from '../../model/rigid-transform.js';
import { quantile } from '../../model/statistics.js';
import type { Parameters } from '../../parameters/index.js';
import { sampleDepths, SATURATED, type ImageMessage } from '../depth-image.js';
import { NPY_MARK, readNpy } from './npy.js';
import { PNG_MARK, readPng } from './png.js';
import type { Raster } from './raster.js';

/** The depth units that cameras and data sets commonly use, in metres. */
const USUAL_UNITS = [1, 0.001, 0.0001, 0.01, 0.00025, 0.0002];
/** An image is in another unit if it lies this many times nearer or further than any part of the reach. */
const LEEWAY = 2;
/** In metres. No depth camera sees anything nearer. */
const LEAST_DEPTH = 0.05;

export function readRaster(file: Buffer): Raster {
  const start = file.toString('latin1', 0, 8);
  if (start === PNG_MARK) return readPng(file);
  if (start.startsWith(NPY_MARK)) return readNpy(file);
  if (start.startsWith('\xff\xd8\xff')) throw new InputError('it is a JPEG, an 8-bit picture that holds no depths');
  if (start.startsWith('PK')) throw new InputError('it is a zip or NPZ archive; save the one array with numpy.save');
  throw new InputError(file.length === 0 ? 'it is empty' : 'it is neither a 16-bit PNG nor an NPY array');
}

/** The least and the greatest depth at which the camera sees the arms' reach. */
function depthsOfReach(camera: Transform, { arms, arm }: Parameters): [near: number, far: number] {
  const toCamera = invert(camera);
  const depths = arms.flatMap((name) => {
    const ends = [arm[name].reach_min, arm[name].reach_max];
    const corner = (k: number): Point => [ends[k & 1][0], ends[(k >> 1) & 1][1], ends[k >> 2][2]];
    return Array.from({ length: 8 }, (_, k) => transformPoint(toCamera, corner(k))[2]);
  });
  return [Math.min(...depths), Math.max(...depths)];
}

const countAt = ({ values, isWhole }: Raster, pixel: number): number =>
  isWhole && values[pixel] === SATURATED ? 0 : values[pixel];

/** Says so if the image, at `unit` metres to a count, lies nowhere near the reach. */
export function unitProblem(
  raster: Raster,
  unit: number,
  camera: Transform,
  parameters: Parameters,
): string | undefined {
  const [near, far] = depthsOfReach(camera, parameters);
  if (far <= 0)
    throw new InputError(
      "the camera faces away from the arms' reach; camera.position and camera.orientation must be those of its optical frame, whose z points forward",
    );
  const counts = sampleDepths(raster.values.length, (pixel) => countAt(raster, pixel));
  // Most of an image may be far background, so it is too far only if its nearest part is.
  const [nearest, middle] = [quantile(counts, 0.05), quantile(counts, 0.5)];
  const fits = (each: number): boolean =>
    nearest * each <= LEEWAY * far && middle * each >= Math.max(LEAST_DEPTH, near / LEEWAY);
  if (fits(unit)) return undefined;
  const likely = USUAL_UNITS.find(fits);
  return (
    `its values are about ${+middle.toPrecision(3)}, which at a unit of ${unit} m is ${+(middle * unit).toPrecision(3)} m, ` +
    `but the reach lies ${Math.max(0, near).toFixed(2)} to ${far.toFixed(2)} m from the camera; ` +
    `give its unit in metres${likely ? `, such as --depth-unit ${likely}` : ' with --depth-unit'}, or check camera.position`
  );
}

/** The raster as a 32FC1 image message in metres, as a camera's driver would send it. */
export function imageMessageOf(raster: Raster, unit: number): ImageMessage {
  const { width, height } = raster;
  const data = Buffer.alloc(4 * width * height);
  const metres = new Float32Array(data.buffer);
  for (let pixel = 0; pixel < metres.length; pixel++) metres[pixel] = countAt(raster, pixel) * unit;
  return { header: { frame_id: '' }, width, height, encoding: '32FC1', is_bigendian: 0, step: 4 * width, data };
}
