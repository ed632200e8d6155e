import type { Point } from '../../model/geometry.js';
import { isPrintable } from './lines.js';

export type MarlinReply =
  | { readonly kind: 'position'; readonly position: Point; readonly steps?: Point }
  /** ADVANCED_OK tells the free places in the planner and in the command queue. */
  | { readonly kind: 'ok'; readonly freeMoves?: number; readonly freeCommands?: number }
  | { readonly kind: 'resend'; readonly line: number }
  | { readonly kind: 'busy' | 'banner' | 'identity' | 'refusal' | 'halt' | 'message' | 'noise' };

const POSITION = /^X:(-?\d{1,9}\.\d+) ?Y:(-?\d{1,9}\.\d+) ?Z:(-?\d{1,9}\.\d+)( |$)/;

const STEPS = / Count X: ?(-?\d{1,10}) ?Y: ?(-?\d{1,10}) ?Z: ?(-?\d{1,10})( |$)/;

const KINDS = [
  [/^(echo:)?busy: processing$/, 'busy'],
  [/^FIRMWARE_NAME:/, 'identity'],
  // A line that was damaged on its way; a Resend follows.
  [/^Error:.*Last Line: ?\d+$/, 'message'],
  [/^(Error:|!!|(echo:)?(busy: paused|Home [XYZ]* ?First|endstops hit|Printer (halted|stopped)))/i, 'halt'],
  [/^echo:Unknown command/, 'refusal'],
  [/^(echo:|Cap:|\/\/|wait$|S_XYZ:\d| ?[TBCLPRM]\d?:-?\d)/, 'message'],
] as const;

const pointIn = (match: RegExpExecArray): Point => [Number(match[1]), Number(match[2]), Number(match[3])];

export function parseMarlinReply(line: string): MarlinReply {
  // Boot noise may run straight into the banner.
  if (/(^|[^ -~])start$/.test(line)) return { kind: 'banner' };
  if (!isPrintable(line)) return { kind: 'noise' };
  const position = POSITION.exec(line);
  const steps = position && STEPS.exec(line);
  if (position) return { kind: 'position', position: pointIn(position), steps: steps ? pointIn(steps) : undefined };
  if (/^ok( [NPB]-?\d+)*$/.test(line)) {
    const free = / P(\d{1,4}) B(\d{1,4})$/.exec(line);
    return free ? { kind: 'ok', freeMoves: Number(free[1]), freeCommands: Number(free[2]) } : { kind: 'ok' };
  }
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
