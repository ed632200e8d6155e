import type { Point } from '../../model/geometry.js';

export interface StatusReport {
  readonly kind: 'status';
  /** With its sub-state, such as Hold:0. */
  readonly state: string;
  /** In the unit of the reports, which $13 sets. */
  readonly position: Point;
  readonly isMachinePosition: boolean;
  readonly offset?: Point;
  /** Per cent. Only some reports tell it. */
  readonly feedOverride?: number;
  /** The letters of the active inputs, if there are any. */
  readonly inputs?: string;
}

type GrblReply =
  | StatusReport
  | { readonly kind: 'error' | 'alarm'; readonly code: number }
  | { readonly kind: 'startup'; readonly line: string }
  | { readonly kind: 'ok' | 'banner' | 'modes' | 'message' | 'noise' };

const STATUS = /^<((?:Idle|Run|Hold|Jog|Alarm|Door|Check|Home|Sleep|Tool)(?::\d+)?)\|([MW])Pos:([^|]*)(\|[ -~]*)?>$/;

/** The first three of a list of axis values. */
export function pointOf(list: string | undefined): Point | undefined {
  const match = /^(-?\d{1,9}\.\d+),(-?\d{1,9}\.\d+),(-?\d{1,9}\.\d+)(,-?\d+\.\d+)*$/.exec(list ?? '');
  return match ? [Number(match[1]), Number(match[2]), Number(match[3])] : undefined;
}

function statusOf(line: string): StatusReport | undefined {
  const [, state, frame, axes, rest = ''] = STATUS.exec(line) ?? [];
  const position = pointOf(axes);
  const offsetText = /\|WCO:([^|]*)/.exec(rest)?.[1];
  const offset = pointOf(offsetText);
  if (!position || (offsetText !== undefined && !offset)) return undefined;
  const override = /\|Ov:(\d{1,3}),/.exec(rest)?.[1];
  const [feedOverride, inputs] = [override ? Number(override) : undefined, /\|Pn:([A-Z]+)/.exec(rest)?.[1]];
  return { kind: 'status', state, position, isMachinePosition: frame === 'M', offset, feedOverride, inputs };
}

export function parseGrblReply(line: string): GrblReply {
  if (line === 'ok') return { kind: 'ok' };
  if (line[0] === '<') return statusOf(line) ?? { kind: 'noise' };
  const coded = /^(error|ALARM):(\d{1,3})$/.exec(line);
  if (coded) return { kind: coded[1] === 'error' ? 'error' : 'alarm', code: Number(coded[2]) };
  if (/^\[GC:[ -~]*\]$/.test(line)) return { kind: 'modes' };
  const startup = /^>([ -~]*):(ok|error:\d+)$/.exec(line);
  if (startup) return { kind: 'startup', line: startup[1] };
  if (/^(\[.*\]|\$\w+=.*)$/.test(line)) return { kind: 'message' };
  // Boot noise may run straight into the banner.
  return { kind: /Grbl(HAL)? \d/.test(line) ? 'banner' : 'noise' };
}
