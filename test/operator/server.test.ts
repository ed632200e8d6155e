import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request, type OutgoingHttpHeaders } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { resolveParameters } from '../../dist/index.js';
import { MAX_CONNECTIONS } from '../../dist/operator/connections.js';
import { serveSimulation } from '../../dist/operator/simulated-robot.js';
import { COMMANDS } from '../../dist/operator/status.js';
import { workplace } from '../cli/workplace.js';
import { PATIENCE } from './visit.js';

const FLOWERS = [0.2, 0.4, 0.6, 0.8, 1].map((x) => [x, x, 0.7]);

async function served(overrides = {}) {
  const parameters = resolveParameters({ 'sim.speedup': 20, effort: 0.05, threads: 1 }, overrides);
  const page = await serveSimulation(parameters, { length: 0.5, flowers: FLOWERS }, { port: 0 });
  onTestFinished(page.close);
  const { hostname: host, port, hash } = new URL(page.addresses[0]);
  const token = { authorization: `Bearer ${hash.split('=')[1]}` };
  const ask = (line: string, headers: OutgoingHttpHeaders = token, body?: string) =>
    new Promise<{ code?: number; text: string; headers: OutgoingHttpHeaders }>((resolve, reject) => {
      const [method, path] = line.split(' ');
      const sent = request({ host, port, method, path, headers, agent: false }, async (answer) =>
        resolve({ code: answer.statusCode, headers: answer.headers, text: (await answer.toArray()).join('') }),
      );
      sent.on('error', reject).end(body);
    });
  const status = async () => JSON.parse((await ask('GET /api/status')).text);
  const becomes = (word: string) => expect.poll(async () => (await status()).headline.word, PATIENCE).toBe(word);
  const socket = async () => {
    const made = connect(Number(port), host).on('error', () => {});
    onTestFinished(() => void made.destroy());
    await once(made, 'connect');
    return made;
  };
  return { ...page, host, port, token, ask, status, becomes, socket };
}

describe("the operator's server", () => {
  it('refuses a missing or wrong token, a foreign Origin or Host and a large body, and moves nothing', async () => {
    const { ask, token, host, port, simulation } = await served();
    let written = '';
    for (const { cable } of simulation.arms) cable.toBoard = (bytes) => ((written += bytes), bytes);
    const large = 'x'.repeat(5000);
    const refused: [number, OutgoingHttpHeaders, string?][] = [
      [401, {}],
      [401, { authorization: `Bearer ${'0'.repeat(32)}` }],
      [401, { authorization: token.authorization.slice(0, -1) }],
      [403, { ...token, origin: 'http://other.example' }],
      [403, { ...token, origin: 'null' }],
      [403, { ...token, origin: `http://${host}:1` }],
      [403, { ...token, host: `other.example:${port}` }],
      [403, { ...token, host: `other.example:${port}`, origin: `http://other.example:${port}` }],
      [413, token, large],
      [413, { ...token, 'transfer-encoding': 'chunked' }, large],
    ];
    for (const [code, headers, body] of refused)
      for (const name of COMMANDS) expect((await ask(`POST /api/${name}`, headers, body)).code).toBe(code);
    for (const name of ['status', 'scene', 'station', 'report', 'other'])
      expect((await ask(`GET /api/${name}`, {})).code).toBe(401);
    expect((await ask('GET /api/start')).code).toBe(404);
    expect(simulation.job.status()).toMatchObject({ state: 'idle', row: undefined });
    expect(written.replaceAll('?', '')).toBe('');

    expect((await ask('POST /api/stop', { ...token, origin: `http://${host}:${port}` }, '{}')).code).toBe(200);
    expect(written).toContain('!');
  });

  it('listens on loopback, and serves a page that holds no token and that no other site can frame', async () => {
    const { ask, token, host } = await served();
    const { code, text, headers } = await ask('GET /', {});
    expect([host, code]).toEqual(['127.0.0.1', 200]);
    expect(text).not.toContain(token.authorization.slice(-32));
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'.*frame-ancestors 'none'/);
  });

  it('refuses with a reason each command that it does not offer, from the start of a row to its end', async () => {
    const { ask, status, becomes, simulation } = await served();
    async function expectOffered(...names: string[]) {
      expect((await status()).offered).toEqual([...names, 'stop']);
      for (const name of COMMANDS.filter((each) => each !== 'stop' && !names.includes(each)))
        expect(await ask(`POST /api/${name}`)).toMatchObject({ code: 409, text: expect.stringMatching(/"\w+ \w+/) });
    }
    const command = async (name: string) => expect((await ask(`POST /api/${name}`)).code).toBe(200);
    expect(await status()).toMatchObject({ state: 'idle', message: '' });
    expect((await ask('GET /api/station')).code).toBe(409);
    await expectOffered('start', 'recover', 'home');
    await command('home');
    simulation.job.once('attempt', () => void simulation.job.pause());
    await command('start');
    await becomes('Paused');
    await expectOffered('resume');
    await command('stop');
    await expectOffered('recover', 'home');
    await command('recover');
    await command('start');
    await becomes('Finished');
    await expectOffered('recover', 'home');
    const { harvested } = simulation.summary;
    const sumOf = ({ arms }) => arms.reduce((sum, arm) => sum + arm.harvested, 0);
    expect(harvested).toBeGreaterThan(2);
    await expect.poll(async () => sumOf((await status()).today), PATIENCE).toBe(harvested);
    expect(sumOf((await status()).live.station)).toBe(harvested);
  });

  it('refuses a start that comes late or that a stop has overtaken, but never a stop', async () => {
    const { ask, status, simulation } = await served();
    const { time } = await status();
    const late = { code: 409, text: expect.stringContaining('it came late') };
    expect(await ask(`POST /api/start?seen=${time - 3001}`)).toMatchObject(late);
    expect((await ask(`POST /api/stop?seen=${time - 3001}`)).code).toBe(200);
    expect(await ask(`POST /api/start?seen=${time}`)).toMatchObject(late);
    expect(simulation.job.status().row).toBeUndefined();
  });

  it('names a controller whose cable is pulled', async () => {
    const { status, becomes, simulation } = await served();
    simulation.arms[1].cable.pull();
    await becomes('Fault');
    const { headline, offered, live } = await status();
    expect([headline.sentence, offered]).toEqual([expect.stringMatching(/right is not connected/i), ['stop']]);
    expect(live.checklist).toContainEqual({ name: 'Controller right', health: 'fault', text: 'not connected' });
  });

  it('stops while a plan is being made, which then does not run', async () => {
    // This search would take hours.
    const { ask, status, simulation } = await served({
      'ltsaco.ants': 10000,
      solver: 'ltsaco',
      'ltsaco.iterations': 100000,
    });
    await ask('POST /api/start');
    await expect.poll(() => simulation.heard.cameras, PATIENCE).toBeDefined();
    expect((await ask('POST /api/stop')).code).toBe(200);
    expect((await status()).headline.sentence).toMatch(/cut short \(stopped from the operator's page\)/);
    expect(simulation.job.status().cycle).toBeUndefined();
  });

  it('makes room for a stop when it is full, and drops a client that asks without reading', async () => {
    const { ask, socket, host } = await served();
    const idle = [];
    for (let count = 0; count < MAX_CONNECTIONS + 20; count++) idle.push((await socket()).resume());
    expect((await ask('POST /api/stop')).code).toBe(200);
    await expect.poll(() => idle.filter(({ closed }) => !closed).length).toBeLessThanOrEqual(MAX_CONNECTIONS);

    const greedy = await socket();
    greedy.write(`GET / HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(200));
    let received = '';
    await new Promise((resolve) => greedy.on('data', (bytes) => (received += bytes)).on('close', resolve));
    expect(received.split('HTTP/1.1 200').length).toBeLessThan(4);
  });

  it('has the command say what is wrong with an address or a saved station', async () => {
    const { ask, becomes, port } = await served();
    const { safflower, plan, cwd } = workplace();
    const said = ({ status, stdout, stderr }) => `${status} ${stderr}${stdout}`;
    expect(said(safflower('simulate', '--serve', '70000'))).toMatch(/^2 .*from 0 to 65535/);
    expect(said(safflower('simulate', '--host', 'localhost'))).toMatch(/^2 .*--host needs --serve/);
    expect(said(safflower('simulate', '--serve', '0', '--host', ''))).toMatch(/^2 .*host .* is empty/);
    expect(said(safflower('simulate', '--serve', port))).toMatch(/^1 .*cannot listen on 127.0.0.1:\d+: .*in use/);

    await ask('POST /api/start');
    await becomes('Finished');
    const station = JSON.parse((await ask('GET /api/station')).text);
    const replay = (changes: object, ...args: string[]) => {
      writeFileSync(join(cwd, 'station.json'), JSON.stringify({ ...station, ...changes }));
      return said(plan('station.json', ...args));
    };
    expect(replay({})).toMatch(/^0 This plan is the same as the saved one/);
    expect(replay({}, '-p', 'speed:=0.05')).toMatch(/^0 This plan differs from the saved one/);
    expect(replay({}, '--units', 'mm')).toMatch(/^2 [^]*takes only --out/);
    expect(replay({ safflower_station: 2 })).toMatch(/^2 .*station.json: the station has format 2/);
    expect(replay({ parameters: { speed: -1 } })).toMatch(/^2 .*station.json: .*speed/);
    expect(replay({ plan: { ...station.plan, field: undefined } })).toMatch(/^2 .*has no "field"/);
  });
});
