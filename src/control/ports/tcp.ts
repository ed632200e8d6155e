import { connect } from 'node:net';
import type { Port } from './port.js';

const DRAIN_MILLISECONDS = 500;

const ADVICE: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'nothing listens there. Check the port number, and that the controller has its Telnet service on',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'the name of the host cannot be looked up',
  EHOSTUNREACH: 'the host cannot be reached. Check its power and the network',
  ENETUNREACH: 'its network cannot be reached',
};

export const tcpPort =
  (address: { host: string; port: number }, timeoutSeconds: number): Port =>
  (listener) =>
    new Promise((resolve, reject) => {
      const socket = connect({ ...address, noDelay: true, timeout: timeoutSeconds * 1000 });
      const refuse = (cause: string): void => {
        socket.destroy();
        reject(new Error(`cannot connect to ${address.host}:${address.port}: ${cause}`));
      };
      socket.on('timeout', () => refuse('no answer. Check its power and the network'));
      socket.on('error', (error: NodeJS.ErrnoException) => refuse(ADVICE[error.code ?? ''] ?? error.message));
      socket.on('connect', () => {
        socket.setTimeout(0);
        socket.on('data', (bytes) => listener.data(bytes.toString('latin1')));
        socket.on('close', () => listener.closed('the connection was closed'));
        resolve({
          write: (bytes) => void socket.write(bytes, 'latin1'),
          close: () =>
            new Promise((closed) => {
              if (socket.destroyed) return closed();
              socket.once('close', () => closed()).destroySoon();
              setTimeout(() => socket.destroy(), DRAIN_MILLISECONDS).unref();
            }),
        });
      });
    });
