import { DIALECTS } from '../../gcode/dialect.js';
import { describePoint, distance, MM_PER_METRE, type Point } from '../../geometry.js';
import type { Cancel } from '../clock.js';
import type { Leg } from '../legs.js';
import { Controller, single, SPOILER, TICK } from './controller.js';
import { shown } from './lines.js';
import { numberedLine, parseMarlinReply } from './marlin-replies.js';
import { MARLIN_BUFFER_BYTES, marlinProfile } from './profile.js';
import type { Batch, Line, SentLine } from './sender.js';

/** Marlin queues four commands and reads nothing while that queue is full, so one place is kept for a stop. */
const WINDOW = 3;
const [QUICK_STOP, KILL, WAIT, IDENTIFY, RENUMBER] = ['M410', 'M112', 'M400', 'M115', 'M110 N0'];
/** Is answered in turn and with more than `ok`, which shows whether the count of answers is right. */
const MARKER = 'M114';
const KEEPALIVE_SECONDS = 1;
/** Lines that were on their way behind a damaged one each bring a Resend of their own. */
const RESEND_QUIET_SECONDS = 0.1;
const MAX_RESENDS = 12;
const FRAME_BYTES = 12;

const numberOf = ({ bytes }: SentLine): number => parseInt(/^N(\d+)/.exec(bytes)?.[1] ?? '');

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
  /** Where the last answered move of this leg ends. */
  private target?: Point;
  private identity: 'awaited' | 'named' | 'answered' = 'awaited';
  private jobSeconds = 0;

  frame({ text }: Line): string {
    if (text === QUICK_STOP || text === RENUMBER) return `${text}\n`;
    return numberedLine(this.nextNumber++, text);
  }

  /** Moves that are still in the command queue run on after a quick stop, unless it comes straight behind them. */
  admits(batch: Batch, unanswered: readonly SentLine[]): boolean {
    if (unanswered.length + batch.length > WINDOW) return false;
    return batch[0].move !== undefined || unanswered.every(({ move }) => !move);
  }

  async open(): Promise<void> {
    if (!(await this.synchronise(this.host.parameters().connect_timeout)))
      throw this.unanswered(/^(error:\d|Grbl)/, 'it runs Grbl or grblHAL. Set the parameter dialect to grbl');
    if ((await this.ask(`M113 S${KEEPALIVE_SECONDS}`)).some((line) => parseMarlinReply(line).kind === 'refusal'))
      throw new Error('this Marlin cannot say that it is busy. Build it with HOST_KEEPALIVE_FEATURE');
    await this.finishMotion();
    await this.refresh();
    await this.exchange(this.host.parameters().tool_off.map(single));
  }

  hold(): void {
    const kind = this.job?.kind;
    // Nothing cuts a dwell short, so a pick under way runs to its end, and counts.
    if (kind === 'pick' && this.mode === 'ready') return this.sender.sendNow(single(QUICK_STOP));
    this.abort('it was stopped');
    this.host.write(`\n${kind === 'homing' ? KILL : QUICK_STOP}\n`);
    if (this.hasMovesQueued || kind === 'manual') this.host.lose('Marlin stops without braking, and may lose steps');
    if (kind === 'homing') this.host.lose('homing was stopped with M112, after which the board needs a reset');
  }

  async settle(): Promise<void> {
    if (this.mode === 'ready') await this.until(() => !this.job).catch(() => undefined);
    if (!(await this.synchronise(this.host.parameters().reply_timeout + KEEPALIVE_SECONDS)))
      throw new Error('it does not answer');
    await this.exchange(this.host.parameters().tool_off.map(single));
    await this.finishMotion();
  }

  /** Marlin has no hold that it can resume from, so the moves that it has queued run out. */
  async pause(): Promise<void> {
    if (this.job?.kind !== 'move') return void (await this.until(() => !this.job));
    const { sender } = this;
    const isAnswered = (): boolean => sender.unanswered.length === 0 && !sender.holds.has('resend');
    sender.holds.add('pause');
    await this.until(isAnswered);
    this.requireReady();
    sender.sendNow([{ text: WAIT }, { text: MARKER }]);
    await this.until(isAnswered);
  }

  async resume(): Promise<void> {
    this.requireReady();
    this.sender.holds.delete('pause');
    this.sender.feed();
  }

  async refresh(): Promise<void> {
    // Full feed rate, and motors that stay on while the arm waits.
    const said = await this.ask(...DIALECTS.marlin.preamble, 'M220 S100', 'M84 S0', IDENTIFY, 'M503', 'M211');
    this.profile = marlinProfile(said);
    if (said.includes('Cap:AUTOREPORT_POS:1')) await this.ask('M154 S0');
    await this.exchange([single(MARKER)]);
  }

  protected async stream({ kind, lines }: Leg): Promise<void> {
    this.jobSeconds = 0;
    if (kind === 'pick') {
      const overflow = lines.slice(WINDOW + 1).reduce((sum, { text }) => sum + text.length + FRAME_BYTES, 0);
      if (overflow > MARLIN_BUFFER_BYTES - FRAME_BYTES)
        this.fail("the lines of a pick do not fit Marlin's buffer", true);
      return this.exchange([lines, single(MARKER)]);
    }
    [this.hasMovesQueued, this.target] = [kind === 'move', undefined];
    // The marker first makes sure that no move is left in the command queue, where a wait would shield it from a stop.
    await this.exchange([...lines.map((line) => [line]), single(MARKER)]);
    await this.finishMotion();
  }

  protected finishMotion(): Promise<void> {
    return this.exchange([[{ text: WAIT }, { text: MARKER }]]);
  }

  protected handle(line: string): void {
    const reply = parseMarlinReply(line);
    if (reply.kind === 'ok') return this.takeAnswer();
    if (reply.kind === 'resend') return this.resendFrom(reply.line);
    if (reply.kind === 'position') {
      const place = this.sender.unanswered.findIndex(({ text }) => text === MARKER);
      if (place > 0) this.fail('an ok was lost');
      this.isMarkerSeen = place === 0;
      if (this.isMarkerSeen && this.hasMovesQueued) this.checkTarget(reply.position);
      else if (this.isMarkerSeen) this.host.report(reply.position);
      return;
    }
    this.remember(line);
    if (reply.kind === 'identity') this.identity = 'named';
    else if (reply.kind === 'busy') this.standstill = 0;
    else if (reply.kind === 'banner' || reply.kind === 'halt') {
      const cause = reply.kind === 'banner' ? 'the controller was reset' : `the controller said ${shown(line)}`;
      this.host.lose(cause);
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

  private takeAnswer(): void {
    if (this.identity === 'named') this.identity = 'answered';
    if (this.mode !== 'ready') return;
    if (this.isResendOkDue) return void (this.isResendOkDue = false);
    const line = this.sender.unanswered[0];
    if (!line || (line.text === MARKER && !this.isMarkerSeen)) return this.fail('the controller sent a surplus ok');
    if (line.move) [this.hasMovesQueued, this.target] = [true, line.move[1]];
    if (line.text === WAIT) this.hasMovesQueued = false;
    this.sender.answer();
    this.isMarkerSeen = false;
    this.standstill = this.resends = 0;
    this.sender.feed();
  }

  /** Marlin moves a target inside its soft limits without a word. This catches that before the tool gets there. */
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
      isQueued = isBusy();
      if (isQueued) [this.heard, busySeconds] = [[], busySeconds - 2 * KEEPALIVE_SECONDS];
      else left -= 2 * KEEPALIVE_SECONDS;
    }
    // An earlier request may have been answered, with the last one's answer still to come.
    await this.until(() => this.silence >= 2 * TICK, seconds);
    this.becomeReady();
    [this.nextNumber, this.resends, this.isResendOkDue, this.isMarkerSeen] = [1, 0, false, false];
    await this.exchange([single(RENUMBER)]);
    return true;
  }
}
