import { isUtf8 } from 'node:buffer';
import { InputError } from '../model/errors.js';

function encodingOf(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff))
    throw new InputError('it is in UTF-32; save it as UTF-8');
  // Without a byte-order mark, the zero halves of two ASCII characters give UTF-16 away.
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  // Names and numbers are ASCII, so the choice of legacy code page touches only titles and comments.
  return isUtf8(bytes) ? 'utf-8' : 'latin1';
}

/** Text as editors and spreadsheets save it, without its byte-order mark and with plain line ends. */
export function decodeText(bytes: Uint8Array): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/^\uFEFF+/, '');
  if (text.includes('\0')) throw new InputError('it is not a text file');
  const lines = text.includes('\r') ? text.replace(/\r*\n|\r/g, '\n') : text;
  // DOS tools end a file with Ctrl-Z.
  const whole = lines.endsWith('\x1a') ? lines.slice(0, -1) : lines;
  // Blank the code fences of text copied from Markdown. Their lines stay, so that line numbers still match.
  return whole.startsWith('```') ? whole.replace(/^```\w* *$/gm, '') : whole;
}

/** The start of any file as text. It may be binary, or end in the middle of a character. */
export function decodeStart(bytes: Buffer): string {
  try {
    return decodeText(bytes).replace(/^ï»¿/, '');
  } catch {
    return bytes.toString('latin1');
  }
}

/** Whether decodeText had to guess at what the bytes beyond ASCII mean. */
export const isInLegacyCodePage = (bytes: Uint8Array): boolean => encodingOf(bytes) === 'latin1';

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}
