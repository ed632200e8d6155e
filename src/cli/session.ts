import type { Machine } from '../control/api.js';
import type { Parameters } from '../parameters/index.js';
import { createMachine } from '../runtime/machine.js';
import { STOP_SIGNALS } from '../runtime/signals.js';
import { ProgressDisplay } from './progress.js';

/** A machine for the length of one command, which any signal stops. */
class Session {
  readonly machine: Machine;
  readonly display: ProgressDisplay;
  private interruption?: string;
  private readonly interrupted: Promise<never>;

  constructor(parameters: Parameters) {
    this.machine = createMachine(parameters);
    this.display = new ProgressDisplay(this.machine);
    // Errors come back as the command's result.
    this.machine.on('log', (level, text) => {
      if (level === 'warn' && text !== this.interruption) this.display.say(`warning: ${text}`, process.stderr);
    });
    // The handlers stay to the end, so that a second Ctrl-C cannot cut the stop short and leave a tool on.
    this.interrupted = new Promise((_, reject) => {
      for (const signal of STOP_SIGNALS)
        process.on(signal, () => {
          if (this.interruption) return;
          this.interruption = `stopped by ${signal === 'SIGINT' ? 'Ctrl-C (SIGINT)' : signal}`;
          void this.machine.stop(this.interruption);
          reject(new Error(this.interruption));
        });
    });
    this.interrupted.catch(() => undefined);
  }

  /** Waits for something that moves nothing, unless a signal comes first. */
  wait<T>(work: Promise<T>): Promise<T> {
    return Promise.race([this.interrupted, work]);
  }

  /** Starts something that moves the arms, unless a signal has come. */
  move<T>(begin: () => Promise<T>): Promise<T> {
    if (this.interruption) throw new Error(this.interruption);
    return begin();
  }

  async connect(shouldHome = false, isPlacedByHand = false): Promise<void> {
    await this.wait(this.machine.connect());
    if (!shouldHome && !isPlacedByHand) return;
    this.display.say('Homing, one arm at a time.');
    await this.move(() => this.machine.home({ isPlacedByHand }));
  }
}

export async function inSession(parameters: Parameters, work: (session: Session) => Promise<void>): Promise<void> {
  const session = new Session(parameters);
  try {
    await work(session);
  } finally {
    await session.machine.close();
  }
}
