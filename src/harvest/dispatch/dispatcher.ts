import type { HomingOptions } from '../../control/api.js';
import { messageOf } from '../../model/errors.js';
import type { Objection } from '../base-watch.js';
import { HarvestError } from '../errors.js';
import {
  notIdle,
  pickCountOf,
  type Claim,
  type PlanContents,
  type DispatcherDependencies,
  type Notice,
  type Offer,
  type StartedPlan,
} from './api.js';
import { Freshness, type Dated } from './freshness.js';
import {
  AUTO_TRANSITIONS,
  BEARINGS_TRANSITIONS,
  BUSY_WITH,
  TRANSITIONS,
  type Auto,
  type Bearings,
  type Effect,
  type Event,
  type State,
} from './states.js';

interface Incoming extends Dated {
  open(): Promise<PlanContents>;
  mayRunUnasked: boolean;
}

/** The plans that have not started, newest first. A plan that reaches a stage replaces the older plan there. */
interface Plans {
  incoming?: Incoming;
  verifying?: Incoming;
  /** Verified, and loaded in the machine. */
  waiting?: Offer & Partial<Pick<Incoming, 'mayRunUnasked'>>;
}

/** The events that make earlier points stale, each with its wording in a refusal. */
const OUTDATED_BY: Partial<Record<Event, string>> = {
  cycleEnded: 'the last cycle ended',
  recovered: 'the recovery ended',
};

/** Decides which plan the machine runs, and when. states.ts says what each event does in each state. */
export class Dispatcher {
  /** The running cycle, or else the last one. */
  cycle?: StartedPlan;
  cyclesFinished = 0;
  notice?: Notice;
  private state: State = 'free';
  private auto: Auto = 'starting';
  private bearings: Bearings = 'known';
  private plans: Plans = {};
  private claim?: Claim;
  private recoveries = 0;
  private requests = new AbortController();
  private turn: Promise<unknown> = Promise.resolve();
  private isVerificationQueued = false;
  private readonly freshness: Freshness;

  private readonly effects: Record<Effect, (reason: string, event: Event) => unknown> = {
    holdArms: (reason) => this.dependencies.machine.stop(reason),
    outdatePoints: (_, event) => this.freshness.raise(OUTDATED_BY[event] ?? 'the stop'),
    failGoal: (reason) => this.claim?.failed(new HarvestError('stopped', reason)),
    clearNotice: () => this.complain(''),
    dropPlans: (reason) => {
      if (reason && Object.values(this.plans).some(Boolean)) this.complain(`dropped the waiting plan: ${reason}`, true);
      this.plans = {};
    },
    callOffRequests: () => {
      this.requests.abort();
      this.requests = new AbortController();
    },
    forbidUnasked: () => {
      for (const arrival of [this.plans.incoming, this.plans.verifying]) if (arrival) arrival.mayRunUnasked = false;
    },
    verifyNext: () => this.queueVerification(),
    runForGoal: () => this.runForGoal(this.claim as Claim),
    runUnasked: () => this.runUnasked(),
  };

  constructor(private readonly dependencies: DispatcherDependencies) {
    this.freshness = new Freshness(dependencies.clock);
    dependencies.machine.on('pick', ({ index }) => this.cycle?.picked.push(index));
    dependencies.machine.on('status', ({ state }) => {
      if (state === 'idle' || state === 'fault') this.fire(state === 'idle' ? 'machineIdle' : 'machineFault');
      this.queueVerification();
    });
  }

  get busyWith(): string | undefined {
    return BUSY_WITH[this.state];
  }

  /** Points that were seen before this time are stale. */
  get freshSince(): number {
    return this.freshness.since;
  }

  get waiting(): Offer | undefined {
    return this.plans.waiting;
  }

  /** Whether a plan has come, and is not yet known to be sound. */
  get isVerifying(): boolean {
    return Boolean(this.plans.incoming ?? this.plans.verifying);
  }

  /** Takes a plan whose points are stamped `seen`. `open` is called only if the plan is still fresh at verification. */
  receive(seen: number, open: () => Promise<PlanContents>): void {
    if (!this.takes('planCame')) return;
    const dated = { seen, received: this.dependencies.clock.steady() };
    const staleness = this.staleness(dated);
    if (staleness) return this.waiting?.isRemainder ? undefined : this.refuse(staleness);
    const mayRunUnasked = ['idle', 'connecting'].includes(this.dependencies.machine.status().state);
    this.plans.incoming = { ...dated, open, mayRunUnasked };
    this.fire('planCame');
  }

  /** Why a request would be refused now, if it would. A plan that is still being verified counts as sound. */
  refusal(request: 'start' | 'home' | 'recover'): string | undefined {
    if (!this.takes(request)) return `${this.busyWith} is under way`;
    const base = this.dependencies.baseObjection?.();
    // Allow recovery without odometry: otherwise a dead base would leave the tools stuck in the crop.
    if (request !== 'start') return base?.kind === 'moving' ? base.text : undefined;
    const status = this.dependencies.machine.status();
    if (status.state !== 'idle') return notIdle(status);
    const { waiting } = this.plans;
    const cause = base?.text ?? this.notice?.text;
    if (!waiting && !this.isVerifying) return `no plan is waiting${cause ? ` (${cause})` : ''}`;
    if (status.message) return `cannot start: ${status.message}`;
    return waiting && pickCountOf(waiting.plan) === 0 ? undefined : this.dependencies.pickObjection?.();
  }

  /** Starts the newest plan that has come. */
  start(): Promise<StartedPlan> {
    const { signal } = this.requests;
    return this.inTurn(async () => {
      if (this.takes('start')) await this.verifyIncoming();
      this.require('start');
      if (signal.aborted) throw new Error(this.notice?.text ?? 'the start was called off');
      return this.begin();
    });
  }

  /** Runs the first plan from points seen after now, whatever `auto_execute` says. Returns a cancel function. */
  claimNextPlan(claim: Claim): () => void {
    this.require('goal');
    this.freshness.raise('the harvest goal', false);
    this.claim = claim;
    this.fire('goal');
    return () => void (this.claim === claim && this.fire('goalEnded'));
  }

  /** Resolves when the arms stand. */
  async stop(reason: string): Promise<void> {
    await Promise.all(this.fire('stop', reason));
  }

  /** Drops all plans, and suspends `auto_execute` until somebody starts a cycle. */
  suspend(reason: string): void {
    this.fire('suspend', reason);
  }

  home(options?: HomingOptions): Promise<void> {
    return this.during('home', () => this.dependencies.machine.home(options));
  }

  /** Resolves with a plan for the flowers left, which waits for `start`. There is none if the points are too old. */
  recover(): Promise<Offer | undefined> {
    const { machine, replan } = this.dependencies;
    const { signal } = this.requests;
    const unlessCalledOff = (): void => {
      if (signal.aborted) throw new Error('the recovery was called off');
    };
    return this.during('recover', async () => {
      await this.turn;
      unlessCalledOff();
      const plan = await machine.recover(replan, { isFieldLost: this.bearings === 'lost' });
      this.fire('recovered');
      if (!plan || !this.cycle) return undefined;
      const { id, seen, received } = this.cycle;
      const rest = { id: `${id}-rest-${++this.recoveries}`, plan, seen, received, isRemainder: true };
      await machine.load(plan);
      unlessCalledOff();
      const expiry = this.freshness.expired(rest, this.dependencies.parameters().max_plan_age);
      if (expiry) return void this.complain(`what is left needs fresh points, as ${expiry}`, true);
      this.plans.waiting = rest;
      this.dependencies.show(rest);
      return rest;
    });
  }

  /** Forgets every plan that has not started. */
  discard(reason: string): void {
    this.fire('discard', reason);
  }

  /** Drops the plans that have not started: the planner could not use newer input, so they may be out of date. */
  withdraw(problem: string): void {
    if (this.isVerifying || !this.waiting?.isRemainder) this.fire('withdraw', problem);
  }

  /** For a newer look that gave no usable plan: drops the older waiting plan, and fails a waiting goal. */
  refuseNewest(text: string): void {
    this.plans.waiting = undefined;
    this.complain(text);
    if (!this.takes('goalEnded')) return;
    this.fire('goalEnded');
    this.claim?.failed(new HarvestError('no plan', text));
  }

  /** Holds the arms if they move, and resolves when they stand. */
  async loseBase({ text }: Objection): Promise<void> {
    this.fire('fieldLost');
    // Ask the machine too: a manual G-code line moves an arm without going through the dispatcher.
    const isMoving = ['running', 'paused', 'homing', 'recovering'].includes(this.dependencies.machine.status().state);
    await Promise.all(this.fire(isMoving || !this.takes('baseLost') ? 'stop' : 'baseLost', text));
  }

  regainBase(stillSince: number): void {
    this.freshness.raiseTo(stillSince, 'the base came to stand');
  }

  /** Stamps from before a jump of the clock cannot be compared with those after it. */
  restartTime(): void {
    this.freshness.raise('the clock jumped back', false);
    this.discard('the clock jumped back');
  }

  /** Drops the waiting plan if it may no longer run. Call it as time passes. */
  review(): void {
    const objection = this.waiting && (this.staleness(this.waiting)?.text ?? this.dependencies.disagreement());
    if (!objection) return;
    this.plans.waiting = undefined;
    this.complain(`dropped the waiting plan: ${objection}`, true);
  }

  private takes(event: Event): boolean {
    return event in TRANSITIONS[this.state];
  }

  private require(request: Event): void {
    if (!this.takes(request)) throw new Error(`${this.busyWith} is under way`);
  }

  /** The only place where the state changes. Gives what the effects return, for a caller that waits for them. */
  private fire(event: Event, reason = ''): unknown[] {
    const [next, ...effects] = TRANSITIONS[this.state][event] ?? [this.state];
    this.state = next;
    this.auto = AUTO_TRANSITIONS[this.auto][event] ?? this.auto;
    this.bearings = BEARINGS_TRANSITIONS[this.bearings][event] ?? this.bearings;
    return effects.map((effect) => this.effects[effect](reason, event));
  }

  private staleness(dated: Dated & { isRemainder?: boolean }): Notice | undefined {
    const expiry = this.freshness.expired(dated, this.dependencies.parameters().max_plan_age);
    const base = this.dependencies.baseObjection?.()?.text;
    const text = base ?? expiry ?? (dated.isRemainder ? undefined : this.freshness.outdated(dated));
    return text === undefined ? undefined : { text, isRoutine: text !== expiry };
  }

  /** The machine holds one plan, so loading and starting take turns. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => {});
    return result;
  }

  private async during<T>(request: 'home' | 'recover', work: () => Promise<T>): Promise<T> {
    const refusal = this.refusal(request);
    if (refusal) throw new Error(refusal);
    this.fire(request);
    try {
      return await work();
    } finally {
      this.fire('workEnded');
      this.dependencies.changed();
    }
  }

  private queueVerification(): void {
    if (this.isVerificationQueued || !this.plans.incoming) return;
    this.isVerificationQueued = true;
    void this.inTurn(async () => {
      this.isVerificationQueued = false;
      const offer = await this.verifyIncoming();
      if (offer && offer === this.waiting) this.fire('planVerified');
    });
  }

  private async verifyIncoming(): Promise<Offer | undefined> {
    const { plans, dependencies } = this;
    const arrival = plans.incoming;
    if (!arrival || !this.takes('verify') || dependencies.machine.status().state !== 'idle') return undefined;
    plans.incoming = undefined;
    const staleness = this.staleness(arrival);
    if (staleness) return void this.refuse(staleness);
    plans.verifying = arrival;
    const isDropped = (): boolean => this.plans.verifying !== arrival;
    try {
      const { id, plan, bytes } = await arrival.open();
      if (isDropped()) return undefined;
      if (this.freshness.isUsed(id)) return void this.complain('refused a plan: it has already been run');
      if (!id) throw new Error('it has no id');
      const { cycleTime, warnings } = await dependencies.machine.load(plan);
      if (isDropped()) return undefined;
      for (const warning of warnings) dependencies.log('warn', warning);
      const { seen, received, mayRunUnasked } = arrival;
      // Use the cycle time computed from the G-code, not the one that the message states.
      plans.waiting = {
        seen,
        received,
        mayRunUnasked,
        id,
        bytes,
        plan: { ...plan, cycle_time: +cycleTime.toFixed(3) },
      };
      this.complain('');
    } catch (error) {
      if (isDropped()) return undefined;
      this.refuseNewest(`refused a plan: ${messageOf(error)}`);
    } finally {
      plans.verifying = undefined;
    }
    return plans.waiting;
  }

  private runForGoal(claim: Claim): void {
    if (claim.declines?.((this.waiting as Offer).plan)) this.discard('');
    else this.tryToBegin(claim);
  }

  private runUnasked(): void {
    const { waiting } = this.plans;
    if (!waiting || !this.dependencies.parameters().auto_execute || pickCountOf(waiting.plan) === 0) return;
    if (this.auto !== 'suspended' && waiting.mayRunUnasked) this.tryToBegin();
    else this.complain('a plan waits for bridge/start: nothing starts by itself after a stop or a fault');
  }

  private tryToBegin(claim?: Claim): void {
    try {
      const cycle = this.begin();
      claim?.started(cycle);
    } catch (error) {
      this.complain(`did not start: ${messageOf(error)}`);
      claim?.failed(new HarvestError(this.waiting ? 'not ready' : 'no plan', messageOf(error)));
    }
  }

  private begin(): StartedPlan {
    const { machine, cycleOptions } = this.dependencies;
    this.review();
    const [offer, refusal] = [this.waiting, this.refusal('start')];
    if (!offer || refusal)
      throw new Error(refusal ?? `no plan is waiting${this.notice ? ` (${this.notice.text})` : ''}`);

    const picked: number[] = [];
    const done = machine.start(cycleOptions).then((result) => {
      picked.splice(0, Infinity, ...result.picked);
      if (result.outcome === 'finished') this.cyclesFinished++;
      else this.fire('cycleCutShort');
      this.fire('cycleEnded');
      this.dependencies.changed();
      return result;
    });
    this.fire('start');
    this.freshness.use(offer.id);
    this.cycle = { ...offer, picked, done };
    this.dependencies.show(offer);
    this.dependencies.began?.(this.cycle);
    return this.cycle;
  }

  private refuse({ text, isRoutine }: Notice): void {
    this.complain(`refused a plan: ${text}`, isRoutine);
  }

  private complain(text: string, isRoutine = false): void {
    if (text) this.dependencies.log(isRoutine ? 'info' : 'warn', text);
    this.notice = text ? { text, isRoutine } : undefined;
    this.dependencies.changed();
  }
}
