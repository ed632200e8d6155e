import { EventEmitter } from 'node:events';
import { expect, test } from 'vitest';
import type { CycleResult, Machine, MachineState } from '../../src/control/api.js';
import { Dispatcher } from '../../src/harvest/dispatch/dispatcher.js';
import type { Plan } from '../../src/model/plan.js';
import { resolveParameters } from '../../src/parameters/index.js';

const settled = () => new Promise(setImmediate);
const planNamed = (solver: string) => ({ solver, arms: [{ name: 'a', steps: [{ pick: 0 }] }] }) as unknown as Plan;

/** A machine whose verification and cycles end when the test says so. */
function rig(overrides = {}, state: MachineState = 'idle') {
  const world = { now: 1000, steady: 0, started: [] as string[], verifying: Promise.resolve(), disagreement: '' };
  const events = new EventEmitter();
  let loaded: Plan;
  let end: ((result: CycleResult) => void) | undefined;
  const enter = (next: MachineState) => {
    state = next;
    events.emit('status', machine.status());
    return settled();
  };
  const finish = (outcome: CycleResult['outcome'] = 'finished') => {
    end?.({ outcome, message: '', picked: [], seconds: 1 });
    return enter(outcome === 'finished' ? 'idle' : outcome);
  };
  const machine = {
    on: events.on.bind(events),
    status: () => ({ state, message: '' }),
    async load(plan: Plan) {
      await world.verifying;
      if (plan.solver === 'unsafe') throw new Error('too close');
      loaded = plan;
      return { cycleTime: 1, warnings: [] };
    },
    start() {
      world.started.push(loaded.solver as string);
      void enter('running');
      return new Promise((resolve) => (end = resolve));
    },
    stop: async () => void (state === 'running' && (await finish('stopped'))),
    home: () => enter('idle'),
    recover: () => enter('idle').then(() => planNamed('rest')),
  } as unknown as Machine;
  const dispatcher = new Dispatcher({
    machine,
    clock: { now: () => world.now, steady: () => world.steady },
    parameters: () => resolveParameters(overrides),
    replan: async (plan) => plan,
    disagreement: () => world.disagreement || undefined,
    show() {},
    changed() {},
    log() {},
  });
  const send = (id: string, age = 0) => {
    world.now++;
    dispatcher.receive(world.now - age, async () => ({ id, plan: planNamed(id) }));
    return settled();
  };
  const holdVerification = () => {
    let release!: () => void;
    world.verifying = new Promise((resolve) => (release = resolve));
    return () => (release(), settled());
  };
  return { world, dispatcher, send, enter, finish, holdVerification };
}

const AUTO = { auto_execute: true };

test('start runs the newest plan, also one that is still being verified, and only once', async () => {
  const { world, dispatcher, send, finish, holdVerification } = rig();
  await send('a');
  const release = holdVerification();
  await send('b');
  await send('c');
  const starts = Promise.allSettled([dispatcher.start(), dispatcher.start()]);
  await release();
  expect((await starts).map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
  await finish();
  await send('c');
  await expect(dispatcher.start()).rejects.toThrow('already been run');
  expect(world.started).toEqual(['c']);
});

test.each([[AUTO], [{}]])('a stop during verification starts nothing, with %o', async (overrides) => {
  const { world, dispatcher, send, holdVerification } = rig(overrides);
  const release = holdVerification();
  await send('a');
  const start = expect(dispatcher.start()).rejects.toThrow();
  await dispatcher.stop('stop');
  await release();
  await start;
  expect([world.started, dispatcher.waiting]).toEqual([[], undefined]);
});

test('an unsafe plan takes the one before it along', async () => {
  const { dispatcher, send } = rig();
  await send('a');
  await send('unsafe');
  await expect(dispatcher.start()).rejects.toThrow('too close');
});

test.each(['now', 'steady'] as const)('a waiting plan expires by the %s clock', async (clock) => {
  const { world, dispatcher, send } = rig({ max_plan_age: 5 });
  await send('a');
  world[clock] += 6;
  await expect(dispatcher.start()).rejects.toThrow('too old');
});

test('a planner with another robot takes the waiting plan away', async () => {
  const { world, dispatcher, send } = rig();
  await send('a');
  world.disagreement = 'speed differs';
  await expect(dispatcher.start()).rejects.toThrow('speed differs');
});

test('auto_execute runs no plan from points seen before the last cycle ended', async () => {
  const { world, send, finish } = rig(AUTO);
  await send('a');
  await send('during');
  await finish();
  await send('late', 1);
  expect(world.started).toEqual(['a']);
  await send('fresh');
  expect(world.started).toEqual(['a', 'fresh']);
});

test('after a fault nothing moves until start, and the remainder outlives stale plans', async () => {
  const { world, dispatcher, send, finish } = rig(AUTO);
  await send('a');
  await finish('fault');
  await send('while faulty');
  await dispatcher.recover();
  await send('late', 2);
  expect(dispatcher.waiting?.id).toBe('a-rest-1');
  await send('fresh');
  expect([world.started, dispatcher.waiting?.id]).toEqual([['a'], 'fresh']);
  await dispatcher.start();
  await finish();
  await send('next');
  expect(world.started).toEqual(['a', 'fresh', 'next']);
});

test('a plan from before the controllers answered runs; one that waited for homing does not', async () => {
  const connecting = rig(AUTO, 'connecting');
  await connecting.send('a');
  await connecting.enter('idle');
  expect(connecting.world.started).toEqual(['a']);

  const { world, dispatcher, send, enter } = rig(AUTO, 'connecting');
  await send('a');
  await enter('fault');
  await dispatcher.home();
  await settled();
  expect([world.started, dispatcher.waiting?.id]).toEqual([[], 'a']);
});

test('a claim takes no plan that was already on its way', async () => {
  const { world, dispatcher, send, holdVerification } = rig(AUTO);
  const release = holdVerification();
  await send('before');
  dispatcher.claimNextPlan({ started() {}, failed() {} });
  await release();
  await send('late', 2);
  await expect(dispatcher.start()).rejects.toThrow('a harvest goal is under way');
  await send('after');
  expect(world.started).toEqual(['after']);
});

test('plans run again after the clock was set back', async () => {
  const { world, send, finish } = rig(AUTO);
  await send('a');
  await finish();
  world.now -= 500;
  await send('b');
  await send('c');
  expect(world.started).toEqual(['a', 'c']);
});
