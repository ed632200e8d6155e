import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { realClock } from '../../src/control/clock.js';
import { serialPort } from '../../src/control/ports/serial.js';
import { Terminal } from './terminal.js';

// The firmware takes the place of Python, so the child's id is the firmware's own.
const ON_PTY = `
import os, pty, sys, tty
master, slave = pty.openpty()
tty.setraw(slave)
print(os.ttyname(slave), flush=True)
os.set_inheritable(slave, True)
os.dup2(master, 0)
os.dup2(master, 1)
os.execv(sys.argv[1], sys.argv[1:])
`;

const SPREAD = `
import os, sys
cores = sorted(os.sched_getaffinity(0))
for index, thread in enumerate(sys.argv[2:]):
    os.sched_setaffinity(int(thread), {cores[(int(sys.argv[1]) + index) % len(cores)]})
`;
let started = 0;

/** The simulator reads a byte only while both its threads run at once, so on one core it is starved of lines. */
function spreadThreads(pid: number) {
  const threads = readdirSync(`/proc/${pid}/task`).sort((a, b) => Number(a) - Number(b));
  spawnSync('python3', ['-c', SPREAD, String(started++), ...threads]);
}

/** Starts a firmware that was built for this computer behind a PTY, and gives it its settings. */
export async function startFirmware(command: string[], folder: string, settings: string[]) {
  const child = spawn('python3', ['-c', ON_PTY, ...command], { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
  const kill = () => void child.kill('SIGKILL');
  process.once('exit', kill);
  child.once('exit', () => process.off('exit', kill));
  try {
    const path = String((await once(child.stdout, 'data'))[0]).trim();
    const terminal = await Terminal.open(serialPort(path, 115200), realClock);
    // Opening the port throws away a banner that came before, so Grbl is asked for a sign of life.
    if (settings[0].startsWith('$')) {
      const asking = setInterval(() => terminal.send('?'), 500);
      await terminal.hear(/<.*>\n/).finally(() => clearInterval(asking));
    }
    if (process.platform === 'linux') spreadThreads(child.pid as number);
    for (const setting of settings) {
      const answer = await terminal.ask(setting);
      if (!/^ok/m.test(answer)) throw new Error(`the firmware answered ${setting} with ${JSON.stringify(answer)}`);
    }
    await terminal.close();
    return { path, kill };
  } catch (error) {
    kill();
    throw error;
  }
}

/** Suits the default robot. */
export const GRBL_SETTINGS = [
  '$1=255',
  ...[0, 1, 2].flatMap((axis) => [`$10${axis}=80`, `$11${axis}=6000`, `$12${axis}=500`, `$13${axis}=1200`]),
];

/** The log ends as the last move leaves the planner, when up to nine 10 ms pieces of it are still to be stepped. */
const UNLOGGED_SECONDS = 0.09;

/** Seconds from the first move in a step log to the last, by the firmware's clock, which lags ours under load. */
function spanOf(log: string) {
  const times = [...readFileSync(log, 'utf8').matchAll(/^ *(\d+\.\d+) /gm)].map((match) => Number(match[1]));
  return times[times.length - 1] - times[0] + UNLOGGED_SECONDS;
}

/** Starts grblHAL's own host simulator behind a PTY. It stands at its zero, so an arm's origin must be its home. */
export async function startGrblHal(program: string, folder: string, name: string, settings = GRBL_SETTINGS, pace = 1) {
  const steps = join(folder, `${name}.steps`);
  // A step log makes it simulate every tick; without that it takes in a tenth of its baud rate, or less.
  const options = ['-n', '-t', String(pace), '-e', `${name}.eeprom`, '-r', '0.01', '-s', steps, '-b', '/dev/null'];
  const board = await startFirmware([program, ...options], folder, settings);
  return { ...board, motionSeconds: () => spanOf(steps) };
}
