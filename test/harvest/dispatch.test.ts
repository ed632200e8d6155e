import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Machine, MachineState } from '../../src/control/api.js';
import type { Objection } from '../../src/harvest/base-watch.js';
import { Dispatcher } from '../../src/harvest/dispatch/dispatcher.js';
import { AUTO_TRANSITIONS, TRANSITIONS, type State } from '../../src/harvest/dispatch/states.js';
import type { Plan } from '../../src/model/plan.js';
import { resolveParameters } from '../../src/parameters/index.js';

const STATES = Object.keys(TRANSITIONS) as State[];
const MOVING: State[] = ['running', 'homing', 'recovering'];
const CELLS = STATES.flatMap((from) =>
  Object.entries(TRANSITIONS[from]).map(([event, [to, ...effects]]) => ({ from, event, to, effects })),
);

describe('the table', () => {
  test.each(STATES)('a stop in %s holds the arms first, and leaves nothing that could start', (state) => {
    const [next, first, ...rest] = TRANSITIONS[state].stop;
    expect([next, first]).toEqual([MOVING.includes(state) ? state : 'free', 'holdArms']);
    expect(rest).toEqual(expect.arrayContaining(['outdatePoints', 'dropPlans', 'callOffRequests']));
    expect(rest.includes('failGoal')).toBe(state === 'claimed');
  });

  test.each(MOVING)('%s is entered only from free, and is left only as its work ends', (state) => {
    const moves = CELLS.filter(({ from, to }) => from !== to);
    expect(moves.filter(({ to }) => to === state).map(({ from }) => from)).toEqual(['free']);
    expect(moves.filter(({ from }) => from === state).map(({ event }) => event)).toEqual([
      state === 'running' ? 'cycleEnded' : 'workEnded',
    ]);
  });

  test('a stop suspends auto_execute, and only a start allows it again', () => {
    expect([AUTO_TRANSITIONS.starting.stop, AUTO_TRANSITIONS.allowed.stop]).toEqual(['suspended', 'suspended']);
    expect(AUTO_TRANSITIONS.suspended).toEqual({ start: 'allowed' });
  });

  test('every state that takes plans also gives them up', () => {
    for (const state of STATES.filter((each) => TRANSITIONS[each].planCame))
      for (const event of ['withdraw', 'discard', 'stop', 'suspend'])
        expect(TRANSITIONS[state][event], `${event} in ${state}`).toContain('dropPlans');
  });
});

const MAX_AGE = 100;
const PARAMETERS = [false, true].map((auto_execute) => resolveParameters({ auto_execute, max_plan_age: MAX_AGE }));
const planNamed = (solver: string) => ({ solver, arms: [{ name: 'a', steps: [{ pick: 0 }] }] }) as unknown as Plan;

/** A dispatcher whose every wait ends when the test says so, and a judge that knows only the order of events. */
class Trial {
  readonly breaches: string[] = [];
  readonly started: string[] = [];
  readonly dispatcher: Dispatcher;
  private readonly events = new EventEmitter();
  private readonly pending: (() => void)[] = [];
  private readonly plans = new Map<string, { came: number; seen: number }>();
  /** When each thing last happened. Time advances with every event. */
  private readonly last = { stop: 0, void: 0, withdrawal: 0, cycleEnd: 0, request: 0, recovery: 0 };
  private now = 1000;
  private state: MachineState = 'idle';
  private loaded?: string;
  private work?: { halt?: 'stopped' | 'fault' };
  private holds = 0;
  /** When the points of the last cycle were seen. */
  private lastSeen = 0;
  private base?: Objection;
  private giveUp?: () => void;

  constructor(private readonly isAuto: boolean) {
    this.dispatcher = new Dispatcher({
      machine: this.machine(),
      clock: { now: () => this.now, steady: () => this.now },
      parameters: () => PARAMETERS[Number(isAuto)],
      replan: async (plan) => plan,
      disagreement: () => undefined,
      baseObjection: () => this.base,
      began: ({ plan: { solver: id } }) =>
        this.demand(id === this.started.at(-1), `${id} was announced, but another plan ran`),
      show() {},
      changed() {},
      log() {},
    });
  }

  readonly acts = {
    send: () => this.send(`plan ${this.now}`, 0),
    sendLate: () => this.send(`plan ${this.now}`, 4),
    sendUnsafe: () => this.send('unsafe', 0),
    sendAgain: () => this.send(this.started.findLast((id) => id.startsWith('plan')) ?? 'plan', 0),
    start: () => {
      this.last.request = this.now;
      return this.dispatcher.start();
    },
    goal: () => {
      if (this.dispatcher.busyWith) return;
      this.last.request = this.last.void = this.now;
      this.giveUp = this.dispatcher.claimNextPlan({ started() {}, failed() {} });
    },
    giveUp: () => this.giveUp?.(),
    home: () => this.dispatcher.home(),
    recover: () => {
      if (!this.dispatcher.busyWith) this.last.recovery = this.now;
      return this.dispatcher.recover();
    },
    stop: () => {
      const { holds } = this;
      this.last.stop = this.last.void = this.now;
      void this.dispatcher.stop('stop');
      this.demand(this.holds > holds, 'a stop did not reach the machine at once');
    },
    fault: () => this.work && (this.work.halt ??= 'fault'),
    withdraw: () => {
      this.last.withdrawal = this.now;
      this.dispatcher.withdraw('bad cloud');
    },
    discard: () => {
      this.last.void = this.now;
      this.dispatcher.discard('speed has changed');
    },
    drive: () => {
      this.last.void = this.now;
      void this.dispatcher.loseBase((this.base = { kind: 'moving', text: 'the base moves' }));
      this.demand(!this.work || this.work.halt, 'the arms went on while the base moved');
    },
    stand: () => {
      if (this.base) this.dispatcher.regainBase(this.now);
      this.base = undefined;
    },
    idle: () => (this.now += MAX_AGE),
    endOldest: () => this.pending.shift()?.(),
    endNewest: () => this.pending.pop()?.(),
  };

  /** `ticks` is how many microtasks pass after it, so that the next event can fall between any two awaits. */
  async play(act: Act, ticks = 50): Promise<void> {
    this.now++;
    // Refusals are expected.
    Promise.resolve(this.acts[act]()).catch(() => {});
    while (ticks-- > 0) await undefined;
  }

  async playAll(...acts: Act[]): Promise<void> {
    for (const act of acts) await this.play(act);
  }

  async settle(): Promise<void> {
    do await this.play('endOldest');
    while (this.pending.length > 0);
  }

  private send(id: string, age: number): void {
    this.plans.set(id, { came: this.now, seen: this.now - age });
    this.dispatcher.receive(this.now - age, () => this.later().then(() => ({ id, plan: planNamed(id) })));
  }

  private later(): Promise<void> {
    return new Promise((resolve) => this.pending.push(resolve));
  }

  private demand(holds: unknown, breach: string): void {
    if (!holds) this.breaches.push(breach);
  }

  private judgeStart(id: string): void {
    const { last } = this;
    this.demand(id && id !== 'unsafe', 'an unverified plan started');
    this.demand(!this.started.includes(id), `${id} ran twice`);
    this.demand(!this.base, `${id} started on a moving base`);
    const isAsked = last.request > last.stop;
    this.demand(isAsked || (this.isAuto && last.stop === 0), `${id} started unasked`);
    this.started.push(id);
    const { came, seen } = this.plans.get(id);
    this.demand(came > last.void, `${id} outlived a stop, a goal, a drive or a change`);
    this.demand(this.now - seen <= MAX_AGE, `${id} was too old`);
    this.lastSeen = seen;
    if (id.startsWith('rest')) return;
    this.demand(came > last.withdrawal, `${id} was withdrawn`);
    this.demand(seen > last.stop && seen > last.cycleEnd, `${id} was stale`);
  }

  private async move(state: MachineState): Promise<string | undefined> {
    this.demand(!this.work, `${state} began during other motion`);
    const work: typeof this.work = (this.work = {});
    this.state = state;
    await this.later();
    [this.work, this.state] = [undefined, work.halt ?? 'idle'];
    this.events.emit('status', { state: this.state });
    return work.halt;
  }

  private machine(): Machine {
    const moveOrThrow = async (state: MachineState) => {
      if (await this.move(state)) throw new Error('halted');
    };
    return {
      on: this.events.on.bind(this.events),
      status: () => ({ state: this.state, message: '' }),
      load: async ({ solver }: Plan) => {
        this.loaded = undefined;
        await this.later();
        if (solver === 'unsafe') throw new Error('too close');
        this.loaded = solver;
        return { cycleTime: 7, warnings: [] };
      },
      start: () => {
        this.judgeStart(this.loaded);
        return this.move('running').then((halt) => {
          this.last.cycleEnd = this.now;
          return { outcome: halt ?? 'finished', picked: [] };
        });
      },
      stop: async () => {
        this.holds++;
        if (this.work) this.work.halt ??= 'stopped';
      },
      home: () => moveOrThrow('homing'),
      recover: async () => {
        const came = this.last.recovery;
        this.demand(came > this.last.stop, 'a recovery set off after a stop');
        await moveOrThrow('recovering');
        this.plans.set(`rest ${came}`, { came, seen: this.lastSeen });
        return planNamed(`rest ${came}`);
      },
    } as unknown as Machine;
  }
}

type Act = keyof Trial['acts'];

test('in any order of events a stop wins, no stale or withdrawn plan starts, and work can go on after', async () => {
  const often = { endOldest: 14, send: 5, start: 5, stand: 3, recover: 4, withdraw: 2 };
  const acts = Object.keys(new Trial(false).acts).flatMap((act) => Array<Act>(often[act] ?? 1).fill(act as Act));
  const steps = fc.array(fc.tuple(fc.constantFrom(...acts), fc.oneof(fc.constant(50), fc.nat(8))), {
    maxLength: 80,
    size: 'max',
  });
  const started: string[] = [];
  await fc.assert(
    fc.asyncProperty(fc.boolean(), fc.boolean(), steps, async (isAuto, hasRun, script) => {
      const trial = new Trial(isAuto);
      // Only a cycle leaves something for a recovery to offer.
      if (hasRun) await trial.playAll('send', 'endOldest', 'endOldest', 'start', 'endOldest');
      for (const [act, ticks] of script) await trial.play(act, ticks);
      started.push(...trial.started.slice(Number(hasRun)));
      for (const act of ['giveUp', 'stop', 'stand', 'recover', 'send'] as const) {
        await trial.play(act);
        await trial.settle();
      }
      const before = trial.started.length;
      await trial.play('start');
      expect([trial.breaches, trial.started.length - before]).toEqual([[], 1]);
    }),
    { seed: 11, numRuns: 3000 * Number(process.env.PROPERTY_SCALE ?? 1) },
  );
  for (const kind of ['plan', 'rest']) expect(started.filter((id) => id.startsWith(kind)).length).toBeGreaterThan(100);
});

test('a plan that is withdrawn during homing does not start after it', async () => {
  const trial = new Trial(false);
  await trial.playAll('send', 'endOldest', 'endOldest', 'home', 'withdraw', 'endOldest');
  await expect(trial.dispatcher.start()).rejects.toThrow('dropped the waiting plan: bad cloud');
});

test("a withdrawal spares a recovery's remainder, but not the plan that is replacing it", async () => {
  const trial = new Trial(false);
  await trial.playAll('send', 'endOldest', 'endOldest', 'start', 'endOldest');
  await trial.playAll('recover', 'withdraw', 'endOldest', 'endOldest', 'withdraw');
  expect(trial.dispatcher.waiting.isRemainder).toBe(true);
  await trial.playAll('send', 'endOldest', 'withdraw', 'endOldest');
  await expect(trial.dispatcher.start()).rejects.toThrow('dropped the waiting plan: bad cloud');
});

test("a waiting plan has the verifier's time", async () => {
  const trial = new Trial(false);
  await trial.playAll('send', 'endOldest', 'endOldest');
  expect(trial.dispatcher.waiting.plan.cycle_time).toBe(7);
});
