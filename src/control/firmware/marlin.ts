import { DIALECTS } from '../../gcode/dialect.js';
import { describePoint, distance, minus, MM_PER_METRE, perAxis, type Point } from '../../model/geometry.js';
import type { Cancel } from '../clock.js';
import type { Segment } from '../execution/segments.js';
import { Controller, single, SPOILER, TICK } from './controller.js';
import { firmwareNameIn, wrongDialect } from './identity.js';
import { shown } from './lines.js';
import { numberedLine, parseMarlinReply, type MarlinReply } from './marlin-replies.js';
import { MARKER, MarlinStop, QUICK_STOP } from './marlin-stop.js';
import { MARLIN_BUFFER_BYTES, marlinProfile } from './profile.js';
import type { LineBatch, GcodeLine, SentLine } from './sender.js';

/** The usual BUFSIZE. */
const COMMAND_SLOTS = 4;
/** Marlin reads nothing while its command queue is full, so one slot is kept free for a stop. */
const WINDOW = COMMAND_SLOTS - 1;
/** A stop behind moves needs a second free slot, for its marker. */
const MOVE_WINDOW = 2;
/** The usual BLOCK_BUFFER_SIZE, less the place that is always left free. */
const PLANNED_MOVES = 15;
const [WAIT, IDENTIFY, RENUMBER] = ['M400', 'M115', 'M110 N0'];
/**
 * The first marker proves that no move is left in the command queue. With M400 behind it, such a move would survive a
 * stop.
 */
const FINISH: readonly LineBatch[] = [single(MARKER), [{ text: WAIT }, { text: MARKER }]];
const KEEPALIVE_SECONDS = 1;
/** Lines that were on their way behind a damaged one each bring a Resend of their own. */
const RESEND_QUIET_SECONDS = 0.1;
const MAX_RESENDS = 12;
const FRAME_BYTES = 12;

type Reply<Kind> = Extract<MarlinReply, { kind: Kind }>;

const numberOf = ({ bytes }: SentLine): number => parseInt(/^N(\d+)/.exec(bytes)?.[1] ?? '');

/** A surplus `ok` would let one line too many out. So a marker checks the count after each queue's worth of lines. */
const withMarkers = (lines: readonly GcodeLine[]): LineBatch[] =>
  lines.flatMap((line, index) => (index > 0 && index % COMMAND_SLOTS === 0 ? [single(MARKER), [line]] : [[line]]));

/** Marlin 2, with line numbers and checksums. */
export class MarlinController extends Controller {
  private nextNumber = 1;
  private resends = 0;
  private cancelResend?: Cancel;
  /** The `ok` after a Resend answers no line. */
  private isResendOkDue = false;
  private isMarkerSeen = false;
  /** M114 tells where the queue ends, which is where the tool is only once motion has been waited for. */
  private hasMovesQueued = false;
  /** Where the last answered move of this segment ends. */
  private target?: Point;
  private identity: 'awaited' | 'named' | 'answered' = 'awaited';
  private jobSeconds = 0;
  private plannedMoves = PLANNED_MOVES;
  private lastOk?: Reply<'ok'>;
  private lastPosition?: Reply<'position'>;
  /** Some builds send an unrequested position after each `busy`. A garbled line may have been a `busy` too. */
  private wasBusy = false;
  /** A move has been sent, and no marker behind it has been answered. Counting oks would not prove that. */
  private mayHoldMove = false;
  private manualLine?: string;
  /** The step counts in millimetres, minus the reported position. Undefined after a line that may have changed it. */
  private countOffset?: Point;
  private stop?: MarlinStop;

  frame({ text, move }: GcodeLine): string {
    if (move || text === this.manualLine) this.mayHoldMove = this.hasMovesQueued = true;
    if (text === this.manualLine) this.manualLine = undefined;
    if (text === QUICK_STOP || text === RENUMBER) return `${text}\n`;
    return numberedLine(this.nextNumber++, text);
  }

  /** Moves are never queued together with other lines, which could hold them in the queue. Nothing may follow a stop. */
  admits([{ move, text }, ...others]: LineBatch, unanswered: readonly SentLine[]): boolean {
    if (text === this.manualLine || unanswered.some((line) => line.text === QUICK_STOP || !line.move !== !move))
      return false;
    return unanswered.length + others.length < (move ? MOVE_WINDOW : WINDOW);
  }

  override perform(kind: 'homing' | 'manual', text: string): Promise<void> {
    [this.countOffset, this.target, this.manualLine] = [undefined, undefined, kind === 'manual' ? text : undefined];
    return super.perform(kind, text);
  }

  override close(cause: string): void {
    this.stop?.close();
    super.close(cause);
  }

  async open(): Promise<void> {
    if (!(await this.synchronise(this.host.parameters().connect_timeout)))
      throw this.unanswered(/^(error:\d|Grbl)/, wrongDialect('grbl'));
    if ((await this.ask(`M113 S${KEEPALIVE_SECONDS}`)).some((line) => parseMarlinReply(line).kind === 'refusal'))
      throw new Error('this Marlin cannot say that it is busy. Build it with HOST_KEEPALIVE_FEATURE');
    await this.finishMotion();
    await this.refresh();
    await this.switchToolOff();
  }

  hold(): void {
    const kind = this.job?.kind;
    // Nothing cuts a dwell short, so a pick under way runs to its end, and counts.
    if (kind === 'pick' && this.mode === 'ready') return this.sender.sendNow(single(QUICK_STOP));
    this.abort('it was stopped');
    this.stop?.close();
    this.stop = new MarlinStop(this.host, kind === 'homing' ? 'kill' : this.mayHoldMove ? 'drain' : 'stop');
    if (this.hasMovesQueued) this.host.lose('Marlin stops without braking, and may lose steps');
  }

  async settle(): Promise<void> {
    if (this.mode === 'ready') await this.until(() => !this.job).catch(() => undefined);
    const { stop } = this;
    await this.until(() => stop?.isOver ?? true);
    this.stop = undefined;
    if (stop?.hasKilled) throw new Error('it was shut down with M112, after which the board needs a reset');
    if (!(await this.synchronise(this.host.parameters().reply_timeout + KEEPALIVE_SECONDS)))
      throw new Error('it does not answer');
    await this.switchToolOff();
    await this.finishMotion();
  }

  /** Marlin has no hold that it can resume from, so the moves that it has queued run out. */
  async pause(): Promise<void> {
    if (this.job?.kind !== 'move') return void (await this.until(() => !this.job));
    const { sender } = this;
    const isAnswered = (): boolean => sender.unanswered.length === 0 && !sender.holds.has('resend');
    sender.holds.add('pause');
    await this.until(isAnswered);
    for (const batch of FINISH) {
      this.requireReady();
      sender.sendNow(batch);
      await this.until(isAnswered);
    }
  }

  async resume(): Promise<void> {
    this.requireReady();
    this.sender.holds.delete('pause');
    this.sender.feed();
  }

  async refresh(): Promise<void> {
    // Full feed rate, and motors that stay on while the arm waits.
    const said = await this.ask(...DIALECTS.marlin.preamble, 'M220 S100', 'M84 S0', IDENTIFY, 'M503', 'M211');
    if (said.includes('Cap:AUTOREPORT_POS:1')) await this.ask('M154 S0');
    await this.exchange([single(MARKER)]);
    const profile = marlinProfile(said);
    const { freeMoves, freeCommands } = this.lastOk ?? {};
    const { position, steps } = this.lastPosition ?? {};
    const { stepsPerMm } = profile;
    this.plannedMoves = freeMoves || PLANNED_MOVES;
    this.countOffset =
      position &&
      steps &&
      stepsPerMm &&
      minus(
        perAxis((axis) => steps[axis] / stepsPerMm[axis]),
        position,
      );
    const commandSlots = freeCommands === undefined ? undefined : freeCommands + 1;
    this.profile = { ...profile, workOffset: this.countOffset, marlin: { ...profile.marlin, commandSlots } };
  }

  protected async stream({ kind, lines }: Segment): Promise<void> {
    this.jobSeconds = 0;
    if (kind === 'pick') {
      const overflow = lines.slice(WINDOW + 1).reduce((sum, { text }) => sum + text.length + FRAME_BYTES, 0);
      if (overflow > MARLIN_BUFFER_BYTES - FRAME_BYTES)
        this.fail("the lines of a pick do not fit Marlin's buffer", true);
      return this.exchange([lines, single(MARKER)]);
    }
    // A move that finds the planner full waits in the command queue, so no more are sent than it holds.
    for (let first = 0; first < lines.length; first += this.plannedMoves) {
      this.target = undefined;
      await this.exchange(withMarkers(lines.slice(first, first + this.plannedMoves)));
      await this.finishMotion();
    }
  }

  protected async finishMotion(): Promise<void> {
    for (const batch of FINISH) await this.exchange([batch]);
  }

  protected switchToolOff(): Promise<void> {
    return this.exchange(this.host.parameters().tool_off.map(single));
  }

  protected handle(line: string): void {
    const reply = parseMarlinReply(line);
    const { wasBusy } = this;
    this.wasBusy = reply.kind === 'busy' || (reply.kind === 'noise' && this.mayHoldMove);
    if (reply.kind === 'ok') return this.takeAnswer(reply);
    if (reply.kind === 'resend') return this.stop ? this.stop.hearResend() : this.resendFrom(reply.line);
    if (reply.kind === 'position') return this.takePosition(reply, wasBusy);
    this.remember(line);
    if (reply.kind === 'banner') this.mayHoldMove = false;
    if (reply.kind === 'identity') this.identity = 'named';
    else if (reply.kind === 'busy') this.standstill = 0;
    else if (reply.kind === 'banner' || reply.kind === 'halt') {
      const cause = reply.kind === 'banner' ? 'the controller was reset' : `the controller said ${shown(line)}`;
      this.host.lose(cause, reply.kind === 'banner');
      this.fail(cause);
    } else if (this.isAsking) return;
    else if (reply.kind === 'refusal') this.fail(`the controller answered ${shown(line)}`, true);
    else if (reply.kind === 'noise') this.fail(`the controller sent garbage: ${shown(line)}`);
  }

  protected tick(): void {
    const { job, sender } = this;
    const timeout = this.host.parameters().reply_timeout + KEEPALIVE_SECONDS;
    this.state = job ? 'Run' : 'Idle';
    if (this.mode !== 'ready') return;
    if (sender.unanswered.length === 0) {
      // Asked even in a pause, so that silence is noticed.
      if (sender.holds.has('resend') || this.standstill < KEEPALIVE_SECONDS) return;
      this.standstill = 0;
      return sender.sendNow(single(MARKER));
    }
    this.jobSeconds = job ? this.jobSeconds + TICK : 0;
    if (this.standstill > timeout) this.fail(`no answer for ${timeout} s: the controller is silent, or an ok was lost`);
    else if (job && this.jobSeconds > job.seconds * 20 + 60)
      this.fail('the controller is stuck, though it says that it is busy');
  }

  private takePosition(reply: Reply<'position'>, followsBusy: boolean): void {
    const place = this.sender.unanswered.findIndex(({ text }) => text === MARKER);
    if (followsBusy && (place !== 0 || this.mayHoldMove)) return;
    this.mayHoldMove = false;
    this.stop?.hearMarker();
    if (place > 0) this.fail('an ok was lost');
    this.isMarkerSeen = place === 0;
    if (!this.isMarkerSeen) return;
    this.lastPosition = reply;
    if (this.hasMovesQueued) this.checkTarget(reply.position);
    else for (const position of new Set([reply.position, this.counted(reply)])) this.host.report(position);
  }

  /**
   * M114 reports the commanded position, even of a move that was dropped. Where the step counts disagree, they are
   * right.
   */
  private counted({ position, steps }: Reply<'position'>): Point {
    const [offset, stepsPerMm] = [this.countOffset, this.profile?.stepsPerMm];
    if (!steps || !offset || !stepsPerMm) return position;
    const counted = perAxis((axis) => steps[axis] / stepsPerMm[axis] - offset[axis]);
    // M503 rounds the steps per millimetre to two decimals, so allow an error that grows with the distance.
    const agrees = (mm: number, axis: number): boolean =>
      Math.abs(mm - position[axis]) * stepsPerMm[axis] <= 2 + (Math.abs(steps[axis]) / stepsPerMm[axis]) * 0.01;
    return counted.every(agrees) ? position : counted;
  }

  private takeAnswer(reply: Reply<'ok'>): void {
    this.lastOk = reply;
    if (this.identity === 'named') this.identity = 'answered';
    if (this.mode !== 'ready') return;
    if (this.isResendOkDue) return void (this.isResendOkDue = false);
    const line = this.sender.unanswered[0];
    if (!line || (line.text === MARKER && !this.isMarkerSeen)) return this.fail('the controller sent a surplus ok');
    if (line.move) this.target = line.move[1];
    if (line.text === WAIT) this.hasMovesQueued = false;
    this.sender.answer();
    this.isMarkerSeen = false;
    this.standstill = this.resends = 0;
    this.sender.feed();
  }

  /** Marlin silently clamps a target to its soft limits. This catches that before the tool gets there. */
  private checkTarget(reported: Point): void {
    if (!this.target || distance(reported, this.target) <= this.host.parameters().position_tolerance * MM_PER_METRE)
      return;
    this.fail(`it is heading for ${describePoint(reported)} in its own coordinates, which is off its planned path`);
  }

  private resendFrom(number: number): void {
    if (this.mode !== 'ready') return;
    const { sender } = this;
    if (number !== this.nextNumber && !sender.unanswered.some((line) => numberOf(line) === number))
      return this.fail(
        `the controller asks again for line ${number}, which is not due: it was reset, or sent a surplus ok`,
      );
    if (++this.resends > MAX_RESENDS) return this.fail('lines keep arriving damaged. Check the cable', true);
    this.isResendOkDue = true;
    sender.holds.add('resend');
    this.cancelResend?.();
    this.cancelResend = this.host.clock.after(RESEND_QUIET_SECONDS, () => {
      if (!sender.holds.delete('resend')) return;
      const again = sender.unanswered.filter((line) => numberOf(line) >= number);
      if (again.length > 0) this.host.write(again.map(({ bytes }) => bytes).join(''));
      sender.feed();
    });
  }

  /** Waits until everything sent before has been answered, then counts lines from 1. */
  private async synchronise(seconds: number): Promise<boolean> {
    this.abort('it was stopped');
    this.mode = 'syncing';
    this.silence = 0;
    const isBusy = (): boolean => this.heard.some((line) => parseMarlinReply(line).kind === 'busy');
    const isAnswered = (): boolean => this.identity === 'answered';
    this.identity = 'awaited';
    let busySeconds = this.host.parameters().pick_time + this.host.parameters()['homing.timeout'];
    for (let left = seconds, isQueued = false; !isAnswered();) {
      if (left <= 0 || busySeconds <= 0) return false;
      if (!isQueued) this.host.write(`${SPOILER}${IDENTIFY}\n`);
      await this.until(isAnswered, 2 * KEEPALIVE_SECONDS);
      if (!this.profile && firmwareNameIn(this.heard) !== undefined) this.requireKnownFirmware(this.heard);
      isQueued = isBusy();
      if (isQueued) [this.heard, busySeconds] = [[], busySeconds - 2 * KEEPALIVE_SECONDS];
      else left -= 2 * KEEPALIVE_SECONDS;
    }
    // An earlier request may have been answered, with the last one's answer still to come.
    await this.until(() => this.silence >= 2 * TICK, seconds);
    this.becomeReady();
    [this.mayHoldMove, this.target] = [false, undefined];
    [this.nextNumber, this.resends, this.isResendOkDue, this.isMarkerSeen] = [1, 0, false, false];
    await this.exchange([single(RENUMBER)]);
    return true;
  }
}
