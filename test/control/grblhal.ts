import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { serialPort } from '../../src/control/ports/serial.js';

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

/** Suits the default robot. */
const SETTINGS = [0, 1, 2].flatMap((axis) => [`$10${axis}=80`, `$11${axis}=6000`, `$12${axis}=500`, `$13${axis}=1200`]);

async function configure(path: string) {
  let heard = '';
  const connection = await serialPort(path, 115200)({ data: (bytes) => (heard += bytes), closed() {} });
  try {
    for (const setting of [...SETTINGS, '$1=255']) {
      heard = '';
      connection.write(`${setting}\n`);
      for (let waited = 0; !/^ok\r\n/m.test(heard); waited++) {
        if (waited > 3000) throw new Error(`grblHAL answered ${setting} with ${JSON.stringify(heard)}`);
        await delay(10);
      }
    }
  } finally {
    await connection.close();
  }
}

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

/** Seconds from the first move in a step log to the last, by the firmware's clock, which lags ours under load. */
function spanOf(log: string) {
  const times = [...readFileSync(log, 'utf8').matchAll(/^ *(\d+\.\d+) /gm)].map((match) => Number(match[1]));
  return times[times.length - 1] - times[0];
}

/** Starts grblHAL's own host simulator behind a PTY. It stands at its zero, so an arm's origin must be its home. */
export async function startGrblHal(program: string, folder: string, name: string) {
  const [eeprom, steps] = [join(folder, `${name}.eeprom`), join(folder, `${name}.steps`)];
  // A step log makes it simulate every tick; without that it takes in a tenth of its baud rate, or less.
  const options = ['-n', '-e', eeprom, '-r', '0.01', '-s', steps, '-b', '/dev/null'];
  const child = spawn('python3', ['-c', ON_PTY, program, ...options], { stdio: ['ignore', 'pipe', 'inherit'] });
  const kill = () => void child.kill('SIGKILL');
  process.once('exit', kill);
  try {
    const path = String((await once(child.stdout, 'data'))[0]).trim();
    await configure(path);
    if (process.platform === 'linux') spreadThreads(child.pid as number);
    return { path, kill, motionSeconds: () => spanOf(steps) };
  } catch (error) {
    kill();
    throw error;
  }
}
