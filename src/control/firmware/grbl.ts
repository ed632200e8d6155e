import { DIALECTS } from '../../gcode/dialect.js';
import { asOneBlock } from '../../gcode/tool-lines.js';
import { perAxis, type Point } from '../../model/geometry.js';
import type { Segment } from '../execution/segments.js';
import { Controller, single, SPOILER, TICK } from './controller.js';
import { describeAlarm, describeError } from './grbl-codes.js';
import { bytesOf, grblAdmits, MARKER, windowOf, withMarkers } from './grbl-flow.js';
import { parseGrblReply, type StatusReport } from './grbl-replies.js';
import { stateFault, stopInputsIn } from './grbl-state.js';
import { describeStartupLine, isHarmless, mayMove, startupLinesIn } from './grbl-startup.js';
import { wrongDialect } from './identity.js';
import { shown } from './lines.js';
import { GRBL_BUFFER_BYTES, grblOffset, grblProfile, reportUnit } from './profile.js';
import type { LineBatch, GcodeLine, SentLine } from './sender.js';

const [HOLD, RESUME, RESET, STATUS] = ['!', '~', '\x18', '?'];
/** The controller answers this when motion has ended. Grbl would round any longer dwell up to 50 ms. */
const WAIT = 'G4 P0';
const STANDING = /^(Hold:0|Alarm|Door:[01]|Sleep|Check)/;
const BANNER_SECONDS = 0.5;
/** grblHAL on native USB prints its banner 0.2 s after the port opens, with no reset. */
const GREETING_SECONDS = 0.5;
/** The settings by which grblHAL waits after it switches spindle or coolant. */
const TOOL_DELAYS = [392, 393, 394, 539, 673];
/**
 * Grbl's error for a blank stored record, which it then repairs. Each query reports one such record, and then sends
 * `ok` too.
 */
const UNREADABLE = 7;
const MAX_BLANK_RECORDS = 20;

/**
 * Grbl 1.1 and grblHAL, fed by character counting. An `ok` does not say which line it answers, so a marker (`$G`, which
 * has a longer answer) checks the count. A step has ended once a dwell and a marker are answered, and a status report
 * says Idle at the right place.
 */
export class GrblController extends Controller {
  /** The real-time byte to repeat until it has had its effect. */
  private insisting?: typeof HOLD | typeof RESUME;
  private reports = 0;
  private idleReports = 0;
  private lastPlace = '';
  private offset?: Point;
  private hasMarker = false;
  private isMarkerSeen = false;
  /** The bytes acknowledged since the last marker. They may still be in the buffer, if one of those oks was surplus. */
  private unprovedBytes = 0;
  private isResetting = false;
  /** grblHAL ignores a reset while its emergency stop is pressed, and refuses $H until it has had one. */
  private isResetOwed = false;
  private isGreeting = true;
  private hasGreeted = false;
  private answers = 0;
  /** Set while a hold cannot work, because the controller is homing or in alarm. */
  private needsReset = false;

  frame({ text }: GcodeLine): string {
    return `${text}\n`;
  }

  admits(batch: LineBatch, unanswered: readonly SentLine[]): boolean {
    return grblAdmits(batch, unanswered, windowOf(this.bufferBytes - this.unprovedBytes, this.host.baud));
  }

  async open(): Promise<void> {
    const { connect_timeout, reply_timeout } = this.host.parameters();
    const [isHeard] = await Promise.all([this.lookFirst(connect_timeout), this.until(() => false, GREETING_SECONDS)]);
    this.isGreeting = false;
    // A killed program may have left moves behind. Only a reset clears them without running them.
    this.hold();
    if (!(await this.reset(isHeard ? reply_timeout : 0))) {
      this.host.write(`${SPOILER}M115\n`);
      await this.until(() => this.heard.some((line) => line.startsWith('FIRMWARE_NAME')), 1);
      if (this.heard.some((line) => /^<\w+,MPos/.test(line))) throw new Error('it runs Grbl 0.9 or older. Install 1.1');
      throw this.unanswered(/^echo:/, wrongDialect('marlin'));
    }
    const [input] = stopInputsIn(this.signals.inputs);
    // It answers no line in that state.
    if (input && this.state.startsWith('Door')) throw new Error(`${input.cause}. ${input.cure}`);
    this.hasMarker = (await this.ask(MARKER)).some((line) => line.startsWith('[GC:'));
    await this.refresh();
    if (this.hasGreeted && !this.profile?.grbl?.isHal) this.host.lose('it restarted as its port was opened', true);
    await this.switchToolOff();
  }

  override close(cause: string): void {
    // Over native USB, grblHAL stops stepping once a second reply goes unread. The arm may then have lost steps.
    const due = this.sender.unanswered.map(({ text }) => text);
    const inMotion = due.includes(WAIT) ? due.slice(0, due.indexOf(WAIT)) : due;
    if (this.profile?.grbl?.isHal && this.job?.kind === 'move' && (inMotion.length > 1 || inMotion[0] === MARKER))
      this.host.lose('contact was broken while it was sent moves, so it may have stopped dead');
    super.close(cause);
  }

  hold(): void {
    if (this.job?.kind === 'homing') this.needsReset = true;
    this.abort('it was stopped');
    // Only a reset ends a hold for sure, and that would run a harmful start-up line. Such a board is never given a
    // move, so it needs no hold while it is idle.
    if (!this.host.startupHazard || this.state !== 'Idle' || this.job) this.insist(HOLD);
  }

  async settle(): Promise<void> {
    if (!(await this.reset(this.host.parameters().reply_timeout))) throw new Error('it does not answer');
    await this.setModes();
    await this.switchToolOff();
  }

  override async perform(kind: 'homing' | 'manual', text: string): Promise<void> {
    if (this.isResetOwed && this.signals.isInAlarm) await this.settle();
    this.isResetOwed = false;
    return super.perform(kind, text);
  }

  async pause(): Promise<void> {
    // A hold in a dwell would leave the tool on for as long as the pause lasts.
    if (this.job?.kind !== 'move') return void (await this.until(() => !this.job));
    this.sender.holds.add('pause');
    this.insist(HOLD);
    if (!(await this.stand(this.host.parameters().reply_timeout))) this.fail('it did not come to rest for the pause');
    this.requireReady();
  }

  async resume(): Promise<void> {
    this.requireReady();
    if (!this.insisting) return;
    const { reports } = this;
    this.insist(RESUME);
    const isGoing = (): boolean => this.reports > reports && !this.state.startsWith('Hold');
    if (!(await this.until(isGoing, this.host.parameters().reply_timeout))) this.fail('it did not resume');
    this.requireReady();
    [this.insisting, this.standstill] = [undefined, 0];
    this.sender.holds.delete('pause');
    this.sender.feed();
  }

  async refresh(): Promise<void> {
    this.offset = undefined;
    await this.freshReport();
    await this.setModes();
    const said = [...(await this.ask('$I'))];
    // In a compatibility mode, grblHAL names itself only to $I+, and lists all its settings only to $+.
    const extended = grblProfile(said).grbl?.isHal ? [] : await this.ask('$I+');
    said.unshift(...extended);
    this.requireKnownFirmware(said);
    const more = grblProfile(extended).grbl?.isHal ? ['$+'] : [];
    said.push(...(await this.ask('$$', ...more, MARKER)), ...(await this.askStored()));
    [this.profile, this.offset] = [grblProfile(said), grblOffset(said)];
    this.noteStartupLines(said);
    await this.freshReport();
  }

  protected async stream({ kind, lines, endsStep }: Segment): Promise<void> {
    const marker = this.hasMarker ? single(MARKER) : single(WAIT);
    this.unprovedBytes = 0;
    if (kind === 'pick') {
      if (bytesOf(lines) >= this.bufferBytes) this.fail("the lines of a pick do not fit the controller's buffer", true);
      return this.exchange([this.withToolOffInOneBlock(lines), marker]);
    }
    const all = kind === 'move' ? [...lines, { text: WAIT }] : lines;
    const batches = withMarkers(all, this.hasMarker ? this.bufferBytes : Infinity);
    if (kind === 'dwell') return this.exchange([...batches, marker]);
    await this.exchange(endsStep ? [...batches, marker] : batches);
    await this.freshReport(() => this.state === 'Idle');
  }

  protected async finishMotion(): Promise<void> {
    await this.freshReport();
    if (this.owesToolOff) await this.switchToolOff();
    if (!this.state.startsWith('Alarm')) await this.exchange([single(WAIT)]);
  }

  /**
   * Grbl takes no G-code in Alarm or with its door open, and an M64 output stays on through those and a reset. So
   * `tool_off` stays owed until Grbl is idle.
   */
  protected async switchToolOff(): Promise<void> {
    this.owesToolOff = true;
    if (this.state !== 'Idle') return;
    await this.exchange(this.host.parameters().tool_off.map(single));
    this.owesToolOff = false;
  }

  protected handle(line: string): void {
    const reply = parseGrblReply(line);
    if (reply.kind === 'status') return this.takeStatus(reply);
    if (reply.kind === 'error' && reply.code === UNREADABLE && (this.isAsking || this.mode === 'syncing'))
      return this.remember(line);
    if (reply.kind === 'ok' || reply.kind === 'error') this.answers++;
    if (reply.kind === 'ok') return this.takeAnswer();
    this.remember(line);
    if (reply.kind === 'error') {
      if (this.isAsking) this.takeAnswer();
      else this.fail(`the controller answered ${describeError(reply.code)}`, true);
    } else if (reply.kind === 'alarm') {
      this.needsReset = true;
      this.host.lose(describeAlarm(reply.code));
      this.fail(`the controller raised ${describeAlarm(reply.code)}`);
    } else if (reply.kind === 'startup') {
      if (!isHarmless(reply.line)) this.host.startupHazard = reply.line;
      if (!mayMove(reply.line)) return;
      this.insist(HOLD);
      this.fail(this.heldBecause);
    } else if (reply.kind === 'banner') {
      if (!this.isResetting && !this.isGreeting) this.host.lose('the controller was reset');
      this.hasGreeted ||= this.isGreeting;
      this.isResetting = false;
      this.fail('the controller was reset');
    } else if (reply.kind === 'modes') {
      const place = this.sender.unanswered.findIndex(({ text }) => text === MARKER);
      if (place > 0) this.fail('an ok was lost');
      this.isMarkerSeen = place === 0;
    } else if (reply.kind === 'noise' && !this.isAsking) this.fail(`the controller sent garbage: ${shown(line)}`);
  }

  protected tick(): void {
    const { job, sender, insisting } = this;
    const timeout = this.host.parameters().reply_timeout;
    // After its step buffer ran dry, the firmware restarts by itself, but not while it waits for the moves to end. It
    // then needs a resume.
    const isStalled = job?.kind === 'move' && this.state === 'Idle' && this.standstill > 2 * TICK && !sender.isDone;
    this.host.write((insisting ?? (isStalled ? RESUME : '')) + STATUS);
    // A pendant can end an alarm too. A failure here is reported as a fault.
    if (this.owesToolOff && this.mode === 'ready' && !job && sender.isDone) this.switchToolOff().catch(() => undefined);
    // Grbl 1.1 says nothing while it homes.
    if (this.silence > timeout && job?.kind !== 'homing') this.fail(`the controller was silent for ${timeout} s`);
    if (insisting || (!job && sender.isDone) || this.standstill <= timeout + this.patience + 1) return;
    this.fail(
      this.state === 'Idle'
        ? 'an ok was lost: the controller is idle with lines unanswered'
        : 'the controller is stuck',
    );
  }

  private get bufferBytes(): number {
    return this.profile?.bufferBytes ?? GRBL_BUFFER_BYTES;
  }

  /** How many seconds the present job may stand still without an answer, on top of the timeout. */
  private get patience(): number {
    const { kind, seconds = 0 } = this.job ?? {};
    if (kind === 'move') return 0;
    const delays = TOOL_DELAYS.reduce((sum, number) => sum + (this.profile?.settings.get(number) ?? 0), 0);
    return seconds * (kind === 'pick' || kind === 'dwell' ? 2 : 1) + (kind === 'dwell' ? 0 : delays);
  }

  private get heldBecause(): string {
    const { startupHazard: line } = this.host;
    const cause = line ? describeStartupLine(line) : 'it moved after a reset, as a start-up line can make it';
    return `${cause}. It is left on hold. With the motor power off, restart the board and clear $N0 and $N1`;
  }

  /**
   * Joins the `tool_off` lines into one. Over native USB, grblHAL freezes at the second unread reply, and the dwell's
   * is the first. So if the cable is pulled, only one more line runs.
   */
  private withToolOffInOneBlock(lines: readonly GcodeLine[]): LineBatch {
    const { tool_off: off } = this.host.parameters();
    const text = asOneBlock(off);
    const endsWithOff = lines.slice(-off.length).every((line, index) => line.text === off[index]);
    return text && endsWithOff ? [...lines.slice(0, -off.length), { text }] : lines;
  }

  /** The start-up lines and the work offsets. */
  private async askStored(): Promise<string[]> {
    for (let tries = 0; tries < MAX_BLANK_RECORDS; tries++) {
      const said = await this.ask('$N', '$#');
      if (!said.includes(`error:${UNREADABLE}`)) return said;
    }
    throw new Error(`it keeps answering ${describeError(UNREADABLE)}. Its settings store is broken`);
  }

  private noteStartupLines(said: readonly string[]): void {
    const lines = startupLinesIn(said);
    if (lines.length > 0) this.host.startupHazard = lines.find((line) => line && !isHarmless(line));
  }

  /**
   * Reads the start-up lines of a board at rest, before a reset can run them. Resolves with whether the board sends
   * reports.
   */
  private async lookFirst(seconds: number): Promise<boolean> {
    if (!(await this.freshReport(undefined, seconds))) return false;
    // A half line left in the board turns the first query into an error, and does not run. So ask again.
    for (let tries = 3; tries > 0 && /^(Idle|Alarm)/.test(this.state) && !this.insisting; tries--) {
      const { answers } = this;
      this.host.write('$N\n');
      const isOver = (): boolean => this.answers > answers || this.insisting !== undefined;
      if (!(await this.until(isOver, this.host.parameters().reply_timeout))) break;
      if (startupLinesIn(this.heard).length > 0) break;
    }
    this.noteStartupLines(this.heard);
    return true;
  }

  private insist(byte: typeof HOLD | typeof RESUME): void {
    this.insisting = byte;
    this.idleReports = 0;
    this.host.write(byte);
  }

  private takeAnswer(): void {
    if (this.mode !== 'ready') return;
    const line = this.sender.unanswered[0];
    if (!line || (line.text === MARKER && this.hasMarker && !this.isMarkerSeen))
      return this.fail('the controller sent a surplus ok');
    this.sender.answer();
    this.unprovedBytes = this.isMarkerSeen || !this.hasMarker ? 0 : this.unprovedBytes + line.bytes.length;
    this.isMarkerSeen = false;
    this.standstill = 0;
    this.sender.feed();
  }

  private takeStatus(report: StatusReport): void {
    const { job, insisting } = this;
    const asked = insisting === HOLD ? 'hold' : insisting === RESUME ? 'resume' : undefined;
    const before = { state: this.state, inputs: this.signals.inputs };
    const { state, position, feedOverride = this.signals.feedOverride } = report;
    const inputs = (report.inputs ?? '') + (/^Door:[12]/.test(state) ? 'D' : '');
    this.signals = { feedOverride, inputs, isInAlarm: state.startsWith('Alarm') };
    this.state = state;
    this.reports++;
    this.idleReports = state === 'Idle' ? this.idleReports + 1 : 0;
    if (this.lastPlace !== position.join() && job?.kind !== 'homing') this.standstill = 0;
    this.lastPlace = position.join();
    if (state === 'Home' && this.mode !== 'ready') this.needsReset = true;
    if (/^(Run|Jog)/.test(state) && this.mode === 'syncing' && !this.insisting) this.insist(HOLD);
    const unpowered = stopInputsIn(inputs).find(({ losesPosition }) => losesPosition);
    if (unpowered) this.host.lose(unpowered.cause.replace(' is ', ' was '), true);
    if (/^(Alarm|Sleep)/.test(state)) this.host.lose(`the controller is in ${state.split(':')[0]}`, true);
    if (job?.kind === 'move' && feedOverride > 100)
      this.fail(`its feed override was turned up to ${feedOverride}%`, true);
    const fault = this.mode === 'ready' && stateFault({ state, inputs }, before, job, asked);
    if (fault) {
      this.isStoppedByPerson = fault.isByPerson;
      this.fail(fault.cause, fault.isByPerson, fault.cure);
    }
    this.takePosition(report);
  }

  private takePosition({ state, position, isMachinePosition, offset }: StatusReport): void {
    if (!this.offset || !this.profile) return;
    // After a reset, grblHAL leaves G92 out of its work offset and work position for as long as it has moves.
    const isShaky = this.profile.grbl?.isHal && this.profile.grbl.hasG92 && !/^(Idle|Alarm)/.test(state);
    if (isShaky && !isMachinePosition) return;
    const shift = (this.offset = isShaky ? this.offset : (offset ?? this.offset));
    const unit = reportUnit(this.profile.settings);
    this.host.report(perAxis((axis) => (position[axis] - (isMachinePosition ? shift[axis] : 0)) * unit));
  }

  private async freshReport(isWanted = (): boolean => true, seconds?: number): Promise<boolean> {
    if (this.mode !== 'syncing') this.requireReady();
    const { reports } = this;
    this.host.write(STATUS);
    this.scheduleTick();
    return this.until(() => this.reports > reports && isWanted(), seconds);
  }

  /** Waits for a hold to complete, for as long as the arm is seen to brake. */
  private async stand(seconds: number): Promise<boolean> {
    const { reports } = this;
    const stands = (): boolean => this.reports > reports && (STANDING.test(this.state) || this.idleReports > 1);
    for (let place; place !== this.lastPlace;) {
      place = this.lastPlace;
      if (await this.until(() => stands() || this.needsReset, seconds)) return true;
    }
    return false;
  }

  /**
   * A reset empties the queues and switches spindle and coolant off. It keeps the position only if the arm stands.
   * Unless it ends in an alarm it also runs the start-up lines, so a board with a harmful one is not reset.
   */
  private async reset(seconds: number): Promise<boolean> {
    const { reply_timeout } = this.host.parameters();
    this.mode = 'syncing';
    if (this.insisting) await this.stand(seconds);
    if (!this.host.startupHazard || this.needsReset || this.signals.isInAlarm) {
      [this.insisting, this.needsReset, this.isResetting] = [undefined, false, true];
      this.host.write(RESET);
      this.isResetOwed = !(await this.until(() => !this.isResetting, BANNER_SECONDS));
    }
    const isAlive = await this.freshReport(undefined, reply_timeout);
    if (isAlive && this.insisting && !this.signals.isInAlarm) {
      await this.stand(reply_timeout);
      throw new Error(this.heldBecause);
    }
    this.isResetting = this.needsReset = this.isMarkerSeen = false;
    this.insisting = undefined;
    if (isAlive) this.becomeReady();
    return isAlive;
  }

  private async setModes(): Promise<void> {
    if (this.state === 'Idle') await this.exchange(DIALECTS.grbl.preamble.map(single));
    else if (!/^(Alarm|Door)/.test(this.state)) throw new Error(`the controller stays in ${this.state}`);
  }
}
