import { quoted } from '../../../model/text.js';
import { parseJson } from '../../json.js';
import type { PointFormat } from '../format.js';
import { lineError, linesOf } from '../lines.js';
import { watchLists } from '../watch.js';
import { readDocument } from './points.js';

/** One document, or JSON Lines with a point on each line. */
function parseDocument(given: string): unknown {
  // Python writes NaN and Infinity bare. A string is matched too, only so that it is left as it is.
  const finite = /NaN|Infinity/.test(given)
    ? given.replace(/"(?:[^"\\\n]|\\.)*"|-?Infinity|NaN/g, (token) => (token.startsWith('"') ? token : 'null'))
    : given;
  // JavaScript sorts members whose names are numbers. With a blank in front they keep the file's order.
  const text = finite.replace(/"(?=\d+"\s*:)/g, '" ');
  if (!/^\s*[[{].*[\]}][^\S\n]*\n\s*[[{]/.test(text.slice(0, 10_000))) return parseJson(text);
  return Array.from(linesOf(text), (line) => {
    try {
      return JSON.parse(line.text);
    } catch {
      throw lineError(line.number, `${quoted(line.text)} is not valid JSON`);
    }
  });
}

export const JSON_POINTS: PointFormat = {
  // A bracket may also open a title, or a MATLAB matrix.
  recognises: (start) => /^\s*(\/\/.*\n\s*)*(\{|\[\s*([[\]{]|null|$|-?[\d.e+-]+\s*,))/.test(start),
  read: (file, intake) => readDocument(parseDocument(file.text()), intake),
  watch: watchLists,
};
