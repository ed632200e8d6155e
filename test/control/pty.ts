import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { Duplex } from 'node:stream';

const RELAY = `
import os, pty, select, sys, time, tty
master, slave = pty.openpty()
tty.setraw(slave)
print(os.ttyname(slave), file=sys.stderr, flush=True)
while True:
    for end in select.select([0, master], [], [])[0]:
        data = os.read(end, 4096) or sys.exit()
        if end == master and b'!' in data: print(time.monotonic() * 1000, file=sys.stderr, flush=True)
        os.write(master if end == 0 else 1, data)
`;

/** A real pseudo-terminal: `path` is its device, and `stream` its far end. */
export async function openPty() {
  const relay = spawn('python3', ['-c', RELAY]);
  const notes = createInterface(relay.stderr);
  const [path] = await once(notes, 'line');
  return {
    path: path as string,
    stream: Duplex.from({ readable: relay.stdout, writable: relay.stdin }),
    /** When the next hold byte comes out, as noted by another process, in the milliseconds of `process.hrtime`. */
    nextHold: async () => Number((await once(notes, 'line'))[0]),
    close: () => void relay.kill(),
  };
}
