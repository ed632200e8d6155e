import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { simulateArm } from '../../../src/control/sim/index.js';
import { PacedClock } from '../../../src/control/sim/virtual-clock.js';
import { resolveParameters } from '../../../src/parameters/index.js';
import { until } from './program.js';
import type { Rig } from './rig.js';

/** One arm of the default robot behind a real serial device. It lives in this process, where tests can watch it. */
export async function controllerOnPty(rig: Rig, name: string, speedup = 20) {
  const path = join(rig.folder, `tty-${name}`);
  const socat = rig.start(['socat', `PTY,raw,echo=0,link=${path}`, 'STDIO'], {}, false);
  await until(() => existsSync(path), () => `socat to make a PTY: ${socat.output}`); // prettier-ignore
  // The PTY takes the place of the simulated cable.
  const arm = simulateArm(resolveParameters(), name, new PacedClock(speedup));
  arm.board.transmit = (bytes) => void socat.child.stdin.write(bytes, 'latin1');
  let received = '';
  /** When each hold byte came, in seconds of the monotonic clock. */
  const holds: number[] = [];
  socat.child.stdout.setEncoding('latin1').on('data', (bytes: string) => {
    if (bytes.includes('!')) holds.push(Number(process.hrtime.bigint()) / 1e9);
    received += bytes;
    arm.board.receive(bytes);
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
