import type { Point } from '../../model/geometry.js';
import type { Parameters } from '../../parameters/index.js';
import type { Cancel, Clock } from '../clock.js';
import type { Segment } from '../execution/segments.js';
import { firmwareNameIn, firmwareObjection } from './identity.js';
import { LineSplitter, shown } from './lines.js';
import type { Profile } from './profile.js';
import { Sender, type LineBatch, type FlowRules, type GcodeLine, type SentLine } from './sender.js';

/** Seconds. Timeouts count ticks, so that a stall of our own process is not blamed on the controller. */
export const TICK = 0.25;
/** Ends any half line that a killed program left in the controller, and makes it invalid so that it cannot run. */
export const SPOILER = '@\n';
const KEPT_LINES = 1000;

export interface Host {
  readonly clock: Clock;
  readonly baud: number;
  parameters(): Parameters;
  write(bytes: string): void;
  /** A position in the coordinates that G-code uses. */
  report(position: Point): void;
  /**
   * The reported position can no longer be trusted. Unless `isCertain`, this is ignored while the port is first opened.
   */
  lose(cause: string, isCertain?: boolean): void;
  /**
   * A harmful start-up line, as last read. It is kept across connections, since a board on hold cannot be asked for it.
   */
  startupHazard?: string;
  /** `isRejection` means that the controller answered with an error, which shows that it has not rebooted unnoticed. */
  fault(cause: string, isRejection: boolean): void;
}

/** What may change at any moment, as last reported. */
export interface Signals {
  readonly feedOverride: number;
  /** The letters of the active inputs. */
  readonly inputs: string;
  readonly isInAlarm: boolean;
}

/** What the controller has been given to do. */
export interface ControllerJob {
  readonly kind: Segment['kind'] | 'homing' | 'manual';
  readonly seconds: number;
}

interface Waiter {
  readonly test: () => boolean;
  ticksLeft: number;
  resolve(isMet: boolean): void;
  reject(error: Error): void;
}

export const single = (text: string): LineBatch => [{ text }];

/** One connection's conversation with a firmware. It does no I/O of its own. */
export abstract class Controller implements FlowRules {
  /** The firmware's own word for its state. */
  state = '';
  profile?: Profile;
  signals: Signals = { feedOverride: 100, inputs: '', isInAlarm: false };
  /** `tool_off` is due, and the firmware has not taken it yet. */
  owesToolOff = false;
  /** The fault came from a door or a button, so somebody may be among the arms. */
  isStoppedByPerson = false;
  /** Only `ready` sends G-code, and matches answers with lines. */
  protected mode: 'syncing' | 'ready' | 'halted' = 'syncing';
  protected job?: ControllerJob;
  protected readonly sender: Sender;
  /** The latest lines that were neither an `ok` nor a position. */
  protected heard: string[] = [];
  /** Seconds since any line came, and since the job last got anywhere. */
  protected silence = 0;
  protected standstill = 0;
  /** While this is set, an error reply is an answer to a query and not a fault. */
  protected isAsking = false;
  private hasHeardBytes = false;
  private followsManualLine = false;
  private haltCause = 'it was stopped';
  private readonly splitter = new LineSplitter();
  private readonly waiters = new Set<Waiter>();
  private cancelTick?: Cancel;
  private closure?: Error;

  constructor(protected readonly host: Host) {
    this.sender = new Sender((bytes) => host.write(bytes), this);
    this.scheduleTick();
  }

  abstract frame(line: GcodeLine): string;
  abstract admits(batch: LineBatch, unanswered: readonly SentLine[]): boolean;
  /** Finds the firmware, brings it to rest with the tool off, and reads its settings. */
  abstract open(): Promise<void>;
  /** Writes the stop at once. `settle` must follow. */
  abstract hold(): void;
  /** Resolves when the arm stands, nothing is left queued, and the tool is off. */
  abstract settle(): Promise<void>;
  abstract pause(): Promise<void>;
  abstract resume(): Promise<void>;
  /** Sets the modes that plans assume, and reads settings and position again. */
  abstract refresh(): Promise<void>;
  /** Resolves once the lines have physically ended, and the position after any move has been reported. */
  protected abstract stream(segment: Segment): Promise<void>;
  protected abstract finishMotion(): Promise<void>;
  protected abstract switchToolOff(): Promise<void>;
  protected abstract handle(line: string): void;
  protected abstract tick(): void;

  run(segment: Segment): Promise<void> {
    return this.during(segment, () => this.stream(segment));
  }

  /** Sends a line whose end position is not known beforehand. */
  perform(kind: 'homing' | 'manual', text: string): Promise<void> {
    return this.during({ kind, seconds: this.host.parameters()['homing.timeout'] }, async () => {
      await this.exchange([single(text)]);
      await this.finishMotion();
      await this.refresh();
    });
  }

  receive(bytes: string): void {
    this.hasHeardBytes = true;
    for (const line of this.splitter.push(bytes)) {
      if (this.closure) return;
      this.silence = 0;
      this.handle(line);
      this.review();
    }
  }

  atLine(cause: string): string {
    const line = this.job || this.sender.unanswered.length > 0 ? this.sender.current : undefined;
    return line ? `${cause}, at line ${shown(line.text)}` : cause;
  }

  /** Sends nothing more until `settle`, and tells the host why. */
  fail(cause: string, isRejection = false, cure = ''): void {
    if (this.mode !== 'ready') return;
    const message = `${this.atLine(cause)}${cure && `. ${cure}`}`;
    this.abort(message);
    this.host.fault(message, isRejection);
  }

  close(cause: string): void {
    this.closure = new Error(cause);
    this.cancelTick?.();
    this.abort(cause);
  }

  protected abort(cause: string): void {
    this.mode = 'halted';
    this.haltCause = cause;
    this.sender.clear();
    for (const waiter of this.waiters) waiter.reject(new Error(cause));
    this.waiters.clear();
  }

  protected becomeReady(): void {
    this.mode = 'ready';
    this.isStoppedByPerson = false;
    this.sender.clear();
    this.silence = this.standstill = 0;
  }

  protected remember(line: string): void {
    if (this.heard.push(line) > KEPT_LINES) this.heard.shift();
  }

  /** Resolves with false if the time runs out first. Rejects on a fault or a stop. */
  protected until(test: () => boolean, seconds = Infinity): Promise<boolean> {
    if (this.closure) return Promise.reject(this.closure);
    if (test()) return Promise.resolve(true);
    return new Promise((resolve, reject) => this.waiters.add({ test, ticksLeft: seconds / TICK, resolve, reject }));
  }

  protected requireReady(): void {
    if (this.mode !== 'ready') throw this.closure ?? new Error(this.haltCause);
  }

  protected async exchange(batches: readonly LineBatch[]): Promise<void> {
    this.requireReady();
    this.standstill = 0;
    this.sender.add(batches);
    await this.until(() => this.sender.isDone);
    this.requireReady();
  }

  /** Sends queries that a firmware may not know, and gives all that it said. */
  protected async ask(...queries: string[]): Promise<string[]> {
    this.heard = [];
    this.isAsking = true;
    try {
      for (const query of queries) await this.exchange([single(query)]);
      return this.heard;
    } finally {
      this.isAsking = false;
    }
  }

  /** Throws unless these lines name a firmware that this class can drive. */
  protected requireKnownFirmware(said: readonly string[]): void {
    const objection = firmwareObjection(firmwareNameIn(said), this.host.parameters().dialect);
    if (objection) throw new Error(objection);
  }

  /** The error for a controller that never answered properly, with the likely cause. */
  protected unanswered(otherFirmware: RegExp, advice: string): Error {
    const name = firmwareNameIn(this.heard);
    const objection = name && firmwareObjection(name, this.host.parameters().dialect);
    if (objection) return new Error(objection);
    if (this.heard.some((line) => otherFirmware.test(line))) return new Error(advice);
    if (!this.hasHeardBytes)
      return new Error(
        'no answer. Check that the board has power and firmware, that this is its port, and the baud rate',
      );
    const sample = this.heard.length > 0 ? ` such as ${shown(this.heard[0])}` : '';
    return new Error(`it answers with unreadable bytes${sample}. Check the baud rate, now ${this.host.baud}`);
  }

  private async during(job: ControllerJob, work: () => Promise<void>): Promise<void> {
    this.requireReady();
    const mayHaveToolOn = this.followsManualLine && job.kind !== 'manual';
    [this.job, this.followsManualLine] = [job, job.kind === 'manual'];
    try {
      if (mayHaveToolOn) await this.switchToolOff();
      await work();
    } finally {
      this.job = undefined;
      this.review();
    }
  }

  private review(): void {
    for (const waiter of this.waiters) {
      const isMet = waiter.test();
      if (!isMet && waiter.ticksLeft >= 0) continue;
      this.waiters.delete(waiter);
      waiter.resolve(isMet);
    }
  }

  /** Restarts the tick timer. Call it after an extra status request too, so that the rate of requests does not rise. */
  protected scheduleTick(): void {
    this.cancelTick?.();
    if (this.closure) return;
    this.cancelTick = this.host.clock.after(TICK, () => {
      this.scheduleTick();
      this.silence += TICK;
      this.standstill += TICK;
      for (const waiter of this.waiters) waiter.ticksLeft--;
      this.tick();
      this.review();
    });
  }
}
