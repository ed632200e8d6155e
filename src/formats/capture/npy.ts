import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { SCALARS, viewOf, type ScalarType } from '../scalars.js';
import { checkImageSize, type Raster } from './raster.js';

export const NPY_MARK = '\x93NUMPY';
const TYPES = new Map<string, ScalarType>([
  ['u2', SCALARS.uint16],
  ['i2', SCALARS.int16],
  ['u4', SCALARS.uint32],
  ['i4', SCALARS.int32],
  ['u8', SCALARS.uint64],
  ['i8', SCALARS.int64],
  ['f4', SCALARS.float32],
  ['f8', SCALARS.float64],
]);
/** NumPy itself refuses a longer header. */
const MAX_HEADER = 10_000;

/** The header is a Python dictionary. Its length takes two bytes in version 1 of the format, and four since. */
function headerOf(file: Buffer): { dtype: string; isByColumn: boolean; shape: number[]; start: number } {
  if (file.length < 12) throw new InputError('the NPY file is cut short');
  const [from, length] = file[6] === 1 ? [10, file.readUInt16LE(8)] : [12, file.readUInt32LE(8)];
  const text = file.toString('latin1', from, from + Math.min(length, MAX_HEADER)).replaceAll('"', "'");
  const dtype = /'descr': *(?:'([^']*)'|\[)/.exec(text);
  const order = /'fortran_order': *(True|False)/.exec(text);
  const shape = /'shape': *\(([\dL, ]*)\)/.exec(text);
  if (!dtype || !order || !shape) throw new InputError("the NPY file's header is damaged");
  return {
    dtype: dtype[1] ?? 'records',
    isByColumn: order[1] === 'True',
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
    start: from + length,
  };
}

/** An array of rows and columns, as numpy.save writes it. */
export function readNpy(file: Buffer): Raster {
  const { dtype, isByColumn, shape, start } = headerOf(file);
  const sizes = shape.filter((size) => size !== 1);
  if (sizes.length !== 2) {
    const what = sizes.length === 3 && sizes[2] <= 4 ? 'of a colour picture or a cloud, not that' : 'not that';
    throw new InputError(`its shape is (${shape.slice(0, 8).join(', ')}), ${what} of a depth image: (rows, columns)`);
  }
  if (/^.[ui]1$/.test(dtype))
    throw new InputError("it is an 8-bit picture, not a depth image; save the camera's own depths");
  const type = /^[<>]/.test(dtype) ? TYPES.get(dtype.slice(1)) : undefined;
  if (!type) throw new InputError(`its dtype is ${quoted(dtype)}; save it as uint16 in millimetres or float32 in metres`); // prettier-ignore
  const [height, width] = sizes;
  checkImageSize(width, height);
  const [found, wanted] = [Math.max(0, file.length - start), width * height * type.size];
  if (found !== wanted)
    throw new InputError(
      `the NPY file is ${found < wanted ? 'cut short' : 'too long'}: it has ${found} bytes of pixels, and ${width} x ${height} take ${wanted}`,
    );
  const [view, isLittleEndian, values] = [viewOf(file), dtype[0] === '<', new Float32Array(width * height)];
  for (let k = 0; k < values.length; k++) {
    const pixel = isByColumn ? (k % height) * width + Math.floor(k / height) : k;
    values[pixel] = type.read(view, start + k * type.size, isLittleEndian);
  }
  return { width, height, values, isWhole: dtype[1] !== 'f' };
}
