import type { Point } from '../../geometry.js';
import { isPrintable } from './lines.js';

export type MarlinReply =
  | { readonly kind: 'position'; readonly position: Point }
  | { readonly kind: 'resend'; readonly line: number }
  | { readonly kind: 'ok' | 'busy' | 'banner' | 'identity' | 'refusal' | 'halt' | 'message' | 'noise' };

const POSITION = /^X:(-?\d{1,9}\.\d+) ?Y:(-?\d{1,9}\.\d+) ?Z:(-?\d{1,9}\.\d+)( |$)/;

const KINDS = [
  [/^ok( [NPB]-?\d+)*$/, 'ok'],
  [/^(echo:)?busy: processing$/, 'busy'],
  [/^FIRMWARE_NAME:/, 'identity'],
  // A line that was damaged on its way; a Resend follows.
  [/^Error:.*Last Line: ?\d+$/, 'message'],
  [/^(Error:|!!|(echo:)?(busy: paused|Home [XYZ]* ?First|endstops hit|Printer (halted|stopped)))/i, 'halt'],
  [/^echo:Unknown command/, 'refusal'],
  [/^(echo:|Cap:|\/\/|wait$| ?T:-?\d)/, 'message'],
] as const;

export function parseMarlinReply(line: string): MarlinReply {
  // Boot noise may run straight into the banner.
  if (/(^|[^ -~])start$/.test(line)) return { kind: 'banner' };
  if (!isPrintable(line)) return { kind: 'noise' };
  const position = POSITION.exec(line);
  if (position) return { kind: 'position', position: [Number(position[1]), Number(position[2]), Number(position[3])] };
  const resend = /^Resend: ?(\d{1,9})$/.exec(line);
  if (resend) return { kind: 'resend', line: Number(resend[1]) };
  return { kind: KINDS.find(([form]) => form.test(line))?.[1] ?? 'noise' };
}

export function numberedLine(number: number, text: string): string {
  const line = `N${number} ${text}`;
  let checksum = 0;
  for (let i = 0; i < line.length; i++) checksum ^= line.charCodeAt(i);
  return `${line}*${checksum}\n`;
}
