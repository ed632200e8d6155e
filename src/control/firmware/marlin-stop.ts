import type { Cancel } from '../clock.js';
import type { Host } from './controller.js';

export const QUICK_STOP = 'M410';
/** A query whose answer comes in order and differs from a plain `ok`, so it shows whether the oks were counted right. */
export const MARKER = 'M114';
const KILL = 'M112';
/**
 * Marlin pauses for a second after a quick stop. A line that it reads meanwhile overwrites the stop in its line buffer.
 */
const QUIET_SECONDS = 1.1;
/** The wait for the marker is cut into slices, so that a stall of our own process does not end it. */
const DRAIN_SLICES = 8;
const DRAIN_SECONDS = 0.08;
const DRAIN_BITS = 2000;

const BYTES = { drain: `\n${MARKER}\n`, stop: `\n${QUICK_STOP}\n`, kill: `\n${QUICK_STOP}\n${KILL}\n` };

/**
 * One stop of Marlin. M410 empties the planner, but a move that is still in the command queue runs a second later,
 * from wherever the arm stands. So while a move may be there, M410 waits for the answer to a marker behind it. If none
 * comes, only M112 keeps the arm still. That too goes behind an M410, as it makes steps for another 0.6 s.
 */
export class MarlinStop {
  isOver = false;
  private cancel?: Cancel;

  constructor(
    private readonly host: Host,
    private phase: keyof typeof BYTES,
  ) {
    this.begin(phase);
  }

  get hasKilled(): boolean {
    return this.phase === 'kill';
  }

  hearMarker(): void {
    if (this.phase === 'drain') this.begin('stop');
  }

  /** After a damaged line, Marlin throws away the bytes behind it. */
  hearResend(): void {
    if (this.phase === 'drain') this.host.write(BYTES.drain);
    else this.begin(this.phase);
  }

  close(): void {
    this.cancel?.();
  }

  private begin(phase: keyof typeof BYTES): void {
    this.phase = phase;
    this.close();
    this.host.write(BYTES[phase]);
    if (phase === 'kill') this.host.lose('it was shut down with M112, after which the board needs a reset');
    if (phase === 'drain') this.awaitMarker(DRAIN_SLICES);
    else this.cancel = this.host.clock.after(QUIET_SECONDS, () => (this.isOver = true));
  }

  private awaitMarker(slices: number): void {
    if (slices === 0) return this.begin('kill');
    const seconds = (DRAIN_SECONDS + DRAIN_BITS / this.host.baud) / DRAIN_SLICES;
    this.cancel = this.host.clock.after(seconds, () => this.awaitMarker(slices - 1));
  }
}
