import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { InputError, messageOf } from '../model/errors.js';
import { boundedServer } from './connections.js';
import type { Documents } from './documents.js';
import { operatorPage } from './markup.js';
import type { OperatedRobot } from './robot.js';
import { COMMANDS, type PageStatus } from './status.js';

/** No request needs a body, but some clients always send one. */
const MAX_BODY_BYTES = 1024;
/** In milliseconds: a command that moves an arm is refused if the status that its sender saw is older than this. */
const MAX_DELAY = 3000;
const JSON_TYPE = { 'Content-Type': 'application/json' };

export interface PageAddress {
  /** 0 picks a free port. */
  readonly port: number;
  readonly host?: string;
}

export interface ServedPage {
  /** Where to open it, with the token. There is one for each network that it listens on. */
  readonly addresses: readonly string[];
  close(): Promise<void>;
}

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();
const inUrl = (host: string): string => (isIPv6(host) ? `[${host}]` : host.toLowerCase());

/** Guards against DNS rebinding and cross-site requests: Host must name this computer, and any Origin must match. */
function isFromOurPage({ headers: { host = '', origin }, socket }: IncomingMessage, listening: string): boolean {
  const reached = socket.localAddress?.replace(/^::ffff:(?=\d+\.)/, '') ?? listening;
  const names = [listening, reached, 'localhost', '127.0.0.1', '::1', hostname(), `${hostname()}.local`].map(inUrl);
  return (
    names.includes(host.toLowerCase().replace(/:\d+$/, '')) && (origin === undefined || origin === `http://${host}`)
  );
}

function routesOf(
  robot: OperatedRobot,
  documents: Documents,
  host: string,
  hasToken: (request: IncomingMessage) => boolean,
): Hono<{ Bindings: HttpBindings }> {
  const { page, policy } = operatorPage();
  const app = new Hono<{ Bindings: HttpBindings }>();
  app.use(async (c, next) => {
    c.header('Content-Security-Policy', policy);
    c.header('Cache-Control', 'no-store');
    c.header('X-Content-Type-Options', 'nosniff');
    c.header('Cross-Origin-Resource-Policy', 'same-origin');
    c.header('Cross-Origin-Opener-Policy', 'same-origin');
    if (isFromOurPage(c.env.incoming, host)) return next();
    return c.json({ message: 'the request names another host, or comes from another site' }, 403);
  });
  app.use('/api/*', async (c, next) => {
    if (hasToken(c.env.incoming)) return next();
    return c.json({ message: 'the token is missing or wrong' }, 401, { 'WWW-Authenticate': 'Bearer' });
  });
  const tooLarge = { message: `a body may have ${MAX_BODY_BYTES} bytes at most` };
  app.use('/api/*', bodyLimit({ maxSize: MAX_BODY_BYTES, onError: (c) => c.json(tooLarge, 413) }));

  app.get('/', (c) => c.body(page, 200, { 'Content-Type': 'text/html; charset=utf-8' }));
  app.get('/api/status', (c) => {
    const sceneId = robot.plan && documents.sceneIdOf(robot.plan);
    return c.json({ ...robot.status(), time: performance.now(), today: documents.today, sceneId } satisfies PageStatus);
  });
  app.get('/api/scene', async (c) => {
    if (!robot.plan) return c.json({ message: 'the robot has not been heard yet' }, 409);
    return c.body(await documents.scene(robot.plan), 200, JSON_TYPE);
  });
  app.get('/api/station', async (c) => {
    if (!robot.plan?.id) return c.json({ message: 'no station has been planned yet' }, 409);
    return c.body(await documents.station(robot.plan, robot.status()), 200, JSON_TYPE);
  });
  app.get('/api/report', async (c) =>
    c.body(await documents.report(robot.status()), 200, { 'Content-Type': 'text/html; charset=utf-8' }),
  );
  let lastStop = -Infinity;
  for (const name of COMMANDS)
    app.post(`/api/${name}`, async (c) => {
      const now = performance.now();
      const seen = Number(c.req.query('seen') ?? now);
      if (name === 'stop') lastStop = now;
      // A weak link can deliver a request long after its sender has given up and walked to the arms.
      else if (name !== 'pause' && !(seen >= Math.max(lastStop, now - MAX_DELAY)))
        return c.json({ message: 'it came late, or a stop overtook it' }, 409);
      return robot.command(name).then(
        () => c.json({ message: '' }),
        (error: unknown) => c.json({ message: messageOf(error) }, 409),
      );
    });
  app.notFound((c) => c.json({ message: 'there is no such route' }, 404));
  return app.onError((error, c) => c.json({ message: messageOf(error) }, 500));
}

function hostsOf({ address }: AddressInfo): string[] {
  if (address !== '0.0.0.0' && address !== '::') return [address];
  const own = Object.values(networkInterfaces()).flatMap((each) => each ?? []);
  return own.filter(({ family }) => family === 'IPv4').map((each) => each.address);
}

/** Serves the operator's page, on loopback unless `host` says otherwise, with a new random token. */
export async function servePage(
  robot: OperatedRobot,
  documents: Documents,
  { port, host = '127.0.0.1' }: PageAddress,
): Promise<ServedPage> {
  if (!(Number.isInteger(port) && port >= 0 && port <= 65535))
    throw new InputError("the port of the operator's page must be a whole number from 0 to 65535");
  // Node takes an empty host for every network.
  if (host.trim() === '') throw new InputError("the host of the operator's page is empty; 0.0.0.0 is every network");
  const token = randomBytes(16).toString('hex');
  const expected = digestOf(`Bearer ${token}`);
  const hasToken = ({ headers }: IncomingMessage): boolean =>
    timingSafeEqual(digestOf(headers.authorization ?? ''), expected);
  const server = boundedServer(getRequestListener(routesOf(robot, documents, host, hasToken).fetch), hasToken);
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw new Error(`the operator's page cannot listen on ${inUrl(host)}:${port}: ${messageOf(error)}`);
  });
  const bound = server.address() as AddressInfo;
  return {
    addresses: hostsOf(bound).map((each) => `http://${inUrl(each)}:${bound.port}/#token=${token}`),
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
