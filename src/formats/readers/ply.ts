import { InputError } from '../../model/errors.js';
import { counted, quoted } from '../../model/text.js';
import { SCALARS, viewOf, type ScalarType } from '../scalars.js';
import type { PointFormat } from './format.js';
import type { Intake } from './intake.js';
import { lineError, linesOf, wordsOf, type TextLine } from './lines.js';
import {
  countIn,
  cutShort,
  headerOf,
  heedComments,
  MESH_NOTE,
  numberAt,
  wantedFields,
  type FileContents,
} from './records.js';
import { watchHeader } from './watch.js';

interface Property {
  readonly name: string;
  readonly type: ScalarType;
  /** Set for a list, which starts with its length. */
  readonly lengthType?: ScalarType;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

/** Steps through the records. It gives the wanted properties of the next one, or undefined where the file ends. */
interface Cursor {
  next(element: Element, wanted: readonly number[]): number[] | undefined;
  isAtEnd(): boolean;
}

const { int8, uint8, int16, uint16, int32, uint32, float32, float64 } = SCALARS;
const OLD_NAMES = { char: int8, uchar: uint8, short: int16, ushort: uint16, int: int32, uint: uint32, float: float32, double: float64 }; // prettier-ignore
const TYPES = new Map<string, ScalarType>(Object.entries({ ...SCALARS, ...OLD_NAMES }));

function parseHeader(lines: readonly TextLine[]): { format: string; elements: Element[] } {
  let format = '';
  const elements: Element[] = [];
  for (const line of lines.slice(1, -1)) {
    const [keyword, ...words] = wordsOf(line.text.toLowerCase());
    const typeNamed = (word = ''): ScalarType => {
      const type = TYPES.get(word);
      if (!type) throw lineError(line.number, `${quoted(word)} is not a PLY type`);
      return type;
    };
    const properties = elements.at(-1)?.properties;
    if (keyword === 'format') format = words[0];
    else if (keyword === 'element') elements.push({ name: words[0], count: countIn(words[1], line), properties: [] });
    else if (keyword === 'property' && properties && words[0] === 'list')
      properties.push({ name: '(list)', lengthType: typeNamed(words[1]), type: typeNamed(words[2]) });
    else if (keyword === 'property' && properties) properties.push({ name: words[1] ?? '', type: typeNamed(words[0]) });
    else if (keyword !== 'comment' && keyword !== 'obj_info')
      throw lineError(line.number, `${quoted(line.text.trim())} does not belong in a PLY header`);
  }
  if (!['ascii', 'binary_little_endian', 'binary_big_endian'].includes(format))
    throw new InputError('its format must be ascii, binary_little_endian or binary_big_endian');
  return { format, elements };
}

function textCursor(lines: Iterator<TextLine>): Cursor {
  let firstSplit: string | undefined;

  /** librealsense puts a vertex's normal and colour on lines of their own. Every vertex must then be split alike. */
  function vertexWords(line: TextLine, width: number): string[] {
    const words = wordsOf(line.text);
    if (firstSplit === '') return words;
    const [joined, lengths] = [[...words], [words.length]];
    while (joined.length < width) {
      const { done, value: next } = lines.next();
      if (done) break;
      lengths.push(wordsOf(next.text).length);
      joined.push(...wordsOf(next.text));
    }
    const split = lengths.length > 1 ? lengths.join() : '';
    return (firstSplit ??= split) === split && joined.length === width ? joined : words;
  }

  return {
    isAtEnd: () => lines.next().done === true,
    next({ name, properties }, wanted) {
      const { done, value: line } = lines.next();
      if (done) return undefined;
      const isPlainVertex = name === 'vertex' && !properties.some(({ lengthType }) => lengthType);
      const words = isPlainVertex ? vertexWords(line, properties.length) : wordsOf(line.text);
      let width = 0;
      const starts = properties.map(({ lengthType }) => {
        const start = width;
        width += lengthType ? 1 + countIn(words[start], line) : 1;
        return start;
      });
      if (words.length !== width)
        throw lineError(line.number, `${counted(words.length, 'value')}, but the header describes ${width}`);
      return wanted.map((index) => numberAt(words, starts[index], line));
    },
  };
}

function binaryCursor(bytes: Buffer, littleEndian: boolean): Cursor {
  const view = viewOf(bytes);
  const starts: number[] = [];
  let at = 0;
  return {
    isAtEnd: () => bytes.subarray(at).every((byte) => byte === 10 || byte === 13),
    next({ properties }, wanted) {
      for (let k = 0; k < properties.length; k++) {
        const { type, lengthType } = properties[k];
        starts[k] = at;
        if (at + (lengthType ?? type).size > bytes.length) return undefined;
        const length = lengthType ? lengthType.read(view, at, littleEndian) : 1;
        if (!Number.isInteger(length) || length < 0) throw new InputError(`a list has the length ${length}`);
        at += (lengthType?.size ?? 0) + length * type.size;
      }
      return wanted.map((index) => properties[index].type.read(view, starts[index], littleEndian));
    },
  };
}

function readPly(contents: FileContents, intake: Intake): void {
  const { lines, body } = headerOf(contents, /^\s*end_header\s*$/i, 'end_header');
  const { format, elements } = parseHeader(lines);
  const isText = typeof contents === 'string';
  if (isText !== (format === 'ascii')) throw new InputError('its header is damaged, or was saved as other text');
  const vertices = elements.find(({ name }) => name === 'vertex');
  if (!vertices) throw new InputError('it has no vertex element');
  if (elements.some(({ name, count }) => name === 'face' && count > 0)) intake.note(MESH_NOTE);
  heedComments(lines, /^\s*(comment|obj_info)\b/i, intake);
  const wanted = wantedFields(vertices.properties, isText, intake);
  if (elements.some(({ name, count }) => name !== 'camera' && count > 0)) intake.expectPoints();

  const cursor = isText
    ? textCursor(linesOf(contents, body))
    : binaryCursor(contents.subarray(body.offset), format === 'binary_little_endian');
  for (const element of elements.filter(({ properties }) => properties.length > 0))
    for (let found = 0; found < element.count; found++) {
      const values = cursor.next(element, element === vertices ? wanted : []);
      if (!values) throw cutShort(found, element.count, element === vertices ? 'point' : `${element.name} record`);
      if (element === vertices) intake.addScored(values[0], values[1], values[2], values[3]);
    }
  if (!cursor.isAtEnd())
    throw new InputError(`it holds more than the ${counted(vertices.count, 'point')} that its header promises`);
}

/** The Stanford polygon format. Only its vertices are points. */
export const PLY: PointFormat = {
  recognises: (start) => /^\s*ply[^\S\n]*\n/i.test(start),
  read: (file, intake) => readPly(/^[^\S\n]*format\s+binary/im.test(file.start) ? file.bytes : file.text(), intake),
  watch: watchHeader(/^element +vertex +(\d+)/im),
};
