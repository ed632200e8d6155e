import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from './workspace.js';

/** Polls until `probe` gives something. Only a failing test waits for long. */
export async function until<T>(probe: () => T | undefined | false, describe: () => string, seconds = 90): Promise<T> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(10)) {
    const found = probe();
    if (found !== undefined && found !== false) return found;
  }
  throw new Error(`waited ${seconds} s for ${describe()}`);
}

/** A process in a group of its own, so that its children end with it. */
export class Program {
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<number | null>;
  output = '';

  constructor(
    readonly command: readonly string[],
    env: Environment,
    cwd: string,
    keepsStdout = true,
  ) {
    this.child = spawn(command[0], command.slice(1), { env, cwd, detached: true });
    this.exited = new Promise((resolve) => this.child.on('close', resolve));
    this.child.on('error', (error) => (this.output += error.message));
    this.child.stdin.on('error', () => {});
    for (const stream of keepsStdout ? [this.child.stdout, this.child.stderr] : [this.child.stderr])
      stream.on('data', (chunk) => (this.output += chunk));
  }

  get isAlive(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  says(pattern: RegExp, seconds?: number): Promise<RegExpMatchArray> {
    const describe = () => `${pattern} from ${this.command.join(' ')}:\n${this.output}`;
    return until(
      () => {
        const match = this.output.match(pattern);
        if (!match && !this.isAlive && this.child.stderr.closed) throw new Error(`it ended before ${describe()}`);
        return match ?? undefined;
      },
      describe,
      seconds,
    );
  }

  /** To the whole group, as Ctrl-C in a terminal is. */
  signal(signal: NodeJS.Signals): void {
    try {
      process.kill(-(this.child.pid as number), signal);
    } catch {
      // It has ended already.
    }
  }

  async kill(): Promise<void> {
    if (this.isAlive || !this.child.stderr.closed) this.signal('SIGKILL');
    await this.exited;
  }
}
