import type { ArmStatus, Machine, MachineStatus } from '../control/api.js';
import { printable } from '../model/text.js';

const BAR_WIDTH = 20;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = '\r\x1b[K';

const armText = ({ name, stepsDone, stepCount, waitingFor }: ArmStatus): string =>
  `${name} ${stepsDone}/${stepCount}${waitingFor ? ` waits for ${waitingFor}` : ''}`;

export function progressLine({ state, picked, pickCount, arms }: MachineStatus): string {
  const filled = pickCount > 0 ? Math.round((BAR_WIDTH * picked.length) / pickCount) : 0;
  const bar = '#'.repeat(filled).padEnd(BAR_WIDTH, '-');
  return `[${bar}] ${picked.length}/${pickCount} picked, ${state}; steps: ${arms.map(armText).join(', ')}`;
}

/** A line that redraws itself on a terminal, and elsewhere a line for each pick. */
export class ProgressDisplay {
  private readonly isLive = process.stdout.isTTY && process.env.TERM !== 'dumb';
  private timer?: NodeJS.Timeout;

  constructor(private readonly machine: Machine) {
    machine.on('pick', ({ arm, index }) => {
      const { picked, pickCount } = machine.status();
      if (!this.isLive) this.say(`${picked.length}/${pickCount}: ${arm} picked flower ${index}`);
    });
  }

  say(text: string, stream: NodeJS.WriteStream = process.stdout): void {
    if (this.timer) process.stdout.write(ERASE_LINE);
    stream.write(`${printable(text)}\n`);
  }

  async during<T>(work: Promise<T>): Promise<T> {
    if (!this.isLive) return work;
    this.timer = setInterval(() => {
      const width = (process.stdout.columns || 80) - 1;
      process.stdout.write(ERASE_LINE + progressLine(this.machine.status()).slice(0, width));
    }, REDRAW_MILLISECONDS);
    try {
      return await work;
    } finally {
      clearInterval(this.timer);
      this.timer = undefined;
      process.stdout.write(ERASE_LINE);
    }
  }
}
