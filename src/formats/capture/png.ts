import { inflateSync } from 'node:zlib';
import { decode } from 'fast-png';
import { InputError, messageOf } from '../../model/errors.js';
import { checkImageSize, type Raster } from './raster.js';

export const PNG_MARK = '\x89PNG\r\n\x1a\n';
/** The bytes of a chunk round its data: its length, type and checksum. */
const FRAME = 12;
const ADVICE = "save the camera's own depths as a 16-bit grey PNG or as NPY";
/** The first column and row of each pass of an interlaced image, and its steps across and down. */
const ADAM7 = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]]; // prettier-ignore

/** Keeps only the chunks needed for the pixels. Others, such as a colour profile, could unpack to any size. */
function chunksOf(file: Buffer): { header: Buffer; data: Buffer[]; end: Buffer } {
  const data: Buffer[] = [];
  let header: Buffer | undefined;
  for (let at = PNG_MARK.length; at + FRAME <= file.length;) {
    const chunk = file.subarray(at, (at += FRAME + file.readUInt32BE(at)));
    const type = chunk.toString('latin1', 4, 8);
    if (!header && (type !== 'IHDR' || chunk.length !== FRAME + 13)) throw new InputError('the PNG has no header');
    header ??= chunk;
    if (type === 'IDAT') data.push(chunk);
    if (type === 'IEND') return { header, data, end: chunk };
  }
  throw new InputError('the PNG is cut short');
}

/** Each row has a byte for its filter, and two for each pixel. */
const unpackedSize = (width: number, height: number, isInterlaced: boolean): number =>
  (isInterlaced ? ADAM7 : [[0, 0, 1, 1]]).reduce((sum, [column, row, across, down]) => {
    const [columns, rows] = [Math.ceil((width - column) / across), Math.ceil((height - row) / down)];
    return sum + (columns > 0 ? rows * (1 + 2 * columns) : 0);
  }, 0);

export function readPng(file: Buffer): Raster {
  const { header, data, end } = chunksOf(file);
  const [width, height] = [header.readUInt32BE(8), header.readUInt32BE(12)];
  const [bits, colour, , , interlace] = header.subarray(16);
  if (colour & 2) throw new InputError(`it is a colour picture, not a depth image; ${ADVICE}`);
  if (bits !== 16) throw new InputError(`it is ${bits === 8 ? 'an' : 'a'} ${bits}-bit picture, not a depth image; ${ADVICE}`); // prettier-ignore
  if (colour !== 0) throw new InputError(`it has an alpha channel, which a depth image has not; ${ADVICE}`);
  checkImageSize(width, height);
  try {
    // fast-png unpacks without a limit, and takes missing pixels for zeros.
    const size = unpackedSize(width, height, interlace === 1);
    const packed = Buffer.concat(data.map((chunk) => chunk.subarray(8, -4)));
    if (inflateSync(packed, { maxOutputLength: size }).length < size) throw new Error('pixels are missing');
    const bare = Buffer.concat([file.subarray(0, PNG_MARK.length), header, ...data, end]);
    return { width, height, values: decode(bare, { checkCrc: true }).data, isWhole: true };
  } catch (error) {
    throw new InputError(`the PNG is damaged: ${messageOf(error)}`);
  }
}
