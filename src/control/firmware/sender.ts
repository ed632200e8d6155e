import type { Point } from '../../model/geometry.js';

export interface GcodeLine {
  readonly text: string;
  /** The two ends of a move, in the controller's coordinates. */
  readonly move?: readonly [from: Point, to: Point];
}

/** Lines that go out in one write or not at all, so that a killed program cannot leave half of them behind. */
export type LineBatch = readonly GcodeLine[];

export interface SentLine extends GcodeLine {
  /** As it went on the wire. */
  readonly bytes: string;
}

export interface FlowRules {
  frame(line: GcodeLine): string;
  /** Whether this batch may follow the lines that are still unanswered. There is at least one of those. */
  admits(batch: LineBatch, unanswered: readonly SentLine[]): boolean;
}

/** Feeds lines as fast as the rules allow, and matches each answer with its line. */
export class Sender {
  readonly unanswered: SentLine[] = [];
  /** Why nothing may be sent now. */
  readonly holds = new Set<'pause' | 'resend'>();
  private waiting: LineBatch[] = [];
  private lastAnswered?: GcodeLine;

  constructor(
    private readonly write: (bytes: string) => void,
    private readonly rules: FlowRules,
  ) {}

  get isDone(): boolean {
    return this.waiting.length === 0 && this.unanswered.length === 0;
  }

  /** The line that a fault is most likely about. */
  get current(): GcodeLine | undefined {
    return this.unanswered[0] ?? this.lastAnswered;
  }

  add(batches: readonly LineBatch[]): void {
    this.waiting = this.waiting.concat(batches);
    this.feed();
  }

  /** Sends a batch ahead of those that wait, whatever holds them. */
  sendNow(batch: LineBatch): void {
    this.write(this.record(batch));
  }

  /** Takes the oldest unanswered line as answered. The caller feeds on once it has judged the answer. */
  answer(): GcodeLine | undefined {
    const line = this.unanswered.shift();
    this.lastAnswered = line ?? this.lastAnswered;
    return line;
  }

  feed(): void {
    const { waiting, unanswered } = this;
    let bytes = '';
    while (
      this.holds.size === 0 &&
      waiting[0] &&
      (unanswered.length === 0 || this.rules.admits(waiting[0], unanswered))
    )
      bytes += this.record(waiting.shift() as LineBatch);
    if (bytes) this.write(bytes);
  }

  clear(): void {
    this.waiting = [];
    this.unanswered.length = 0;
    this.lastAnswered = undefined;
    this.holds.clear();
  }

  private record(batch: LineBatch): string {
    const sent = batch.map((line) => ({ text: line.text, move: line.move, bytes: this.rules.frame(line) }));
    this.unanswered.push(...sent);
    return sent.map(({ bytes }) => bytes).join('');
  }
}
