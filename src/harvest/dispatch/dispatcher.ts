import { messageOf } from '../../model/errors.js';
import type { Objection } from '../base-watch.js';
import { notIdle, pickCountOf, type Claim, type Cycle, type DispatcherLinks, type Offer } from './api.js';
import { Freshness, type Dated } from './freshness.js';
import { BUSY_WITH, TRANSITIONS, type Effect, type Event, type State } from './states.js';

interface Arrival extends Dated {
  readonly bytes: Uint8Array;
  mayRunUnasked: boolean;
}

/** The plans that have not started, newest first. Each pushes out the one before it as it moves up. */
interface Plans {
  incoming?: Arrival;
  verifying?: Arrival;
  /** Verified, and loaded in the machine. */
  waiting?: Offer & Partial<Pick<Arrival, 'mayRunUnasked'>>;
}

/** Decides which plan the machine runs, and when. states.ts says what each event does in each state. */
export class Dispatcher {
  /** Under way, or else the last one. */
  cycle?: Cycle;
  cyclesFinished = 0;
  /** Why the last plan did not run. */
  notice = '';
  private state: State = 'free';
  private plans: Plans = {};
  private claim?: Claim;
  /** A fault while `starting` is only a controller that is not plugged in or homed yet, and suspends nothing. */
  private auto: 'starting' | 'allowed' | 'suspended' = 'starting';
  /** The base may have moved since the last cycle began, so that cycle's field is no guide to the way home. */
  private isFieldLost = false;
  private requests = new AbortController();
  private turn: Promise<unknown> = Promise.resolve();
  private isVerificationQueued = false;
  private readonly freshness: Freshness;

  private readonly effects: Record<Effect, (reason: string) => unknown> = {
    holdArms: (reason) => this.links.machine.stop(reason),
    suspendAuto: () => (this.auto = 'suspended'),
    outdatePoints: () => this.freshness.raise('the stop'),
    failGoal: (reason) => this.claim?.failed('stopped', reason),
    clearNotice: () => this.complain(''),
    dropPlans: (reason) => {
      if (reason && Object.values(this.plans).some(Boolean)) this.complain(`dropped the waiting plan: ${reason}`);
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

  constructor(private readonly links: DispatcherLinks) {
    this.freshness = new Freshness(links.clock);
    links.machine.on('pick', ({ index }) => this.cycle?.picked.push(index));
    links.machine.on('status', ({ state }) => {
      if (state === 'idle' && this.auto === 'starting') this.auto = 'allowed';
      if (state === 'fault' && this.auto === 'allowed') this.auto = 'suspended';
      this.queueVerification();
    });
  }

  get busyWith(): string | undefined {
    return BUSY_WITH[this.state];
  }

  get waiting(): Offer | undefined {
    return this.plans.waiting;
  }

  receive(seen: number, bytes: Uint8Array): void {
    if (!this.takes('planCame')) return;
    const dated = { seen, received: this.links.clock.steady() };
    const staleness = this.staleness(dated);
    if (staleness) return this.waiting?.isRemainder ? undefined : this.complain(`refused a plan: ${staleness}`);
    const mayRunUnasked = ['idle', 'connecting'].includes(this.links.machine.status().state);
    this.plans.incoming = { ...dated, bytes, mayRunUnasked };
    this.fire('planCame');
  }

  /** Starts the newest plan that has come. */
  start(): Promise<Cycle> {
    const { signal } = this.requests;
    return this.inTurn(async () => {
      if (this.takes('start')) await this.verifyIncoming();
      this.require('start');
      if (signal.aborted) throw new Error(this.notice || 'the start was called off');
      return this.begin();
    });
  }

  /** Has the first plan from points seen after now run, whatever `auto_execute` says. Returns a way to give up. */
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

  /** Forgets all plans, and starts no more unasked. */
  suspend(reason: string): void {
    this.fire('suspend', reason);
  }

  home(): Promise<void> {
    return this.during('home', () => this.links.machine.home());
  }

  /** Resolves with what is left to pick, which waits for `start`. */
  recover(): Promise<Offer | undefined> {
    const { machine, clock, replan } = this.links;
    const { signal } = this.requests;
    const unlessCalledOff = (): void => {
      if (signal.aborted) throw new Error('the recovery was called off');
    };
    return this.during('recover', async () => {
      await this.turn;
      unlessCalledOff();
      const plan = await machine.recover(replan, { isFieldLost: this.isFieldLost });
      this.freshness.raise('the recovery ended');
      [this.auto, this.plans, this.notice] = ['suspended', {}, ''];
      if (!plan) return undefined;
      const [contents] = await Promise.all([this.links.wrap(plan), machine.load(plan)]);
      unlessCalledOff();
      const rest = { ...contents, seen: clock.now(), received: clock.steady(), isRemainder: true };
      this.plans.waiting = rest;
      this.links.show(rest);
      return rest;
    });
  }

  /** Forgets every plan that has not started. */
  discard(reason: string): void {
    this.fire('discard', reason);
  }

  /** The planner could not use newer input, so what it planned before may no longer be true. */
  withdraw(problem: string): void {
    const { incoming, verifying, waiting } = this.plans;
    if (incoming || verifying || !waiting?.isRemainder) this.fire('withdraw', problem);
  }

  /** Holds the arms if they move, and resolves when they stand. */
  async loseBase({ text }: Objection): Promise<void> {
    this.isFieldLost = true;
    // A manual line moves an arm without the dispatcher.
    const isMoving = ['running', 'paused', 'homing', 'recovering'].includes(this.links.machine.status().state);
    await Promise.all(this.fire(isMoving ? 'stop' : 'baseLost', text));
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
    const objection = this.waiting && (this.staleness(this.waiting) ?? this.links.disagreement());
    if (!objection) return;
    this.plans.waiting = undefined;
    this.complain(`dropped the waiting plan: ${objection}`);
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
    return effects.map((effect) => this.effects[effect](reason));
  }

  private staleness(dated: Dated & { isRemainder?: boolean }): string | undefined {
    const expiry = this.freshness.expired(dated, this.links.parameters().max_plan_age);
    const base = this.links.baseObjection?.()?.text;
    return base ?? expiry ?? (dated.isRemainder ? undefined : this.freshness.outdated(dated));
  }

  /** The machine holds one plan, so loading and starting take turns. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => {});
    return result;
  }

  private async during<T>(request: 'home' | 'recover', work: () => Promise<T>): Promise<T> {
    this.require(request);
    // Silent odometry must not keep the tools among the plants for good.
    const base = this.links.baseObjection?.();
    if (base?.kind === 'moving') throw new Error(base.text);
    this.fire(request);
    try {
      return await work();
    } finally {
      this.fire('workEnded');
      this.links.changed();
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
    const { plans, links } = this;
    const arrival = plans.incoming;
    if (!arrival || !this.takes('verify') || links.machine.status().state !== 'idle') return undefined;
    plans.incoming = undefined;
    const staleness = this.staleness(arrival);
    if (staleness) return void this.complain(`refused a plan: ${staleness}`);
    plans.verifying = arrival;
    const isDropped = (): boolean => this.plans.verifying !== arrival;
    try {
      const { id, plan, bytes } = await links.read(arrival.bytes);
      if (isDropped()) return undefined;
      if (this.freshness.isUsed(id)) return void this.complain('refused a plan: it has already been run');
      if (!id) throw new Error('it has no id');
      const { cycleTime, warnings } = await links.machine.load(plan);
      if (isDropped()) return undefined;
      for (const warning of warnings) links.warn(warning);
      // The time of its G-code, whatever the message states.
      plans.waiting = { ...arrival, id, bytes, plan: { ...plan, cycle_time: +cycleTime.toFixed(3) } };
      this.complain('');
    } catch (error) {
      if (isDropped()) return undefined;
      // Its sender has seen something newer than the plan before it, so that one must not run instead.
      plans.waiting = undefined;
      this.complain(`refused a plan: ${messageOf(error)}`);
      if (this.takes('goalEnded')) {
        this.fire('goalEnded');
        this.claim?.failed('no plan', this.notice);
      }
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
    if (!waiting || !this.links.parameters().auto_execute || pickCountOf(waiting.plan) === 0) return;
    if (this.auto !== 'suspended' && waiting.mayRunUnasked) this.tryToBegin();
    else this.complain('a plan waits for bridge/start: nothing starts by itself after a stop or a fault');
  }

  private tryToBegin(claim?: Claim): void {
    try {
      const cycle = this.begin();
      claim?.started(cycle);
    } catch (error) {
      this.complain(`did not start: ${messageOf(error)}`);
      claim?.failed(this.waiting ? 'not ready' : 'no plan', messageOf(error));
    }
  }

  private begin(): Cycle {
    const { machine } = this.links;
    const status = machine.status();
    if (status.state !== 'idle') throw new Error(notIdle(status));
    this.review();
    const [offer, cause] = [this.waiting, this.links.baseObjection?.()?.text ?? this.notice];
    if (!offer) throw new Error(`no plan is waiting${cause && ` (${cause})`}`);

    const toolless = pickCountOf(offer.plan) > 0 && this.links.toolObjection?.();
    if (toolless) throw new Error(toolless);

    const picked: number[] = [];
    const done = machine.start().then((result) => {
      picked.splice(0, Infinity, ...result.picked);
      if (result.outcome === 'finished') this.cyclesFinished++;
      else this.auto = 'suspended';
      this.freshness.raise('the last cycle ended');
      this.fire('workEnded');
      this.links.changed();
      return result;
    });
    this.fire('start');
    this.freshness.use(offer.id);
    this.cycle = { ...offer, picked, done };
    [this.plans, this.auto, this.isFieldLost] = [{}, 'allowed', false];
    this.complain('');
    this.links.show(offer);
    this.links.began?.(this.cycle);
    return this.cycle;
  }

  private complain(notice: string): void {
    if (notice) this.links.warn(notice);
    this.notice = notice;
    this.links.changed();
  }
}
