import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { Socket } from 'node:net';

export const MAX_CONNECTIONS = 128;
/** In milliseconds: the timeouts for receiving a request, and for an idle connection, which must outlast homing. */
const [REQUEST_TIMEOUT, SILENCE] = [5000, 180_000];

/**
 * An HTTP server with bounded memory: at most MAX_CONNECTIONS, with one pending response on each. When it is full it
 * closes an old connection, since refusing the new one could refuse a Stop.
 */
export function boundedServer(answer: RequestListener, hasToken: (request: IncomingMessage) => boolean): Server {
  /** The one that has been quiet for longest comes first. */
  const sockets = new Map<Socket, { isTrusted: boolean; isAnswering: boolean }>();
  const options = {
    requestTimeout: REQUEST_TIMEOUT,
    headersTimeout: REQUEST_TIMEOUT,
    connectionsCheckingInterval: 1000,
  };
  const server = createServer(options, (request, response) => {
    const { socket } = request;
    const state = sockets.get(socket);
    // Refuse pipelined requests. Browsers send none, and responses would pile up for a client that never reads.
    if (!state || state.isAnswering) return void socket.destroy();
    sockets.delete(socket);
    sockets.set(socket, Object.assign(state, { isTrusted: hasToken(request), isAnswering: true }));
    response.once('finish', () => (state.isAnswering = false));
    answer(request, response);
  });
  server.timeout = SILENCE;
  return server.on('connection', (socket) => {
    if (sockets.size >= MAX_CONNECTIONS) {
      const all = [...sockets];
      const [oldest] = all.find(([, { isTrusted }]) => !isTrusted) ?? all[0];
      sockets.delete(oldest);
      oldest.destroy();
    }
    sockets.set(socket, { isTrusted: false, isAnswering: false });
    socket.once('close', () => sockets.delete(socket));
  });
}
