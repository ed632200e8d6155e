import { InputError } from '../model/errors.js';
import { decodeStart, decodeText } from './decode-text.js';
import { inFile, readInput } from './input-file.js';
import { bagFilesAt } from './readers/bag/files.js';
import type { BagOptions } from './readers/bag/index.js';
import { JSON_POINTS } from './readers/document/json.js';
import { YAML_POINTS } from './readers/document/yaml.js';
import type { PointFormat } from './readers/format.js';
import type { Intake, Reading } from './readers/intake.js';
import { OBJ } from './readers/obj.js';
import { PCD } from './readers/pcd.js';
import { PLY } from './readers/ply.js';
import { HEADER_BYTES } from './readers/records.js';
import { TABLE } from './readers/table/index.js';

/** The first that recognises a file reads it. A table has no mark of its own, so it comes last. */
const FORMATS: readonly PointFormat[] = [PLY, PCD, JSON_POINTS, YAML_POINTS, OBJ, TABLE];

/** Common formats that cannot be read, known by their first bytes, with advice for the user. */
const UNREAD_FORMATS: readonly [start: string | RegExp, advice: string][] = [
  ['PK\x03\x04', 'it is a spreadsheet or a zip archive; save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'it is an Excel workbook; save the sheet as CSV'],
  ['\x1f\x8b', 'it is compressed with gzip; unpack it first'],
  ['\x28\xb5\x2f\xfd', 'it is compressed with zstd; unpack it first'],
  ['#ROSBAG V', 'it is a ROS 1 bag; turn it into a ROS 2 bag'],
  ['MATLAB 5.0 MAT', 'it is a MAT-file; save the points with writematrix'],
  ['MATLAB 7.3 MAT', 'it is a MAT-file; save the points with writematrix'],
  ['\x93NUMPY', 'it is a NumPy array; save the points with numpy.savetxt'],
  ['LASF', 'it is a LAS file; export the points as PLY or CSV'],
  [/^(ST)?C?N?OFF\s+(#.*\s+)*\d+ \d+ \d+\s/, 'it is an OFF mesh; export its points as PLY or CSV'],
  [/^solid\b.*\s+facet normal/, 'it is an STL mesh; sample it, and export the points as PLY or CSV'],
  ['\x89MCAP', 'a bag cannot be read from a pipe'],
  ['SQLite format', 'a bag cannot be read from a pipe'],
];

function formatOf(firstPiece: Buffer): { format: PointFormat; start: string } {
  const raw = firstPiece.toString('latin1', 0, 1024);
  const unread = UNREAD_FORMATS.find(([mark]) => (typeof mark === 'string' ? raw.startsWith(mark) : mark.test(raw)));
  if (unread) throw new InputError(unread[1]);
  const start = decodeStart(firstPiece.subarray(0, HEADER_BYTES));
  return { start, format: FORMATS.find((format) => format.recognises(start)) ?? TABLE };
}

function readPlainFile(path: string, intake: Intake): void {
  let known: ReturnType<typeof formatOf> | undefined;
  let watch: ((piece: Buffer) => void) | undefined;
  const bytes = readInput(path, intake.options.role.maxBytes, (piece) =>
    about(path, () => {
      if (!known) watch = (known = formatOf(piece)).format.watch?.(intake);
      watch?.(piece);
    }),
  );
  about(path, () => {
    // A table with no rows is an empty field, but these formats are never empty unless their export failed.
    if (!known && /\.(json|ya?ml|pcd|ply|obj|mcap|db3|zstd)$/i.test(path)) throw new InputError('it is empty');
    known?.format.read({ start: known.start, bytes, text: () => decodeText(bytes) }, intake);
  });
}

function about<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw inFile(path, error);
  }
}

/** Reads a file of points. The format is detected from the contents, not from the name. */
export async function readPointFile(path: string, intake: Intake, options: BagOptions): Promise<Reading> {
  const bagFiles = bagFilesAt(path, (message) => intake.note(message));
  if (bagFiles) {
    const { readBag } = await import('./readers/bag/index.js');
    await readBag(bagFiles, intake, options).catch((error) => Promise.reject(inFile(path, error)));
  } else if ((options.topic ?? options.message) !== undefined)
    throw new InputError(`${path}: it is not a bag, so it has no topics or messages to choose from`);
  else readPlainFile(path, intake);
  return about(path, () => intake.finish());
}
