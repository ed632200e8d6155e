import { describe, expect, test } from 'vitest';
import { PlanScheduler } from '../../src/harvest/scheduler.js';

const settled = () => new Promise(setImmediate);

describe('PlanScheduler', () => {
  function rig() {
    const state = { newest: 0, published: [] as number[], failures: [] as unknown[], abandoned: [] as number[] };
    let end: (error?: Error) => void;
    const scheduler = new PlanScheduler<number>({
      begin() {
        const input = state.newest;
        const result = new Promise<number>((resolve, reject) => (end = (e) => (e ? reject(e) : resolve(input))));
        return { result, abandon: () => void state.abandoned.push(input) };
      },
      finish: (input) => void state.published.push(input),
      fail: (error) => void state.failures.push(error),
    });
    const send = (isVital = false) => {
      state.newest++;
      scheduler.request(isVital);
    };
    const finish = (error?: Error) => {
      end(error);
      return settled();
    };
    return { state, send, finish };
  }

  test('of a burst, only the newest is published', async () => {
    const { state, send, finish } = rig();
    for (let i = 0; i < 5; i++) send();
    await finish(new Error('abandoned'));
    await finish();
    expect(state).toMatchObject({ published: [5], failures: [] });
  });

  test('a stream faster than planning yields a plan every round, and afterwards the newest wins again', async () => {
    const { state, send, finish } = rig();
    send();
    for (let round = 0; round < 4; round++) {
      for (let i = 0; i < 3; i++) send();
      await finish();
    }
    await finish();
    expect(state.published).toEqual([4, 7, 10, 13]);
    send();
    send();
    expect(state.abandoned.at(-1)).toBe(14);
  });

  test('vital input abandons a plan even in a stream, and a failure does not end planning', async () => {
    const { state, send, finish } = rig();
    send();
    send();
    await finish();
    send(true);
    await finish();
    await finish(new Error('bad'));
    send();
    await finish();
    expect(state).toMatchObject({ published: [4], failures: [new Error('bad')] });
  });
});
