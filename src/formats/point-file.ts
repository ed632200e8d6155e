import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../model/errors.js';
import { decodeText } from './decode-text.js';
import { fileError, inFile, MEGABYTE, readInput } from './input-file.js';
import type { BagOptions, Role } from './readers/bag.js';
import type { Intake } from './readers/intake.js';
import { readJsonPoints } from './readers/json-points.js';
import { isBinaryPcd, looksLikePcd, readPcd } from './readers/pcd.js';
import { isBinaryPly, looksLikePly, readPly } from './readers/ply.js';
import { HEADER_BYTES } from './readers/records.js';
import { readTable } from './readers/table.js';

/** What differs between reading picking points and reading obstacles. */
export interface FileRole extends Role {
  readonly maxBytes: number;
  /** The JSON members that hold such points. */
  readonly listNames: readonly string[];
  readonly unitsOption: string;
}

const MAX_BAG_BYTES = 4096 * MEGABYTE;
const MCAP_MAGIC = '\x89MCAP';

/** Files that people may well hand us, by their first bytes. */
const UNREAD_FORMATS: readonly [start: string, advice: string][] = [
  ['PK\x03\x04', 'it is a spreadsheet or a zip archive; save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'it is an Excel workbook; save the sheet as CSV'],
  ['\x1f\x8b', 'it is compressed with gzip; unpack it first'],
  ['\x28\xb5\x2f\xfd', 'it is compressed with zstd; unpack it first'],
  ['SQLite format', 'it is an SQLite bag; turn it into MCAP with `ros2 bag convert`'],
  ['#ROSBAG V', 'it is a ROS 1 bag; turn it into a ROS 2 bag in MCAP'],
  ['MATLAB 5.0 MAT', 'it is a MAT-file; save the points with writematrix'],
  ['MATLAB 7.3 MAT', 'it is a MAT-file; save the points with writematrix'],
  ['\x93NUMPY', 'it is a NumPy array; save the points with numpy.savetxt'],
  ['LASF', 'it is a LAS file; export the points as PLY or CSV'],
  [MCAP_MAGIC, 'a bag cannot be read from a pipe'],
];

/** `ros2 bag record` makes a folder, which is what people then name. */
function bagInFolder(folder: string): string {
  const names = readdirSync(folder);
  const bags = names.filter((name) => name.endsWith('.mcap'));
  const found = bags.length ? bags : names.filter((name) => name.endsWith('.db3')).slice(0, 1);
  if (found.length === 1) return join(folder, found[0]);
  throw new InputError(`${folder}: it is a folder with ${bags.length || 'no'} MCAP files; name one file`);
}

/** The file that `path` stands for, and its size if it is a bag, which is too large to read whole. */
function locate(path: string): { file: string; bagSize?: number } {
  let descriptor: number | undefined;
  try {
    const file = statSync(path).isDirectory() ? bagInFolder(path) : path;
    const stats = statSync(file);
    if (!stats.isFile()) return { file };
    const start = Buffer.alloc(MCAP_MAGIC.length);
    readSync((descriptor = openSync(file, 'r')), start, 0, start.length, 0);
    return { file, bagSize: start.toString('latin1') === MCAP_MAGIC ? stats.size : undefined };
  } catch (error) {
    throw error instanceof InputError ? error : fileError('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function readPoints(bytes: Buffer, intake: Intake, role: FileRole): void {
  const start = bytes.toString('latin1', 0, HEADER_BYTES);
  const unread = UNREAD_FORMATS.find(([magic]) => start.startsWith(magic));
  if (unread) throw new InputError(unread[1]);
  if (isBinaryPly(start)) return readPly(bytes, intake);
  if (isBinaryPcd(start)) return readPcd(bytes, intake);

  const text = decodeText(bytes);
  const top = text.slice(0, HEADER_BYTES);
  if (looksLikePly(top)) return readPly(text, intake);
  if (looksLikePcd(top)) return readPcd(text, intake);
  // A bracket may also open a title, or a MATLAB matrix.
  if (/^\s*(\/\/.*\n\s*)*(\{|\[\s*([[\]{]|null|$|-?[\d.e+-]+\s*,))/.test(top))
    return readJsonPoints(text, intake, role.listNames);
  return readTable(text, intake);
}

/** Reads a file of points of any format, which its contents tell, whatever its name. */
export async function readPointFile(path: string, intake: Intake, options: BagOptions, role: FileRole): Promise<void> {
  const { file, bagSize } = locate(path);
  const bytes = bagSize === undefined ? readInput(file, role.maxBytes) : undefined;
  try {
    if (bytes && (options.topic ?? options.message) !== undefined)
      throw new InputError('it is not an MCAP bag, so it has no topics or messages to choose from');
    // A table with no rows is an empty field, but these formats are never empty unless their export failed.
    if (bytes?.length === 0 && /\.(json|pcd|ply|mcap)$/i.test(file)) throw new InputError('it is empty');
    if (bytes) return readPoints(bytes, intake, role);
    if (Number(bagSize) > MAX_BAG_BYTES)
      throw new InputError(`larger than the limit of ${MAX_BAG_BYTES / MEGABYTE} MB; cut it down with \`mcap filter\``);
    const { readBag } = await import('./readers/bag.js');
    await readBag(file, intake, options, role);
  } catch (error) {
    throw inFile(file, error);
  }
}
