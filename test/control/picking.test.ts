import { describe, expect, it } from 'vitest';
import { sleep } from '../../src/control/clock.js';
import { readProgress } from '../../src/control/log/reader.js';
import { planField } from '../../src/planning/planner.js';
import { scratchFolder } from '../formats/scratch.js';
import { CROSSING, parametersFor, Rig } from './rig.js';

const { save } = scratchFolder();
const eventsOf = (rig: Rig, index: number) =>
  rig.records.filter((record) => record.index === index).map(({ event }) => event);

function rigWith(overrides: object, changes = {}) {
  const parameters = parametersFor('grblhal', overrides);
  return { rig: new Rig(parameters, CROSSING, {}, changes), plan: planField({ points: CROSSING }, parameters) };
}

describe('a tool service', () => {
  const SERVED = { 'tool.service': 'pick', 'tool.timeout': 5 };

  it('is called after the pick is logged, and a refusal is no pick', async () => {
    const logged: string[] = [];
    const toolServer = async (arm: string) => {
      logged.push(rig.records.findLast((record) => record.arm === arm).event);
      return { success: logged.length !== 2, message: '' };
    };
    const { rig, plan } = rigWith(SERVED, { toolServer });
    const { outcome, picked } = await rig.cycle(plan);
    const failed = rig.records.filter(({ event }) => event === 'failed').map(({ index }) => index);
    expect([outcome, logged, [...picked, ...failed].sort(), failed.length]).toEqual([
      'finished',
      Array(6).fill('started'),
      [0, 1, 2, 3, 4, 5],
      1,
    ]);
    expect([rig.records[0], rig.records.at(-1)]).toMatchObject([
      { format: 2, event: 'cycle_started' },
      { event: 'cycle_ended' },
    ]);
  });

  it.each([
    ['hangs', () => new Promise(() => {}), /no answer within tool.timeout/],
    ['dies', () => Promise.reject(new Error('the server has gone')), /the server has gone/],
    [
      'answers late',
      (rig: Rig) => sleep(rig.clock, 6).then(() => ({ success: true, message: '' })),
      /no answer within/,
    ],
  ])('that %s is a fault, and every flower is left to pick', async (_, answer, cause) => {
    const { rig, plan } = rigWith(SERVED, { toolServer: () => answer(rig) });
    expect(await rig.cycle(plan)).toMatchObject({
      outcome: 'fault',
      message: expect.stringMatching(cause),
      picked: [],
    });
    await rig.pass(5);
    const begun = rig.records.filter(({ event }) => event === 'started').map(({ index }) => index);
    for (const index of begun) expect(eventsOf(rig, index)).toEqual(['started', 'interrupted']);
    expect(await rig.recover()).toMatchObject({ skipped: [], retries: expect.arrayContaining([begun[0]]) });
  });

  it('that is waited for when the process is killed leaves the pick in the log', async () => {
    const { rig, plan } = rigWith(SERVED, { toolServer: () => new Promise(() => rig.kill()) });
    await rig.start(plan);
    await rig.until(() => rig.records.length > 1);
    const text = rig.records.map((record) => `${JSON.stringify(record)}\n`).join('');
    expect(readProgress(save(text), rig.records[0].plan, true, () => {})).toEqual({
      picked: [],
      interrupted: [rig.records[1].index],
    });
  });

  it('cannot be had without ROS', async () => {
    const { rig, plan } = rigWith(SERVED);
    await expect(rig.start(plan)).rejects.toThrow(/only the bridge node can call a ROS service/);
  });
});

describe('a controller input', () => {
  it.each([
    ['comes on with the tool', (isToolOn: boolean) => isToolOn, 'picked', 6],
    ['stays off', () => false, 'failed', 0],
    ['is stuck on', () => true, 'unconfirmed', 6],
  ])('that %s gives the right outcome', async (_, isActive, end, count) => {
    const { rig, plan } = rigWith({ 'tool.input': 'P' });
    for (const { board } of rig.arms) {
      const { transmit } = board;
      board.transmit = (bytes) => transmit(isActive(board.isToolOn) ? bytes.replace(/>(?=\r?\n)/, '|Pn:P>') : bytes);
    }
    expect((await rig.cycle(plan)).picked).toHaveLength(count);
    for (const index of CROSSING.keys()) expect(eventsOf(rig, index)).toEqual(['started', end]);
  });

  it('lets a pick be tried again, with the tool switched anew and no move between', async () => {
    const { rig, plan } = rigWith({ 'tool.input': 'P' });
    await rig.run(rig.machine.connect());
    await rig.machine.load(plan);
    await rig.run(rig.machine.start({ mayRetry: (index) => index === 0 && rig.judge.attempts[0] < 3 }));
    expect([rig.judge.fullPicks, [...rig.judge.breaches]]).toEqual([[3, 1, 1, 1, 1, 1], []]);
    expect(eventsOf(rig, 0)).toEqual(Array(3).fill(['started', 'failed']).flat());
  });

  it('is refused for Marlin, and where it would stop the controller', () => {
    expect(() => parametersFor('marlin', { 'tool.input': 'P' })).toThrow(/needs the grbl dialect/);
    expect(() => parametersFor('grbl', { 'tool.input': 'Z' })).toThrow(/no limit or control input/);
  });
});
