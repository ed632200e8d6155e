import { DIALECTS } from '../../gcode/dialect.js';
import { parseLine } from '../../gcode/read.js';
import { distance, minus, type Point } from '../../model/geometry.js';
import { accelerationAlong, speedAlong } from '../../model/motion.js';
import type { Robot } from '../../model/robot.js';
import type { GcodeLine } from '../firmware/sender.js';

/** A part of a step whose physical end is confirmed before anything more is sent. */
export interface Segment {
  /** A pick runs from the tool's first line to its last. */
  readonly kind: 'move' | 'pick' | 'dwell';
  readonly lines: GcodeLine[];
  /** The length of its dwells, or the most that its moves take within each axis's limits. */
  seconds: number;
  endsStep: boolean;
}

/** What carries over from one step of an arm to the next, in the controller's coordinates. */
interface Modes {
  at: Point;
  feed: number;
}

/** Cuts the verified G-code of a step into segments, and brings `modes` to its end. */
export function segmentsOf(gcode: readonly string[], modes: Modes, robot: Robot): Segment[] {
  const instructions = gcode.map((text) => parseLine(text, robot));
  const firstTool = instructions.findIndex((instruction) => instruction?.kind === 'tool');
  const lastTool = instructions.findLastIndex((instruction) => instruction?.kind === 'tool');
  const segments: Segment[] = [];
  gcode.forEach((text, index) => {
    const instruction = instructions[index];
    if (!instruction) throw new Error(`${JSON.stringify(text)} is not a line that the planner writes`);
    const kind = index >= firstTool && index <= lastTool ? 'pick' : instruction.kind === 'move' ? 'move' : 'dwell';
    // The moves before it are waited for anyway, and Grbl would round this wait up to 50 ms.
    if (kind === 'dwell' && text === DIALECTS[robot.dialect].waitForMotion) return;
    if (segments.at(-1)?.kind !== kind) segments.push({ kind, lines: [], seconds: 0, endsStep: false });
    const segment = segments[segments.length - 1];
    if (instruction.kind === 'dwell') segment.seconds += instruction.seconds;
    if (instruction.kind !== 'move') return void segment.lines.push({ text });
    const from = modes.at;
    modes.at = [instruction.x ?? from[0], instruction.y ?? from[1], instruction.z ?? from[2]];
    modes.feed = instruction.feed ?? modes.feed;
    segment.lines.push({ text, move: [from, modes.at] });
    const vector = minus(modes.at, from);
    const speed = speedAlong(vector, robot, modes.feed / 60);
    segment.seconds += distance(from, modes.at) / speed + speed / accelerationAlong(vector, robot);
  });
  if (segments.length > 0) segments[segments.length - 1].endsStep = true;
  return segments;
}
