import { execFile } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { messageOf } from '../../model/errors.js';
import type { Port } from './port.js';

const [DRAIN_MILLISECONDS, STTY_MILLISECONDS] = [500, 2000];
const [LOCK_TRIES, LOCK_MILLISECONDS] = [5, 100];

const ADVICE: readonly [RegExp, string][] = [
  [/No such (file|device)|not found/i, 'there is no such device. Check the cable, and look in /dev/serial/by-id'],
  [/Permission denied|Access denied/i, 'no permission. Join the group that owns it (often dialout), then log in again'],
  [/lock|busy/i, 'another program has it open. Close that program'],
  [/Inappropriate ioctl|Is a directory/i, 'it is not a serial device'],
];

export const serialAdvice = (message: string): string => ADVICE.find(([sign]) => sign.test(message))?.[1] ?? message;

/**
 * Keeps DTR up when the port closes, so that the next opening does not restart an Arduino. serialport's `hupcl: false`
 * never clears the flag. Where this fails, the restart is seen by its banner.
 */
const keepDtrUp = (path: string): Promise<unknown> =>
  promisify(execFile)('stty', [process.platform === 'linux' ? '-F' : '-f', path, '-hupcl'], {
    timeout: STTY_MILLISECONDS,
  }).catch(() => undefined);

export const serialPort =
  (path: string, baudRate: number): Port =>
  async (listener) => {
    // Loaded late, so that simulated arms need no native module.
    const { SerialPort } = await import('serialport');
    const port = new SerialPort({ path, baudRate, autoOpen: false, hupcl: false });
    const open = (triesLeft: number): Promise<unknown> =>
      promisify(port.open.bind(port))().catch(async (error: unknown) => {
        // The lock on a port that was just closed can outlast the closing.
        if (triesLeft > 0 && /lock/i.test(messageOf(error)))
          return delay(LOCK_MILLISECONDS).then(() => open(triesLeft - 1));
        throw new Error(`cannot open ${path}: ${serialAdvice(messageOf(error))}`);
      });
    await open(LOCK_TRIES);
    port.on('error', (error) => listener.closed(error.message));
    port.on('close', () => listener.closed('the device is gone'));
    port.on('data', (bytes: Buffer) => listener.data(bytes.toString('latin1')));
    // Some USB boards are silent without DTR. A pseudo-terminal has no such line, and refuses.
    await new Promise((resolve) => port.set({ dtr: true, rts: true }, resolve));
    await keepDtrUp(path);
    let written = Promise.resolve();
    return {
      write(bytes) {
        if (port.isOpen) written = new Promise((resolve) => port.write(bytes, 'latin1', () => resolve()));
      },
      async close() {
        await Promise.race([written, new Promise((resolve) => setTimeout(resolve, DRAIN_MILLISECONDS).unref())]);
        if (port.isOpen) await new Promise((resolve) => port.close(resolve));
      },
    };
  };
