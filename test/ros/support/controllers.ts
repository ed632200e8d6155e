import { existsSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { simulateArm } from '../../../src/control/sim/index.js';
import { PacedClock } from '../../../src/control/sim/virtual-clock.js';
import { resolveParameters } from '../../../src/parameters/index.js';
import { until, type Program } from './program.js';
import type { Rig } from './rig.js';

async function pty(rig: Rig, name: string, farEnd: string): Promise<{ path: string; socat: Program }> {
  const path = join(rig.folder, `tty-${name}`);
  const socat = rig.start(['socat', `PTY,raw,echo=0,link=${path}`, farEnd], {}, false);
  await until(() => existsSync(path), () => `socat to make a PTY: ${socat.output}`); // prettier-ignore
  return { path, socat };
}

/** One arm of the default robot behind a real serial device. It lives in this process, where tests can watch it. */
export async function controllerOnPty(rig: Rig, name: string, speedup = 20) {
  const { path, socat } = await pty(rig, name, 'STDIO');
  const arm = simulateArm(resolveParameters(), name, new PacedClock(speedup));
  const connection = await arm.cable.port({ data: (bytes) => socat.child.stdin.write(bytes, 'latin1'), closed() {} });
  let received = '';
  /** When each hold byte came, in seconds of the monotonic clock. */
  const holds: number[] = [];
  socat.child.stdout.setEncoding('latin1').on('data', (bytes: string) => {
    if (bytes.includes('!')) holds.push(Number(process.hrtime.bigint()) / 1e9);
    received += bytes;
    connection.write(bytes);
  });
  return {
    path,
    arm,
    holds,
    received: () => received,
    lines: () => received.replace(/[?!~]/g, '').split('\n'),
    unplug: () => socat.kill(),
  };
}

/** The real grblHAL firmware, set up for the default robot, with its zero where the tool stands. */
export async function grblHalOnPty(rig: Rig, program: string, name: string): Promise<string> {
  symlinkSync(resolve(program), join(rig.folder, `firmware-${name}`));
  const firmware = `./firmware-${name} -n -e ${name}.eeprom -s /dev/null -b /dev/null`;
  const { path } = await pty(rig, name, `EXEC:${firmware},pty,raw,echo=0`);
  const terminal = rig.start(['socat', 'STDIO', `${path},raw,echo=0`]);
  await terminal.says(/GrblHAL/);
  const settings = [0, 1, 2].flatMap((axis) => [`$11${axis}=6000`, `$12${axis}=500`, `$13${axis}=1200`]);
  for (const [index, setting] of settings.entries()) {
    terminal.child.stdin.write(`${setting}\n`);
    await terminal.says(new RegExp(`(ok\\s+){${index + 1}}`));
  }
  await terminal.kill();
  return path;
}
