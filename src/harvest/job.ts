import { EventEmitter, once } from 'node:events';
import type { HomingOptions, MachineEvents } from '../control/api.js';
import type { LoggedRecord } from '../control/log/reader.js';
import type { HarvestRecord } from '../control/log/writer.js';
import type { Box, Point } from '../model/geometry.js';
import type { Plan } from '../model/plan.js';
import { showSeconds } from '../model/time.js';
import type { Parameters } from '../parameters/index.js';
import { BaseInterlock, mayDrive } from './base-interlock.js';
import type { Briefing } from './briefing.js';
import { firstCause } from './cause.js';
import { notIdle, pickCountOf, type PlanContents, type Offer, type StartedPlan } from './dispatch/api.js';
import { Dispatcher } from './dispatch/dispatcher.js';
import { HarvestError } from './errors.js';
import { FlowerTracker } from './flower-tracker.js';
import type {
  Cause,
  JobDependencies,
  JobEvents,
  JobRequest,
  JobStatus,
  RowBase,
  RowResult,
  StationResult,
} from './job-api.js';
import { nextDrive, rowLeft } from './next-drive.js';
import { Safeguards } from './safeguards.js';
import { StationAccount } from './station-account.js';

/** In seconds, between checks that the waiting plan may still run. */
const REVIEW_PERIOD = 0.25;
const MAX_TIMEOUT = 86400;
const ROW_UNDER_WAY = 'a row is under way';

/** One station, from its first look to its report. */
interface Station {
  readonly account: StationAccount;
  /** The seconds that each look may take. Unset if the cycle came from `start` or `auto_execute`, with no look. */
  readonly timeout?: number;
  step?: JobStatus['step'];
  /** Settles when this pass's cycle starts, or with nothing if its plan is not worth running. */
  next?: Promise<StartedPlan | undefined>;
  passes: number;
  seconds: number;
  planId: string;
}

/** Gives the step that follows, or nothing when the station is done. It throws a HarvestError to cut that short. */
type StationStep = (station: Station) => Promise<StationStep | undefined>;

/**
 * Decides all that happens at a station and along a row:
 *
 *     wait for the base -> look, choose flowers and plan -> pick -> review -> look again, or advise the drive
 *
 * An adapter feeds it odometry and plans, passes on requests, and listens to its events.
 */
export class HarvestJob extends EventEmitter<JobEvents> {
  readonly base: BaseInterlock;
  /** The part of the robot frame in which the cameras would see a flower, if that is known. */
  coverage?: Box;
  private readonly dispatcher: Dispatcher;
  private readonly flowers: FlowerTracker;
  private readonly safeguards: Safeguards;
  private station?: Station;
  private lastBriefing = '';
  /** Set while a row is under way, with why it must end, if it must. */
  private row?: { stopped?: string };
  private lastRow?: RowResult;

  constructor(private readonly dependencies: JobDependencies) {
    super();
    const { clock, machine, parameters, planner, mountIn } = dependencies;
    this.safeguards = new Safeguards(parameters, clock);
    this.base = new BaseInterlock(parameters, clock, mountIn);
    this.flowers = new FlowerTracker(dependencies, this.base);
    this.dispatcher = new Dispatcher({
      machine,
      clock,
      parameters,
      cycleOptions: { mayRetry: (index) => this.flowers.mayRetry(index), annotate: (index) => this.annotate(index) },
      replan: (plan, picked) => dependencies.plan(this.flowers.choose(plan.field ?? { points: [] }), picked),
      disagreement: () => planner?.disagreement(parameters()),
      baseObjection: () => this.base.objection(),
      pickObjection: () => this.safeguards.cameraProblem ?? dependencies.toolObjection?.(),
      began: (cycle) => this.follow(cycle),
      show: (offer) => this.emit('plan', offer),
      changed: () => this.emit('changed'),
      log: (level, text) => this.emit('log', level, text),
    });
    machine.on('status', () => this.emit('changed'));
    machine.on('attempt', (attempt) => this.noteAttempt(attempt));
    this.base.on('lost', (objection) => {
      void this.dispatcher.loseBase(objection);
      this.brief();
    });
    this.base.on('stands', (since) => {
      this.dispatcher.regainBase(since);
      this.brief();
    });
    this.base.on('restarted', () =>
      this.emit('log', 'info', 'the odometry has started again at zero, so the flowers tried so far are forgotten'),
    );
    const review = (): void => {
      this.dispatcher.review();
      clock.after(REVIEW_PERIOD, review);
    };
    review();
  }

  /** Harvests station after station, until the row is covered or something needs a person. It can be called again. */
  async harvestRow(base: RowBase): Promise<RowResult> {
    if (this.row) return { isFinished: false, message: ROW_UNDER_WAY };
    try {
      return (this.lastRow = await this.workRow(base, (this.row = {})));
    } finally {
      this.row = undefined;
    }
  }

  /** One whole station. `timeout` is the seconds that each look may take; 0 takes harvest_timeout. */
  async harvestStation(timeout = 0): Promise<StationResult> {
    const error = this.stationRefusal();
    if (error) return { error, message: error.message };
    const seconds = timeout > 0 ? Math.min(timeout, MAX_TIMEOUT) : this.parameters.harvest_timeout;
    return this.work(this.open(seconds), this.waitForBase);
  }

  private async workRow(base: RowBase, row: { stopped?: string }): Promise<RowResult> {
    while (row.stopped === undefined) {
      const { error, report } = await this.harvestStation();
      if (error || !report) return { isFinished: false, message: error?.message ?? '' };
      const from = base.travelled();
      const left = rowLeft(base.length, from, this.parameters, this.coverage);
      if (left === 0) return { isFinished: true, message: 'the row is finished' };
      if (!this.mayDrive) return { isFinished: false, message: this.status().message };
      await base.drive(Math.min(report.nextDrive, left));
      if (!(base.travelled() > from)) return { isFinished: false, message: 'the base did not drive on' };
    }
    return { isFinished: false, message: row.stopped };
  }

  // The steps of a station.

  private readonly waitForBase: StationStep = async (station) => {
    station.next = this.claimPlan(station);
    this.enter(station, 'waiting for the base');
    if (!this.base.objection()) return this.look;
    const waiting = new AbortController();
    await Promise.race([station.next, once(this.base, 'stands', waiting)]).finally(() => waiting.abort());
    return this.look;
  };

  private readonly look: StationStep = async (station) => {
    this.enter(station, 'looking');
    this.emit('look');
    return (await station.next) ? this.pick : undefined;
  };

  private readonly pick: StationStep = async (station) => {
    this.enter(station, 'picking');
    const { id, done } = (await station.next) as StartedPlan;
    const { outcome, message, seconds } = await done;
    [station.planId, station.seconds] = [id, station.seconds + seconds];
    if (outcome !== 'finished') throw new HarvestError(outcome, message);
    return this.review;
  };

  private readonly review: StationStep = async ({ timeout, passes, account }) => {
    const { 'harvest.passes': mostPasses, 'harvest.retry': retries } = this.parameters;
    // Retries have already covered the failures that the tools reported, so look again only for doubtful flowers.
    const looksAgain = timeout !== undefined && passes < mostPasses && (!retries || account.hasDoubts);
    return looksAgain ? this.waitForBase : undefined;
  };

  private adviseDrive({ account, passes, seconds, planId }: Station, error?: HarvestError): StationResult {
    // If a pass has already run, a later look that gives no plan does not fail the station.
    const isWhole = !error || (error.code === 'no plan' && passes > 0);
    const tally = account.tally();
    const { distance, rate } = nextDrive(tally, seconds, this.parameters, this.coverage);
    const advice = { nextDrive: isWhole ? distance : 0, flowersPerHour: rate };
    const report = { ...tally, harvested: account.harvested, passes, seconds, planId, ...advice };
    if (passes > 0) this.emit('station', report);
    if (!isWhole) return { error, message: error.message, report };
    return { message: error ? `pass ${passes + 1} was not made: ${error.message}` : '', report };
  }

  // Requests. One that is refused rejects with the reason that `refusal` gives.

  /** Why a request would be refused now, if it would. A stop never is. */
  refusal(request: JobRequest): string | undefined {
    const { dispatcher, dependencies } = this;
    if (request === 'harvest') return this.row ? ROW_UNDER_WAY : this.stationRefusal()?.message;
    if (request === 'start') return dispatcher.refusal(request);
    const busy = request === 'home' || request === 'recover' ? dispatcher.refusal(request) : undefined;
    return busy ?? dependencies.machine.refusal(request);
  }

  /** Starts the newest plan that has come, as a station of one pass. */
  start(): Promise<StartedPlan> {
    return this.dispatcher.start();
  }

  pause(): Promise<void> {
    return this.dependencies.machine.pause();
  }

  resume(): Promise<void> {
    return this.dependencies.machine.resume();
  }

  /** Holds the arms before it returns, and resolves when they stand. */
  stop(reason: string): Promise<void> {
    if (this.row) this.row.stopped ??= reason;
    return this.dispatcher.stop(reason);
  }

  /** Like `stop`, but does not reset the controllers if the arms are already at rest. */
  async cancel(reason: string): Promise<void> {
    const isAtRest = ['idle', 'connecting'].includes(this.state);
    if (!isAtRest) return this.stop(reason);
    if (this.row) this.row.stopped ??= reason;
    this.dispatcher.suspend(reason);
  }

  /** Homes the arms, and clears a camera drift alarm: the cause may have been an arm that lost its position. */
  async home(options?: HomingOptions): Promise<void> {
    await this.dispatcher.home(options);
    if (this.safeguards.cameraProblem) this.forgetDrift();
  }

  /** Brings the arms home. Resolves with what is left to pick, which waits for `start`. */
  recover(): Promise<Offer | undefined> {
    return this.dispatcher.recover();
  }

  // What adapters tell the job.

  /** Takes a plan whose points are stamped `seen`. If it picks a flower that is to be left alone, it is replanned. */
  offer(seen: number, open: () => Promise<PlanContents>): void {
    this.dependencies.planner?.notePlan();
    this.dispatcher.receive(seen, async () => {
      const contents = await open();
      const field = this.flowers.fieldInstead(contents.plan);
      if (!field) return contents;
      return { id: contents.id && `${contents.id}-screened`, plan: await this.dependencies.plan(field, []) };
    });
  }

  /** Takes where the camera saw an arm's tip at that time: in the robot frame, and uncorrected. */
  seeTip(arm: string, seen: Point, time: number): void {
    this.guard(() => this.safeguards.seeTip(arm, seen, time));
  }

  /** For when the camera has been calibrated again. */
  forgetDrift(): void {
    this.safeguards.forgetDrift();
    this.brief();
  }

  /** Drops the plans that have not started: the planner could not use newer input, so they may be out of date. */
  withdraw(problem: string): void {
    this.dispatcher.withdraw(problem);
  }

  /** Reports that a look cannot be planned from. A station that is waiting for the plan ends at once. */
  refuseLook(problem: string): void {
    this.dispatcher.refuseNewest(problem);
  }

  /** Forgets every plan that has not started. */
  discard(reason: string): void {
    this.dispatcher.discard(reason);
  }

  /** Stamps from before a jump of the clock cannot be compared with those after it. */
  restartTime(): void {
    this.dispatcher.restartTime();
    this.base.forget();
  }

  /** Restores the flower memory from one logged cycle. Call it for the oldest cycle first. */
  recall(records: readonly LoggedRecord[]): void {
    this.flowers.memory.recall(records);
  }

  // What the job tells adapters.

  status(): JobStatus {
    const [{ state, arms }, cause] = [this.dependencies.machine.status(), this.cause];
    const { cycle, waiting, cyclesFinished } = this.dispatcher;
    return {
      state,
      message: cause?.text ?? '',
      cause,
      arms,
      step: this.step,
      row: this.row ? 'under way' : this.lastRow,
      cycle,
      waiting,
      cyclesFinished,
      drift: this.safeguards.drift,
    };
  }

  get state(): JobStatus['state'] {
    return this.dependencies.machine.status().state;
  }

  get step(): JobStatus['step'] {
    return this.station?.step;
  }

  /** Why the last plan did not run, if it did not. */
  get notice(): string | undefined {
    return this.dispatcher.notice?.text;
  }

  /** Why picking is blocked, if the camera sees the tool tips too far from where they should be. */
  get cameraProblem(): string | undefined {
    return this.safeguards.cameraProblem;
  }

  /** Why the tools cannot pick, or why their picks have raised an alarm. */
  get toolProblem(): string | undefined {
    return this.dependencies.toolObjection?.() ?? (this.cameraProblem ? undefined : this.safeguards.alarm);
  }

  get mayDrive(): boolean {
    return mayDrive(this.dependencies.machine.status(), this.parameters);
  }

  briefing(): Briefing {
    const { drift } = this.safeguards;
    const isWaiting = this.step !== undefined && this.step !== 'picking';
    return {
      since: isWaiting ? this.dispatcher.freshSince : undefined,
      flowers: this.flowers.known,
      correction: drift?.sightings ? drift.correction : undefined,
    };
  }

  private get parameters(): Parameters {
    return this.dependencies.parameters();
  }

  private get cause(): Cause | undefined {
    return firstCause(this.dependencies, this.safeguards.cameraProblem, this.base.objection(), this.dispatcher.notice);
  }

  private stationRefusal(): HarvestError | undefined {
    const busyWith = this.dispatcher.busyWith ?? (this.station && 'a harvest goal');
    if (busyWith) return new HarvestError('busy', `${busyWith} is under way`);
    const status = this.dependencies.machine.status();
    if (status.state === 'connecting') return undefined;
    const objection = status.state === 'idle' ? status.message || this.safeguards.cameraProblem : notIdle(status);
    return objection ? new HarvestError('not ready', objection) : undefined;
  }

  private open(timeout?: number): Station {
    return (this.station = { account: new StationAccount(), timeout, passes: 0, seconds: 0, planId: '' });
  }

  private enter(station: Station, step: Station['step']): void {
    station.step = step;
    this.brief();
    this.emit('changed');
  }

  private async work(station: Station, first: StationStep): Promise<StationResult> {
    let cutShort: HarvestError | undefined;
    try {
      for (let step: StationStep | undefined = first; step;) step = await step(station);
    } catch (error) {
      if (!(error instanceof HarvestError)) throw error;
      const { alarm } = this.safeguards;
      cutShort = alarm && error.message.startsWith(alarm) ? new HarvestError('fault', error.message) : error;
    } finally {
      this.station = undefined;
      this.flowers.endStation();
      this.brief();
      this.emit('changed');
    }
    return this.adviseDrive(station, cutShort);
  }

  /** Runs the first plan from points seen after now, unless it is a later pass below `harvest.min_rate`. */
  private claimPlan(station: Station): Promise<StartedPlan | undefined> {
    const { account, passes, timeout = 0 } = station;
    return new Promise((resolve, reject) => {
      const settle = (outcome?: StartedPlan | HarvestError): void => {
        cancelTimeout();
        giveUp();
        if (outcome instanceof HarvestError) reject(outcome);
        else resolve(outcome);
      };
      const cancelTimeout = this.dependencies.clock.after(timeout, () => settle(this.timedOut(timeout)));
      const declines = (plan: Plan): boolean => {
        const rate = (3600 * pickCountOf(plan) * account.chance) / plan.cycle_time;
        if (passes === 0 || rate >= this.parameters['harvest.min_rate']) return false;
        account.see(plan, this.flowers.see(plan), false);
        settle();
        return true;
      };
      const giveUp = this.dispatcher.claimNextPlan({ declines, started: settle, failed: settle });
    });
  }

  private timedOut(timeout: number): HarvestError {
    const [status, { cause }] = [this.dependencies.machine.status(), this];
    if (status.state !== 'idle') return new HarvestError('not ready', notIdle(status));
    // The status leaves out routine waits, but here one of them may be the reason for the timeout.
    const waiting = this.dispatcher.isVerifying
      ? 'one came, and is still being verified'
      : (this.base.objection()?.text ?? this.dependencies.planner?.problem);
    const isBlocking = cause && !cause.isRoutine && cause.source !== 'tools';
    const text = isBlocking ? cause.text : waiting || this.notice || 'no points came after the goal';
    return new HarvestError('no plan', `no plan within ${showSeconds(timeout)}: ${text}`);
  }

  /** Records a cycle that has begun. If no station is under way, the cycle becomes a station of one pass. */
  private follow(cycle: StartedPlan): void {
    const [isAlone, station] = [!this.station, this.station ?? this.open()];
    this.safeguards.acknowledge();
    station.account.see(cycle.plan, this.flowers.see(cycle.plan));
    station.passes++;
    if (!isAlone) return;
    station.next = Promise.resolve(cycle);
    void this.work(station, this.pick);
  }

  private brief(): void {
    const briefing = this.briefing();
    const text = JSON.stringify(briefing);
    if (text !== this.lastBriefing) this.emit('briefing', briefing);
    this.lastBriefing = text;
  }

  private noteAttempt(attempt: MachineEvents['attempt'][0]): void {
    const { event, index } = attempt;
    const flower = this.flowers.note(event, index);
    if (event !== 'started') this.station?.account.noteEnd(index, event);
    this.guard(() => this.safeguards.noteAttempt(attempt, flower?.attempts ?? 1));
    this.emit('attempt', { ...attempt, flower });
  }

  /** Runs `learn`, and stops even in mid-cycle if it raises an alarm: each further pick could strike a head. */
  private guard(learn: () => void): void {
    const before = this.safeguards.alarm;
    learn();
    const { alarm } = this.safeguards;
    if (alarm && !before) void this.cancel(alarm);
  }

  private annotate(index?: number): Partial<HarvestRecord> {
    const drift = index === undefined && this.safeguards.drift;
    return { ...this.flowers.recordOf(index), ...(drift && { drift: +drift.shift.toFixed(4) }) };
  }
}
