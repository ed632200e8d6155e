import type { CycleResult, Machine, MachineStatus, Replan } from '../../control/api.js';
import type { Objection } from '../../harvest/base-watch.js';
import { messageOf } from '../../model/errors.js';
import { picksOf, PLAN_FORMAT, type Plan } from '../../model/plan.js';
import type { Parameters } from '../../parameters/index.js';
import type { Clock } from '../time.js';
import { Freshness, type Dated } from './freshness.js';

/** A plan with the bytes of its message. */
export interface Contents {
  readonly id: string;
  readonly plan: Plan;
  readonly bytes: Uint8Array;
}

export interface Offer extends Contents, Dated {
  /** What a recovery left to pick. It is made here, so only its age can make it stale. */
  readonly isRemainder?: boolean;
}

export interface Cycle extends Offer {
  readonly picked: number[];
  readonly done: Promise<CycleResult>;
}

/** A harvest goal that waits for its plan. */
export interface Claim {
  /** Says that the plan is not wanted after all, which ends the claim. */
  declines?(plan: Plan): boolean;
  started(cycle: Cycle): void;
  failed(cause: 'no plan' | 'not ready' | 'stopped', message: string): void;
}

export interface DispatcherLinks {
  readonly machine: Machine;
  readonly clock: Clock;
  parameters(): Parameters;
  read(bytes: Uint8Array): Promise<Contents>;
  /** Gives a plan of our own an id and a message. */
  wrap(plan: Plan): Promise<Contents>;
  readonly replan: Replan;
  /** How the planner's robot differs from ours, if it does. */
  disagreement(): string | undefined;
  /** Why the base lets no arm work now, if it does not. */
  baseObjection?(): Objection | undefined;
  /** Why the tools cannot pick now, if they cannot. */
  toolObjection?(): string | undefined;
  began?(cycle: Cycle): void;
  /** This plan has started, or is offered after a recovery. */
  show(offer: Offer): void;
  changed(): void;
  warn(text: string): void;
}

export const pickCountOf = (plan: Plan): number => plan.arms.flatMap(picksOf).length;

export const notIdle = ({ state, message }: MachineStatus): string =>
  `the bridge is not idle, its state is ${state}${message && `: ${message}`}`;

/** Decides which plan the machine runs, and when. */
export class Dispatcher {
  /** Verified, and loaded in the machine. */
  waiting?: Offer;
  /** Under way, or else the last one. */
  cycle?: Cycle;
  cyclesFinished = 0;
  /** Why the last plan did not run. */
  notice = '';
  private readonly freshness: Freshness;
  private incoming?: Dated & { bytes: Uint8Array; mayRunUnasked: boolean };
  private claim?: Claim;
  private activity?: 'a cycle' | 'homing' | 'a recovery';
  /** Nothing moves by itself after a stop or a fault, until somebody starts a cycle. */
  private isAutoSuspended = false;
  private hasBeenIdle = false;
  /** The base may have moved since the last cycle began, so that cycle's field is no guide to the way home. */
  private isFieldLost = false;
  /** Counts the events that void whatever is being read or verified. */
  private epoch = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private isLoadQueued = false;

  constructor(private readonly links: DispatcherLinks) {
    this.freshness = new Freshness(links.clock);
    links.machine.on('pick', ({ index }) => this.cycle?.picked.push(index));
    links.machine.on('status', ({ state }) => {
      this.hasBeenIdle ||= state === 'idle';
      if (state === 'fault' && this.hasBeenIdle) this.isAutoSuspended = true;
      this.queueLoad();
    });
  }

  get busyWith(): string | undefined {
    return this.activity ?? (this.claim && 'a harvest goal');
  }

  receive(seen: number, bytes: Uint8Array): void {
    if (this.activity === 'a cycle') return;
    const dated = { seen, received: this.links.clock.steady() };
    const staleness = this.staleness(dated);
    if (staleness) return this.waiting?.isRemainder ? undefined : this.complain(`refused a plan: ${staleness}`);
    const mayRunUnasked = !this.activity && ['idle', 'connecting'].includes(this.links.machine.status().state);
    this.incoming = { ...dated, bytes, mayRunUnasked };
    this.queueLoad();
  }

  /** Starts the newest plan that has come. */
  start(): Promise<Cycle> {
    const epoch = this.epoch;
    return this.inTurn(async () => {
      if (!this.busyWith) await this.loadIncoming();
      if (this.busyWith) throw new Error(`${this.busyWith} is under way`);
      if (epoch !== this.epoch) throw new Error(this.notice || 'the start was called off');
      return this.begin();
    });
  }

  /** Has the first plan from points seen after now run, whatever `auto_execute` says. Returns a way to give up. */
  claimNextPlan(claim: Claim): () => void {
    this.discard('');
    this.freshness.raise('the harvest goal', false);
    this.claim = claim;
    return () => void (this.claim === claim && (this.claim = undefined));
  }

  stop(reason: string): Promise<void> {
    const standing = this.links.machine.stop(reason);
    this.suspend(reason);
    return standing;
  }

  /** Forgets all plans, and starts no more unasked. */
  suspend(reason: string): void {
    this.isAutoSuspended = true;
    this.freshness.raise('the stop');
    this.takeClaim()?.failed('stopped', reason);
    this.discard(this.waiting || this.incoming ? `dropped the waiting plan: ${reason}` : '');
  }

  home(): Promise<void> {
    return this.during('homing', () => this.links.machine.home());
  }

  /** Resolves with what is left to pick, which waits for `start`. */
  recover(): Promise<Offer | undefined> {
    return this.during('a recovery', async () => {
      const { machine, clock } = this.links;
      const epoch = this.epoch;
      await this.queue;
      if (epoch !== this.epoch) throw new Error('the recovery was called off');
      if (this.isFieldLost) await this.forgetField();
      if (epoch !== this.epoch) throw new Error('the recovery was called off');
      const plan = await machine.recover(this.links.replan);
      this.isAutoSuspended = true;
      this.freshness.raise('the recovery ended');
      [this.incoming, this.waiting, this.notice] = [undefined, undefined, ''];
      if (!plan) return undefined;
      const [contents] = await Promise.all([this.links.wrap(plan), machine.load(plan)]);
      if (epoch !== this.epoch) throw new Error('the recovery was called off');
      this.waiting = { ...contents, seen: clock.now(), received: clock.steady(), isRemainder: true };
      this.links.show(this.waiting);
      return this.waiting;
    });
  }

  /** Forgets every plan that has not started. */
  discard(notice: string): void {
    this.epoch++;
    this.waiting = this.incoming = undefined;
    this.complain(notice);
  }

  /** The planner could not use newer input, so what it planned before may no longer be true. */
  withdraw(problem: string): void {
    if (this.activity || this.waiting?.isRemainder) return;
    this.discard(this.waiting || this.incoming ? `dropped the waiting plan: ${problem}` : this.notice);
  }

  /** Holds the arms if they move. A goal that waits for its plan goes on waiting, for points seen once the base stands. */
  loseBase({ text }: Objection): Promise<void> | undefined {
    this.isFieldLost = true;
    const { state } = this.links.machine.status();
    if (this.activity || ['running', 'paused', 'homing', 'recovering'].includes(state)) return this.stop(text);
    this.discard(this.waiting || this.incoming ? `dropped the waiting plan: ${text}` : this.notice);
    return undefined;
  }

  regainBase(stillSince: number): void {
    this.freshness.raiseTo(stillSince, 'the base came to stand');
  }

  /** Stamps from before a jump of the clock cannot be compared with those after it. */
  restartTime(): void {
    this.freshness.raise('the clock jumped back', false);
    this.discard(this.waiting ? 'dropped the waiting plan: the clock jumped back' : '');
  }

  /** Drops the waiting plan if it may no longer run. Call it as time passes. */
  review(): void {
    const objection = this.waiting && (this.staleness(this.waiting) ?? this.links.disagreement());
    if (!objection) return;
    this.waiting = undefined;
    this.complain(`dropped the waiting plan: ${objection}`);
  }

  private staleness(dated: Dated & { isRemainder?: boolean }): string | undefined {
    const expiry = this.freshness.expired(dated, this.links.parameters().max_plan_age);
    const base = this.links.baseObjection?.()?.text;
    return base ?? expiry ?? (dated.isRemainder ? undefined : this.freshness.outdated(dated));
  }

  /** With a cycle that has no field and no picks, a recovery goes home at the top of the reach, and leaves nothing to pick. */
  private async forgetField(): Promise<void> {
    const { arms, frame_id } = this.links.parameters();
    const empty: Plan = {
      format: PLAN_FORMAT,
      frame_id,
      cycle_time: 0,
      arms: arms.map((name) => ({ name, steps: [] })),
      skipped: [],
    };
    await this.links.machine.restore?.(empty, { picked: [], interrupted: [] });
  }

  /** The machine holds one plan, so loading and starting take turns. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => {});
    return result;
  }

  private async during<T>(activity: 'homing' | 'a recovery', work: () => Promise<T>): Promise<T> {
    if (this.busyWith) throw new Error(`${this.busyWith} is under way`);
    // Silent odometry must not keep the tools among the plants for good.
    const base = this.links.baseObjection?.();
    if (base?.kind === 'moving') throw new Error(base.text);
    this.activity = activity;
    if (this.incoming) this.incoming.mayRunUnasked = false;
    try {
      return await work();
    } finally {
      this.activity = undefined;
      this.links.changed();
      this.queueLoad();
    }
  }

  private queueLoad(): void {
    if (this.isLoadQueued || !this.incoming) return;
    this.isLoadQueued = true;
    void this.inTurn(async () => {
      this.isLoadQueued = false;
      const mayRunUnasked = this.incoming?.mayRunUnasked ?? false;
      const offer = await this.loadIncoming();
      if (offer && offer === this.waiting && !this.activity) this.runIfWanted(offer, mayRunUnasked);
    });
  }

  private async loadIncoming(): Promise<Offer | undefined> {
    const { incoming, epoch, links } = this;
    if (!incoming || this.activity || links.machine.status().state !== 'idle') return undefined;
    this.incoming = undefined;
    const staleness = this.staleness(incoming);
    if (staleness) return void this.complain(`refused a plan: ${staleness}`);
    try {
      const contents = await links.read(incoming.bytes);
      if (epoch !== this.epoch) return undefined;
      if (this.freshness.isUsed(contents.id)) return void this.complain('refused a plan: it has already been run');
      if (!contents.id) throw new Error('it has no id');
      await links.machine.load(contents.plan);
      if (epoch !== this.epoch) return undefined;
      this.waiting = { ...contents, seen: incoming.seen, received: incoming.received };
      this.complain('');
    } catch (error) {
      if (epoch !== this.epoch) return undefined;
      // Its sender has seen something newer than the plan before it, so that one must not run instead.
      this.waiting = undefined;
      this.complain(`refused a plan: ${messageOf(error)}`);
      this.takeClaim()?.failed('no plan', this.notice);
    }
    return this.waiting;
  }

  private runIfWanted({ plan }: Offer, mayRunUnasked: boolean): void {
    const claim = this.takeClaim();
    if (claim?.declines?.(plan)) return this.discard('');
    if (!claim && !(this.links.parameters().auto_execute && pickCountOf(plan) > 0)) return;
    if (!claim && (this.isAutoSuspended || !mayRunUnasked))
      return this.complain('a plan waits for bridge/start: nothing starts by itself after a stop or a fault');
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
      else this.isAutoSuspended = true;
      this.freshness.raise('the last cycle ended');
      this.activity = undefined;
      this.links.changed();
      return result;
    });
    this.freshness.use(offer.id);
    this.cycle = { ...offer, picked, done };
    [this.activity, this.isAutoSuspended, this.isFieldLost] = ['a cycle', false, false];
    this.waiting = this.incoming = undefined;
    this.complain('');
    this.links.show(offer);
    this.links.began?.(this.cycle);
    return this.cycle;
  }

  private takeClaim(): Claim | undefined {
    const { claim } = this;
    this.claim = undefined;
    return claim;
  }

  private complain(notice: string): void {
    if (notice) this.links.warn(notice);
    this.notice = notice;
    this.links.changed();
  }
}
