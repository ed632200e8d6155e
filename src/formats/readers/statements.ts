import { AXES, isHarmless } from './axis-names.js';
import type { Intake } from './intake.js';
import { isUnitWord, requiredUnit } from './units.js';

// The ways in which a file states its unit or its frame, beside the names of x, y and z.

const UNIT_KEY = /^(units?|uom|einheit(en)?|unités?|unidad(es)?|单位)$/;
const OF_LENGTH = /^(length|distance|linear|spatial|xyz|of|measure|measurement|header)$/;
const FRAME_KEY =
  /^((field )?header )?((coord|coordinates?|ref|reference|tf|parent|fixed|position|point|pose) )?frame( id| name| of reference)?$|^(coord|coordinate|reference) sys(tem)?$/;
/** A video's frame, such as 12, f012, IMG_0012.png or a time, as against a frame of coordinates. */
const PICTURE = /^[\d+-]|^(f|fr|frame|img|image|pic|shot|seq|t)[ _-]?\d|\d{3}$|\.\w{2,4}$|^(nan|na|null|none)$/i;

const TF_NAME = /_|cam|optical|sensor|lidar|laser|velodyne|depth|zed|tool|^\/?(map|odom|world|earth|utm|enu|ned)\.?$/i;

const UNIT_IN_TEXT = [
  /(?:^|[,;(|]\s*|\b(?:length|coordinate|position|xyz)[ _])units?(?: are| is)?(?: in)?[\s:=,;"'([]+(\p{L}+)/iu,
  /\b(?:coordinates|coords|positions|points|values|lengths|dimensions|xyz|x\W+y\W+z|all)(?: are)?(?: given)?(?: in | ?[([])(\p{L}+)(?![\p{L}\d_])(?! \p{L})/iu,
];
const FRAME_IN_TEXT = [
  /\bframe[_ ]?id\b["']?[\s:=,;"']+([\w/.-]+)/i,
  /\b(?:frame|coordinate system)["']?\s*[:=][\s"']*([\w/.-]+)/i,
  /^(?:(?:coordinate|reference) )?frame[\s,;]+([\w/.-]+)[\s,;]*$/i,
  /\bin (?:the )?(camera|\w+_link|\w+(?=_frame))[ _](?:frame|coordinates)\b/i,
];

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

/** Whether the value under a frame key names a frame of coordinates. */
export const namesAFrame = (value: string): boolean => value !== '' && !PICTURE.test(value);

/** Heeds a title or a comment such as "units: mm" or "frame_id: camera_link". */
export function heedRemark(remark: string, intake: Intake): void {
  const text = remark.slice(0, 500).replace(/^[\s#%/"]+/, '');
  for (const pattern of UNIT_IN_TEXT) {
    const word = pattern.exec(text)?.[1];
    if (word && isUnitWord(word)) intake.useUnit(requiredUnit(word));
  }
  const frame = FRAME_IN_TEXT.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  // Prose may also say "coordinate system: right-handed".
  if (frame && namesAFrame(frame) && (/frame[_ ]?id/i.test(text) || TF_NAME.test(frame)))
    intake.requireFrame(frame.replace(/\.$/, ''));
}
