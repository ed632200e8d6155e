import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { AXES, isHarmless, namesAnAxis } from './axis-names.js';
import { numberIn } from './numbers.js';
import { isUnitWord, unitNamed, type Scale } from './units.js';

// The ways in which a file states its unit or its frame, beside the names of x, y and z.

/** Takes what a file states about its own unit and frame. */
interface Hearer {
  readonly scale: Pick<Scale, 'state' | 'hint'>;
  requireFrame?(name: string): void;
  doubtFrame?(prose: string): void;
  note(message: string): void;
}

const UNIT_KEY = /^(units?|uom|einheit(en)?|unités?|unidad(es)?|单位)$/;
const OF_LENGTH = /^(length|distance|linear|spatial|xyz|of|measure|measurement|header)$/;
const FRAME_KEY =
  /^((field )?header )?((coord|coordinates?|ref|reference|tf|parent|fixed|position|point|pose) )?frame( id| name| of reference)?$|^(coord|coordinate|reference) sys(tem)?$/;
/** A video's frame, such as 12, f012, IMG_0012.png or a time, as against a frame of coordinates. */
const PICTURE = /^$|^[\d+-]|^(f|fr|frame|img|image|pic|shot|seq|t)[ _-]?\d|\d{3}$|\.\w{2,4}$|^(nan|na|null|none)$/i;
const TF_NAME = /_|cam|optical|sensor|lidar|laser|velodyne|depth|zed|tool|^\/?(map|odom|world|earth|utm|enu|ned)$/i;

const STATEMENT = /^([\p{L}_. ]+?)["']?[\s:=,;"'([]+([\p{L}\d_/.-]+)[)\]"']*$/u;
const MENTION = /(?<=^|\b(?:in|to|are|is|units?) |[:=,;([] ?|_)\p{L}+\b/giu;

const keyWords = (key: string): string[] =>
  key
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether a column or member holds the unit of the points. That of another quantity, as in size_unit, does not. */
export function isUnitKey(key: string): boolean {
  const words = keyWords(key);
  const others = words.filter((word) => !UNIT_KEY.test(word));
  const isOfPoints = (word: string): boolean => OF_LENGTH.test(word) || isHarmless(word) || AXES.includes(word);
  return others.length === words.length - 1 && others.every(isOfPoints);
}

export const isFrameKey = (key: string): boolean => FRAME_KEY.test(keyWords(key).join(' '));

/** Whether a frame key's value names a tf frame. A key `frame` may instead hold a trellis, or "right-handed". */
export const namesAFrame = (value: string, key = 'frame_id'): boolean =>
  !PICTURE.test(value) && (/id$/i.test(key) || TF_NAME.test(value));

/** Reads a title or a comment. Only pairs such as "units: mm" are binding; prose gives only hints and warnings. */
export function heedRemark(remark: string, hearer: Hearer): void {
  const text = remark.slice(0, 300).replace(/^[\s#%/"]+|[\s,;".]+$/g, '');
  const parts = text.split(/\s*[,;|]\s*/);
  const pairs = (parts.every((part) => /[:=]/.test(part)) ? parts : [text]).map((part) => STATEMENT.exec(part) ?? []);
  for (const [, key = '', value] of pairs) {
    if (isUnitKey(key) && isUnitWord(value)) hearer.scale.state(value);
    if (isFrameKey(key) && namesAFrame(value, key)) hearer.requireFrame?.(value);
  }
  if (/\bin (the )?camera.(frame|coord)|frame(.id)?\W+\w*cam/i.test(text)) hearer.doubtFrame?.(text);
  for (const [word] of text.matchAll(MENTION)) if (word !== 'in' && isUnitWord(word)) hearer.scale.hint(word);
}

/** Returns a function that finds the unit stated in a row. A unit beside another number may belong to that number. */
export function unitColumns(
  names: readonly string[],
  hearer: Hearer,
): (cells: readonly string[]) => string | undefined {
  const columns = [...names.keys()].filter((at) => isUnitKey(names[at]));
  const isAxis = names.map(namesAnAxis);
  return (cells) => {
    let stated: string | undefined;
    for (const at of columns) {
      const word = cells[at] ?? '';
      if (!isUnitWord(word)) {
        if (/^\D+$/.test(word)) hearer.note(`the unit ${quoted(word)} is no unit of length, and is ignored`);
      } else if ([at - 1, at + 1].some((k) => !isAxis[k] && numberIn(cells[k] ?? '') !== undefined))
        hearer.scale.hint(word, true);
      else if ((stated ??= word) !== word && unitNamed(stated) !== unitNamed(word))
        throw new InputError(`it says both ${stated} and ${word}; give x, y and z one unit, or names like x_mm`);
    }
    return stated;
  };
}
