import { ORIGIN, perAxis, plus, withHeight, type Point } from '../../model/geometry.js';
import type { Dynamics } from '../../model/robot.js';
import type { Cancel, Clock } from '../clock.js';
import { axisLimits } from '../setup/axis-limits.js';
import { Motion } from './motion.js';

export type Firmware = 'grblhal' | 'grbl' | 'marlin';

/** Points are millimetres in the coordinates that G-code uses. */
export interface BoardSetup extends Dynamics {
  readonly firmware: Firmware;
  readonly start: Point;
  /** Where homing ends, and which way each axis runs to get there. */
  readonly switches: Point;
  readonly homingDirection: Point;
  /** The low corner of the travel, and its lengths. */
  readonly lowest: Point;
  readonly travel: Point;
  readonly toolOn: readonly string[];
  readonly toolOff: readonly string[];
  /** Each move ends on a whole step of the axes that have a number here. */
  readonly stepsPerMm?: Point;
  /** Grbl's G54, or Marlin's M206 with the sign turned. */
  readonly workOffset?: Point;
  /** Grbl settings by number, over the ones that suit the robot. */
  readonly settings?: Readonly<Record<number, number>>;
  readonly hasBanner?: boolean;
  /** Grbl's $I=NAME, or Marlin's MACHINE_TYPE. */
  readonly name?: string;
  /** As grblHAL on an STM32's own USB: one reply may go unread, and the next stops the main loop. */
  readonly blocksOnUnreadReply?: boolean;
  /** How many stored work offsets are blank. Each $# mends one. */
  readonly blankOffsets?: number;
  /** What opening the port does: grblHAL on native USB greets, and an Arduino reboots. */
  readonly onOpening?: 'banner' | 'reboot';
  /** The places for moves in the planner, if not the build's usual number. */
  readonly blocks?: number;
  /** Grbl's $N0 and $N1. */
  readonly startupLines?: readonly string[];
  /** The part of the work offset that is a G92. */
  readonly g92?: Point;
  /** grblHAL's COMPATIBILITY_LEVEL. */
  readonly compatibility?: number;
  /** The options that Marlin is built with. */
  readonly features?: readonly ('EMERGENCY_PARSER' | 'ADVANCED_OK' | 'FULL_REPORT_TO_HOST_FEATURE')[];
}

/** Firmware code that yields each condition it must wait for. */
export type Coroutine<Result = void> = Generator<() => boolean, Result, void>;

/** The words of a line by letter, or undefined if it is not all words or repeats an axis. */
export function wordsOf(line: string): { codes: string[]; values: Record<string, number> } | undefined {
  const codes: string[] = [];
  const values: Record<string, number> = {};
  let length = 0;
  for (const [word, letter, number] of line.matchAll(/([A-Z])([-+]?(?:\d+\.?\d*|\.\d+))/g)) {
    length += word.length;
    if (letter === 'G' || letter === 'M') codes.push(letter + Number(number));
    else if (letter in values) return undefined;
    else values[letter] = Number(number);
  }
  return length === line.length ? { codes, values } : undefined;
}

/** What all simulated firmwares share: a finite receive buffer, motors, a tool, and a main loop that can block. */
export abstract class Board {
  /** Set by whatever is plugged in. */
  transmit: (bytes: string) => void = () => undefined;
  /** Hears of every corner of the true path, and of the tool. */
  watch: () => void = () => undefined;
  isToolOn = false;
  /** Bytes lost to a full receive buffer. */
  overflowed = 0;
  readonly motion: Motion;
  /** The stored work offset, which any sender can change. */
  offset: Point;
  /** The main loop is caught in a wait inside another. */
  protected isFrozen = false;
  protected input = '';
  protected feed = 0;
  /** The true position less the one that the firmware believes. */
  private slip = ORIGIN;
  /** Replies since the host was last there. */
  private unread?: number;
  private task?: Coroutine;
  private awaited?: () => boolean;
  private cancelSleep?: Cancel;
  private isWorking = false;

  constructor(
    protected readonly clock: Clock,
    protected readonly setup: BoardSetup,
    protected readonly bufferBytes: number,
  ) {
    this.offset = setup.workOffset ?? ORIGIN;
    this.motion = new Motion(clock, { ...setup, ...axisLimits(setup) }, setup.start, () => {
      this.watch();
      this.work();
    });
  }

  get truePosition(): Point {
    return plus(this.motion.position, this.slip);
  }

  abstract receive(bytes: string): void;
  /** As after a dip in its power. */
  abstract reboot(): void;
  /** As when a limit switch trips. */
  abstract trip(): void;
  protected abstract nextTask(): Coroutine | undefined;

  /** The host has opened the port, and raised DTR. */
  open(): void {
    if (this.setup.blocksOnUnreadReply) [this.unread, this.isFrozen] = [undefined, false];
    this.work();
    if (this.setup.onOpening === 'reboot') this.reboot();
  }

  /** The host reads no more. */
  unplug(): void {
    if (this.setup.blocksOnUnreadReply) this.unread ??= 0;
  }

  /** Stops dead and, without moving, believes itself to be at `position`. */
  miscount(position: Point): void {
    this.slip = plus(this.truePosition, position, -1);
    this.motion.abort(position);
    this.watch();
  }

  /** Calls the place where it stands `position`, by changing the work offset. */
  protected declare(position: Point): void {
    this.offset = plus(plus(this.motion.position, this.offset), position, -1);
    this.miscount(position);
  }

  /** Where homing ends under the present work offset. */
  protected get switches(): Point {
    return plus(plus(this.setup.switches, this.setup.workOffset ?? ORIGIN), this.offset, -1);
  }

  protected say(...lines: string[]): void {
    if (this.unread !== undefined && (this.unread += lines.length) > 1) {
      // The main loop also feeds the steppers, so they stop with it.
      this.isFrozen = true;
      this.motion.abort();
    }
    for (const line of lines) this.transmit(line + (this.setup.firmware === 'marlin' ? '\n' : '\r\n'));
  }

  protected store(byte: string): void {
    if (this.input.length < this.bufferBytes) this.input += byte;
    else this.overflowed++;
  }

  protected work(): void {
    if (this.isWorking) return;
    this.isWorking = true;
    while (!this.isFrozen && (this.awaited?.() ?? true) && (this.task ??= this.nextTask())) {
      const next: IteratorResult<() => boolean, void> = this.task.next();
      this.awaited = next.done ? undefined : next.value;
      if (next.done) this.task = undefined;
    }
    this.isWorking = false;
  }

  /** Ends whatever the main loop is doing, and stops the motors dead. */
  protected interrupt(): void {
    this.cancelSleep?.();
    this.task = this.awaited = undefined;
    this.input = '';
    this.motion.abort();
    this.watch();
  }

  protected *sleep(seconds: number): Coroutine {
    let isOver = false;
    this.cancelSleep = this.clock.after(seconds, () => {
      isOver = true;
      this.work();
    });
    yield () => isOver;
  }

  protected *finishMotion(): Coroutine {
    yield () => this.motion.queued === 0;
  }

  protected switchTool(isOn: boolean): void {
    this.isToolOn = isOn;
    this.watch();
  }

  /** Acts on a line without spaces, if it holds the last of the lines that switch the tool on, or off. */
  protected obeyToolLine(line: string): void {
    const endsList = (lines: readonly string[]): boolean =>
      line.split(/(?=M)/).includes(lines[lines.length - 1].replaceAll(' ', ''));
    if (endsList(this.setup.toolOn)) this.switchTool(true);
    else if (endsList(this.setup.toolOff)) this.switchTool(false);
  }

  /** Plans a move to the nearest motor step. `offset` is the machine position less the one that G-code uses. */
  protected planMove(target: Point, offset: Point, feed: number): void {
    const onStep = (axis: number): number => {
      const perMm = this.setup.stepsPerMm?.[axis];
      return perMm ? Math.round((target[axis] + offset[axis]) * perMm) / perMm - offset[axis] : target[axis];
    };
    this.motion.add(perAxis(onStep), feed);
  }

  /** Runs the named axes to their switches, Z first. */
  protected *home(axes: string): Coroutine {
    const { motion, setup } = this;
    const homed = (point: Point, value: (axis: number) => number): Point =>
      perAxis((axis) => (axes.includes('XYZ'[axis]) ? value(axis) : point[axis]));
    const end = homed(motion.position, (axis) => setup.switches[axis] - this.slip[axis]);
    for (const point of [withHeight(motion.position, end[2]), end]) {
      motion.add(point, setup.speed);
      yield* this.finishMotion();
    }
    this.miscount(homed(end, (axis) => this.switches[axis]));
  }
}
