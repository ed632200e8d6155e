import { parse, YAMLParseError } from 'yaml';
import { InputError, messageOf } from '../../../model/errors.js';
import { counted } from '../../../model/text.js';
import { depthFramesOf } from '../../../parameters/declarations/perception.js';
import { MEGABYTE } from '../../input-file.js';
import type { PointFormat } from '../format.js';
import type { Intake } from '../intake.js';
import { lineError } from '../lines.js';
import { heedRemark } from '../statements.js';
import { isObject } from './members.js';
import { isOnePoint, readDocument } from './points.js';

/** The YAML parser is far slower than that of JSON, and needs far more memory. */
const MAX_DOCUMENT_LENGTH = 2 * MEGABYTE;

/** What `ros2 topic echo` prints between messages. */
const CHATTER = /^(WARNING: topic .*|A message was lost!!!|\ttotal count.*?(?=---$|$))/gm;
const YAML_LINE = /^\s*($|#|%YAML|---|\.\.\.|[[\]{}]|-( |$)|["']?[\w .()/[\]-]+["']?:(\s|$))/;
const OPENS_BLOCK = /^\s*((- +)?[\w"' -]+:\s*($|[[{])|- +([[{-]\s*[-\d.\w"']|\w+: ))/m;
/** A table may have labels such as "A:" or "-". */
const TABLE_ROW = /^[^[{#\n]*(:|^\s*-)([ \t,;]+[-+]?[\d.]+(e[-+]?\d+)?){3}/im;

interface YamlPart {
  readonly text: string;
  /** The number of lines before it. */
  readonly above: number;
}

function partsOf(text: string): YamlPart[] {
  let next = 0;
  return text.split(/^---[ \t]*$/m).flatMap((part) => {
    const above = next;
    for (let at = part.indexOf('\n'); at >= 0; at = part.indexOf('\n', at + 1)) next++;
    return /^[ \t]*[^\s#%]/m.test(part) ? [{ text: part, above }] : [];
  });
}

function parsed({ text, above }: YamlPart): unknown {
  if (text.length > MAX_DOCUMENT_LENGTH)
    throw new InputError(
      `more than the limit of ${MAX_DOCUMENT_LENGTH / MEGABYTE} MB of YAML; record a bag, or save as CSV`,
    );
  if (/^\s*- '\.\.\.'$|^\s*\w+: '<(sequence|array) type/m.test(text))
    throw new InputError('`ros2 topic echo` left out a part of the message; echo it with --full-length');
  try {
    return parse(text, { logLevel: 'error' });
  } catch (error) {
    const cause = `not valid YAML: ${messageOf(error).replace(/ at line \d[^]*/, '')}`;
    throw error instanceof YAMLParseError
      ? lineError(above + (error.linePos?.[0].line ?? 1), cause)
      : new InputError(cause);
  }
}

function readYaml(text: string, intake: Intake): void {
  for (const [comment] of text.slice(0, MAX_DOCUMENT_LENGTH).matchAll(/^[ \t]*#.*/gm)) heedRemark(comment, intake);
  const parts = partsOf(text.replace(CHATTER, ''));
  const last = parsed(parts[parts.length - 1] ?? { text: '', above: 0 });
  if (parts.length <= 1) return readDocument(last, intake);
  if (isOnePoint(last)) {
    intake.checkSize(parts.length, parts.length);
    return readDocument(parts.map(parsed), intake);
  }
  if (!isObject(last) || !isObject(last.header))
    throw new InputError(`it has ${parts.length} documents; keep one, or join their lists`);
  // The documents are messages of one topic. As in a bag, only the last ones are read.
  const { takesFrames, parameters } = intake.options;
  const chosen = parts.slice(-(takesFrames ? parameters['fusion.frames'] : depthFramesOf(parameters)));
  if (chosen.length < parts.length)
    intake.note(
      `it has ${counted(parts.length, 'message')}, and the last ${chosen.length > 1 ? `${chosen.length} are` : 'one is'} read`,
    );
  chosen.forEach((part, order) => readDocument(order === chosen.length - 1 ? last : parsed(part), intake, order));
}

/** The same shapes as in JSON, and messages as `ros2 topic echo` prints them. */
export const YAML_POINTS: PointFormat = {
  recognises(start) {
    const lines = start.slice(0, 4096).replace(CHATTER, '').split('\n');
    const whole = start.length > 4096 ? lines.slice(0, -1) : lines;
    const text = whole.join('\n');
    return whole.every((line) => YAML_LINE.test(line)) && OPENS_BLOCK.test(text) && !TABLE_ROW.test(text);
  },
  read: (file, intake) => readYaml(file.text(), intake),
};
