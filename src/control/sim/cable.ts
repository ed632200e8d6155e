import type { Clock } from '../clock.js';
import type { Listener, Port } from '../ports/port.js';
import type { Board } from './board.js';

const BITS_PER_BYTE = 10;
/** One USB frame, each way. */
const LATENCY = 0.001;

/** May change, drop or add to a line on its way. */
export type Tap = (bytes: string) => string;

/** A serial line to a simulated board. Bytes take their time, and those already sent arrive even after a close. */
export class Cable {
  toBoard: Tap = (bytes) => bytes;
  toHost: Tap = (bytes) => bytes;
  private listener?: Listener;
  private isPlugged = true;
  private readonly inTransit: Record<'board' | 'host', (() => void)[]> = { board: [], host: [] };
  private readonly busyUntil = { board: 0, host: 0 };

  constructor(
    private readonly clock: Clock,
    private readonly board: Board,
    private readonly baud: number,
  ) {
    board.transmit = (bytes) => {
      const { listener } = this;
      this.carry('host', this.toHost(bytes), (arrived) => listener === this.listener && listener?.data(arrived));
    };
  }

  readonly port: Port = async (listener) => {
    if (!this.isPlugged) throw new Error('cannot open the simulated port: its cable is pulled');
    this.listener = listener;
    this.board.open();
    return {
      write: (bytes) => {
        if (this.listener !== listener) return;
        for (const line of bytes.split(/(?<=\n)/))
          this.carry('board', this.toBoard(line), (arrived) => this.board.receive(arrived));
      },
      close: async () => void (this.listener === listener && (this.listener = undefined)),
    };
  };

  pull(): void {
    const { listener } = this;
    [this.isPlugged, this.listener] = [false, undefined];
    this.board.unplug();
    listener?.closed('the device is gone');
  }

  plugIn(): void {
    this.isPlugged = true;
  }

  private carry(to: 'board' | 'host', bytes: string, deliver: (bytes: string) => void): void {
    if (bytes === '') return;
    const now = this.clock.now();
    const start = Math.max(now, this.busyUntil[to]);
    const byteTime = BITS_PER_BYTE / this.baud;
    this.busyUntil[to] = start + bytes.length * byteTime;
    this.inTransit[to].push(() => {
      // A cable pulled under a line leaves half of it behind.
      if (this.isPlugged) deliver(bytes);
      else if (start < now + byteTime) deliver(bytes.slice(0, bytes.length >> 1));
    });
    // A paced clock moves on between two readings, so its timers alone would not keep the lines in order.
    this.clock.after(this.busyUntil[to] + LATENCY - now, () => this.inTransit[to].shift()?.());
  }
}
