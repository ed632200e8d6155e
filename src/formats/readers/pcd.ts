import { InputError } from '../../model/errors.js';
import { counted, quoted } from '../../model/text.js';
import { MEGABYTE } from '../input-file.js';
import { SCALARS, viewOf, type ScalarType } from '../scalars.js';
import type { PointFormat } from './format.js';
import type { Intake } from './intake.js';
import { lineError, linesOf, wordsOf, type TextLine } from './lines.js';
import { unpackLzf } from './lzf.js';
import { countIn, cutShort, headerOf, heedComments, numberAt, wantedFields, type FileContents } from './records.js';
import { watchHeader } from './watch.js';

interface PcdField {
  readonly name: string;
  readonly type: ScalarType;
  readonly count: number;
}

interface PcdHeader {
  readonly fields: readonly PcdField[];
  readonly points: number;
  /** The points in a row, if it is organised. */
  readonly width?: number;
  readonly encoding: string;
}

const MAX_UNPACKED_BYTES = 512 * MEGABYTE;
const KINDS = new Map([
  ['F', 'float'],
  ['I', 'int'],
  ['U', 'uint'],
]);

const looksLikePcd = (start: string): boolean =>
  /^[^\S\n]*(FIELDS|COLUMNS)\s/im.test(start) && /^[^\S\n]*(VERSION|SIZE|WIDTH|POINTS)\s+[\d.]/im.test(start);

function parseHeader(lines: readonly TextLine[]): PcdHeader {
  const byKey = new Map(lines.map((line) => [wordsOf(line.text)[0].toUpperCase(), line]));
  const namesLine = byKey.get('FIELDS') ?? byKey.get('COLUMNS');
  const names = wordsOf(namesLine?.text ?? '').slice(1);
  const perField = (key: string, fallback: string): { words: string[]; line: TextLine } => {
    const line = byKey.get(key);
    if (!line) return { words: names.map(() => fallback), line: lines[0] };
    const words = wordsOf(line.text).slice(1);
    if (words.length !== names.length)
      throw lineError(
        line.number,
        `${key} has ${counted(words.length, 'value')} for ${counted(names.length, 'field')}`,
      );
    return { words, line };
  };
  const [sizes, kinds, counts] = [perField('SIZE', '4'), perField('TYPE', 'F'), perField('COUNT', '1')];
  const fields = names.map((name, k) => {
    const [kind, size] = [kinds.words[k].toUpperCase(), countIn(sizes.words[k], sizes.line)];
    const type: ScalarType | undefined = SCALARS[`${KINDS.get(kind)}${size * 8}` as keyof typeof SCALARS];
    if (!type)
      throw lineError(kinds.line.number, `the field ${quoted(name)} has the unknown type ${kind} of size ${size}`);
    return { name, type, count: countIn(counts.words[k], counts.line) };
  });

  const [width, height = 1, stated] = ['WIDTH', 'HEIGHT', 'POINTS'].map((key) => {
    const line = byKey.get(key);
    return line && countIn(wordsOf(line.text)[1], line);
  });
  const points = stated ?? (width ?? NaN) * height;
  if (Number.isNaN(points)) throw new InputError('its header has neither POINTS nor WIDTH');
  if (width !== undefined && width * height !== points)
    throw new InputError(`its header says POINTS ${points}, but WIDTH ${width} and HEIGHT ${height}`);
  const dataLine = lines[lines.length - 1];
  const encoding = wordsOf(dataLine.text)[1]?.toLowerCase();
  if (!['ascii', 'binary', 'binary_compressed'].includes(encoding))
    throw lineError(dataLine.number, 'DATA must be ascii, binary or binary_compressed');
  return { fields, points, encoding, width: height > 1 && height < points ? points / height : undefined };
}

const total = (fields: readonly PcdField[], sizeOf: (field: PcdField) => number): number =>
  fields.reduce((sum, field) => sum + sizeOf(field), 0);
const bytesOf = ({ type, count }: PcdField): number => type.size * count;

function unpacked(body: Buffer, size: number): Uint8Array {
  const packedSize = body.length < 8 ? Infinity : body.readUInt32LE(0);
  if (body.length < 8 + packedSize) throw new InputError('it is cut short: its compressed data end too soon');
  if (body.readUInt32LE(4) !== size)
    throw new InputError(`its data unpack to ${body.readUInt32LE(4)} bytes, but its header describes ${size}`);
  if (size > MAX_UNPACKED_BYTES) throw new InputError(`it unpacks to more than ${MAX_UNPACKED_BYTES / MEGABYTE} MB`);
  const packed = body.subarray(8, 8 + packedSize);
  // pypcd stores data raw where LZF cannot shrink them.
  const bytes = unpackLzf(packed, size) ?? (packedSize === size ? packed : undefined);
  if (!bytes) throw new InputError('its compressed data are damaged');
  return bytes;
}

type Take = (x: number, y: number, z: number, score: number) => void;

function readBinary(body: Buffer, { fields, points, encoding }: PcdHeader, wanted: number[], take: Take): void {
  // Compressed data hold all of one field, then all of the next, and leave out the padding fields.
  const isByField = encoding === 'binary_compressed';
  const storedBytes = (field: PcdField): number => (isByField && field.name === '_' ? 0 : bytesOf(field));
  const recordSize = total(fields, storedBytes);
  const bytes = isByField && points > 0 ? unpacked(body, recordSize * points) : body;
  if (bytes.length < recordSize * points) throw cutShort(Math.floor(bytes.length / recordSize), points);
  // PCL pads its files with zeros to a whole page.
  if (!isByField && bytes.subarray(recordSize * points).some((byte) => byte !== 0 && byte !== 10 && byte !== 13))
    throw new InputError(`it holds more data than the ${counted(points, 'point')} that its header promises`);

  const view = viewOf(bytes);
  const [x, y, z, score = (): number => NaN] = wanted.map((index) => {
    const field = fields[index];
    const start = total(fields.slice(0, index), storedBytes) * (isByField ? points : 1);
    const step = isByField ? bytesOf(field) : recordSize;
    return (point: number) => field.type.read(view, start + point * step, true);
  });
  for (let point = 0; point < points; point++) take(x(point), y(point), z(point), score(point));
}

function readAscii(lines: Iterable<TextLine>, { fields, points }: PcdHeader, wanted: number[], take: Take): void {
  const width = total(fields, ({ count }) => count);
  const [x, y, z, score] = wanted.map((index) => total(fields.slice(0, index), ({ count }) => count));
  let found = 0;
  for (const line of lines) {
    const words = wordsOf(line.text);
    if (words[0].startsWith('#')) continue;
    if (++found > points)
      throw lineError(line.number, `more than the ${counted(points, 'point')} that the header promises`);
    if (words.length !== width)
      throw lineError(line.number, `${counted(words.length, 'value')}, but the header describes ${width}`);
    take(numberAt(words, x, line), numberAt(words, y, line), numberAt(words, z, line), numberAt(words, score, line));
  }
  if (found < points) throw cutShort(found, points);
}

function readPcd(contents: FileContents, intake: Intake): void {
  const { lines, body } = headerOf(contents, /^\s*DATA(\s|$)/i, 'DATA');
  const header = parseHeader(lines);
  const isText = typeof contents === 'string';
  if (isText !== (header.encoding === 'ascii'))
    throw new InputError('its header is damaged, or was saved as other text');
  heedComments(lines, /^\s*#/, intake);
  const wanted = wantedFields(header.fields, isText, intake);
  const empty = wanted.find((index) => header.fields[index].count === 0);
  if (empty !== undefined) throw new InputError(`its field ${quoted(header.fields[empty].name)} has COUNT 0`);
  intake.checkSize(header.points);
  const keepsAll = !header.width || intake.keepsHoles;
  intake.begin({ order: 0, width: header.width });
  const take: Take = (x, y, z, score) => {
    if (keepsAll || Number.isFinite(x + y + z)) intake.addScored(x, y, z, score);
  };
  if (isText) readAscii(linesOf(contents, body), header, wanted, take);
  else readBinary(contents.subarray(body.offset), header, wanted, take);
}

/** The Point Cloud Library's format. As there, VIEWPOINT says where the sensor stood, and moves no point. */
export const PCD: PointFormat = {
  recognises: looksLikePcd,
  read: (file, intake) => readPcd(/^[^\S\n]*DATA\s+binary/im.test(file.start) ? file.bytes : file.text(), intake),
  watch: watchHeader(/^POINTS +(\d+)/im),
};
