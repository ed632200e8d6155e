import { InputError, messageOf } from '../model/errors.js';
import { quoted } from '../model/text.js';
import { lineAt } from './decode-text.js';

// eslint-disable-next-line no-control-regex
const TOKEN = /\s+|[{}[\]:,]|"(?:[^"\\\x00-\x1f]|\\.)*"|-?\d[\d.eE+-]*|true|false|null/y;

/** V8 gives no position for an unexpected token: it is a stray word or mark, or follows a comma. */
function firstStrayToken(text: string): number {
  let previous = '';
  for (let at = (TOKEN.lastIndex = 0); ; at = TOKEN.lastIndex) {
    const token = TOKEN.exec(text)?.[0];
    if (token === undefined || (/^[[:,]$/.test(previous) && /^[\]},:]$/.test(token) && previous + token !== '[]'))
      return at;
    previous = token.trim() || previous;
  }
}

/** JSON.parse, with the line of a syntax error. */
export function parseJson(text: string): unknown {
  if (!text.trim()) throw new InputError('it is empty');
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const at = position ? Number(position) : firstStrayToken(text);
    const rest = text.slice(at, at + 80).split('\n')[0];
    const cause = at >= text.trimEnd().length ? 'the JSON is cut short' : `not valid JSON at ${quoted(rest)}`;
    throw new InputError(`line ${lineAt(text, Math.min(at, text.trimEnd().length))}: ${cause}`);
  }
}
