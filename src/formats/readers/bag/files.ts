import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parse } from 'yaml';
import { InputError } from '../../../model/errors.js';
import { groupBy } from '../../../model/statistics.js';
import { quoted } from '../../../model/text.js';
import { decodeText } from '../../decode-text.js';
import { MEGABYTE, piecesOf, reading, readInput } from '../../input-file.js';
import { isZstd, unpackedPieces } from './zstd.js';

export interface BagFile {
  readonly path: string;
  readonly storage: 'mcap' | 'sqlite';
  /** Whether the file as a whole is compressed. */
  readonly isPacked: boolean;
}

const METADATA = 'metadata.yaml';
const PART_NAME = /^(.*?)(?:_(\d+))?\.(mcap|db3)(?:\.zstd?)?$/i;

const unpackedName = (name: string): string => name.replace(/\.zstd?$/i, '');
const numberOf = (name: string): number => Number(PART_NAME.exec(name)?.[2] ?? -1);

function bagFile(path: string): BagFile | undefined {
  let [start = new Uint8Array()]: Iterable<Uint8Array> = piecesOf(path, () => Buffer.alloc(16));
  const isPacked = isZstd(start);
  try {
    if (isPacked) [start = new Uint8Array()] = unpackedPieces(piecesOf(path));
  } catch (error) {
    throw new InputError(`${path}: ${(error as Error).message}`);
  }
  const magic = Buffer.from(start.subarray(0, 16)).toString('latin1');
  const storage = magic.startsWith('\x89MCAP') ? 'mcap' : magic === 'SQLite format 3\0' ? 'sqlite' : undefined;
  return storage && { path, storage, isPacked };
}

/** The files that metadata.yaml lists. A recording that was cut off has no such list. */
function listedNames(folder: string): string[] {
  try {
    const metadata = parse(decodeText(readInput(join(folder, METADATA), 8 * MEGABYTE)), { logLevel: 'error' });
    return metadata.rosbag2_bagfile_information.relative_file_paths.map((path: string) => basename(path));
  } catch {
    return [];
  }
}

/** The files of the one recording in a folder, by their numbers. */
function namesByNumber(folder: string, names: readonly string[], note: (message: string) => void): string[] {
  // Playing a compressed bag leaves an unpacked copy beside each file.
  const distinct = names.filter((name) => name === unpackedName(name) || !names.includes(unpackedName(name)));
  const recordings = [...groupBy(distinct, (name) => name.replace(PART_NAME, '$1.$3')).values()];
  // `ros2 bag convert` may have left the same recording in MCAP beside it.
  const isOneInTwoForms =
    recordings.length === 2 && new Set(distinct.map((name) => name.replace(PART_NAME, '$1'))).size === 1;
  if (recordings.length === 0)
    throw new InputError(`${folder}: it is a folder with no .mcap or .db3 file; name a file`);
  if (recordings.length > 1 && !isOneInTwoForms)
    throw new InputError(
      `${folder}: it holds several recordings, such as ${quoted(recordings[0][0])} and ${quoted(recordings[1][0])}; ` +
        'name one file, or give each a folder',
    );
  const parts = (recordings.find(([name]) => /\.mcap/i.test(name)) ?? recordings[0]).sort(
    (a, b) => numberOf(a) - numberOf(b),
  );
  const afterGap = parts.find((name, k) => k > 0 && numberOf(name) !== numberOf(parts[k - 1]) + 1);
  if (afterGap)
    throw new InputError(
      `${folder}: the part of the recording before ${quoted(afterGap)} is missing; restore it, or name one file`,
    );
  if (numberOf(parts[0]) > 0) note(`the parts of the recording before ${quoted(parts[0])} are missing`);
  return parts;
}

function namesIn(folder: string, note: (message: string) => void): string[] {
  const names = reading(folder, () => readdirSync(folder)).filter(
    (name) => PART_NAME.test(name) && !name.startsWith('.'),
  );
  const listed = listedNames(folder);
  // The list may name a file as it was before it was compressed, or unpacked.
  const found = listed.map((wanted) =>
    names.includes(wanted) ? wanted : names.find((name) => unpackedName(name) === unpackedName(wanted)),
  );
  if (!found.some(Boolean)) return namesByNumber(folder, names, note);
  const missing = listed[found.indexOf(undefined)];
  if (missing)
    throw new InputError(
      `${folder}: ${METADATA} lists ${quoted(missing)}, which is missing; restore it, or name one file`,
    );
  const unlisted = names.find((name) => !listed.map(unpackedName).includes(unpackedName(name)));
  if (unlisted) note(`${quoted(unlisted)} is not read, as ${METADATA} does not list it`);
  return [...new Set(found as string[])];
}

/** The files of the bag at `path`, oldest first: those of a recording's folder, or the one named. Undefined if it is no bag. */
export function bagFilesAt(path: string, note: (message: string) => void): BagFile[] | undefined {
  const stats = reading(path, () => statSync(path));
  const isMetadata = basename(path) === METADATA && listedNames(dirname(path)).length > 0;
  if (!stats.isDirectory() && !isMetadata) {
    const file = stats.isFile() ? bagFile(path) : undefined;
    return file && [file];
  }
  const folder = isMetadata ? dirname(path) : path;
  return namesIn(folder, note).map((name) => {
    const file = bagFile(join(folder, name));
    if (!file) throw new InputError(`${join(folder, name)}: it is empty, or no bag; restore it, or name one file`);
    return file;
  });
}

/** Whether the file is a later part of a split recording, and so may lack what was recorded at the start. */
export const isLaterPart = ({ path }: BagFile): boolean => numberOf(basename(path)) > 0;
