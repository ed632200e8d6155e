import { EventEmitter } from 'node:events';
import { InputError, messageOf } from '../model/errors.js';
import { toMetres, type Point } from '../model/geometry.js';
import type { Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import type {
  Approval,
  Checks,
  CycleOptions,
  CycleResult,
  Machine,
  MachineEvents,
  MachineRequest,
  MachineStatus,
  Progress,
  Replan,
} from './api.js';
import { ArmLink, type LinkOwner } from './arm-link.js';
import type { Clock } from './clock.js';
import { Cycle, type VerifiedPlan } from './execution/cycle.js';
import { Execution, type ExecutionEvents } from './execution/executor.js';
import { pickerFor, type Picker, type ToolServer } from './execution/picking.js';
import { remainderOf } from './execution/remainder.js';
import { Supervisor, type MachineActivity } from './execution/supervisor.js';
import { manualLineProblem } from './firmware/manual-line.js';
import type { HarvestLog } from './log/writer.js';
import type { Port } from './ports/port.js';
import { homingSteps, parkingPlan } from './setup/homing.js';

/** Everything outside the process that a machine touches. */
export interface MachineDependencies {
  readonly clock: Clock;
  /** Times the cycle. Simulated arms may keep a faster time than `clock`. */
  readonly stopwatch: Pick<Clock, 'now'>;
  readonly checks: Checks;
  port(arm: string): Port;
  openLog(parameters: Parameters): HarvestLog | undefined;
  /** Makes the picks where `tool.service` is set. */
  readonly toolServer?: ToolServer;
  /** For the log, in seconds since 1970. */
  wallTime(): number;
}

export class PickingMachine extends EventEmitter<MachineEvents> implements Machine {
  private readonly links: readonly ArmLink[];
  private readonly supervisor: Supervisor;
  private loaded?: VerifiedPlan;
  private loads = 0;
  /** Under way, or else the last one. */
  private cycle?: Cycle;
  private execution?: Execution;
  private pauses: Promise<unknown> = Promise.resolve();
  private logClosed?: Promise<void>;

  constructor(
    private parameters: Parameters,
    private readonly world: MachineDependencies,
  ) {
    super();
    const owner: LinkOwner = {
      clock: world.clock,
      parameters: () => this.parameters,
      changed: () => this.changed(),
      log: (level, text) => this.emit('log', level, text),
      fault: ({ arm: { name } }, cause) => {
        const lane = this.supervisor.activity?.execution?.lanes.get(name);
        const where = lane && lane.done < lane.steps.length ? `${name}, step ${lane.done}` : name;
        void this.supervisor.halt({ outcome: 'fault', message: `${where}: ${cause}` });
      },
    };
    this.links = robotOf(parameters).arms.map((arm) => new ArmLink(arm, world.port(arm.name), owner));
    this.supervisor = new Supervisor(this.links, owner);
  }

  override on<E extends keyof MachineEvents>(event: E, listener: (...values: MachineEvents[E]) => void): this {
    return super.on(event, listener as never);
  }

  async connect(): Promise<void> {
    const results = await Promise.allSettled(this.links.map((link) => link.connect()));
    const failures = results.flatMap((result) => (result.status === 'rejected' ? [result.reason.message] : []));
    if (failures.length > 0) throw new Error(failures.join('; '));
  }

  status(): MachineStatus {
    const arms = this.links.map(({ arm: { name }, controller, position, lost }) => {
      const lane = this.execution?.lanes.get(name);
      return {
        name,
        connected: controller !== undefined,
        controllerState: controller?.state ?? '',
        position: position && !lost ? toMetres(position) : null,
        stepsDone: lane?.done ?? 0,
        stepCount: lane?.steps.length ?? 0,
        waitingFor: lane?.waitingFor ?? null,
      };
    });
    const { picked = [], pickCount = 0 } = this.cycle ?? {};
    const { state, message } = this.supervisor.condition;
    return { state, message, arms, picked: [...picked], pickCount };
  }

  async load(plan: Plan): Promise<Approval> {
    if (this.supervisor.activity) throw new Error(`no plan is taken while the state is ${this.status().state}`);
    const turn = ++this.loads;
    this.loaded = undefined;
    const verified = await this.verify(plan);
    if (turn !== this.loads) throw new Error('another plan, or other parameters, came while this plan was checked');
    this.loaded = verified;
    return verified.approval;
  }

  async restore(plan: Plan, progress: Progress): Promise<void> {
    const verified = await this.verify(plan);
    if (this.supervisor.activity) throw new Error(`no cycle is restored while the state is ${this.status().state}`);
    this.cycle = new Cycle(verified, progress);
  }

  refusal(request: MachineRequest): string | undefined {
    const { supervisor } = this;
    if (request === 'home' || request === 'recover') {
      try {
        supervisor.requireFree();
        if (request === 'home') homingSteps(this.parameters, this.links);
      } catch (error) {
        return messageOf(error);
      }
      return request === 'recover' ? supervisor.unhomed : undefined;
    }
    const [needed, { state }] = [request === 'pause' ? 'running' : 'paused', supervisor.condition];
    return state === needed && supervisor.activity?.execution
      ? undefined
      : `no cycle is ${needed}: the state is ${state}`;
  }

  start({ mayRetry, annotate }: CycleOptions = {}): Promise<CycleResult> {
    const { state, message } = this.supervisor.condition;
    if (state !== 'idle' || message) throw new Error(`cannot start: ${message || `the state is ${state}`}`);
    if (!this.loaded) throw new Error('cannot start: no plan is loaded, and each plan runs once only');
    const { parameters, world } = this;
    const picker = pickerFor(parameters, world.clock, world.toolServer, (level, text) => this.emit('log', level, text));
    const log = world.openLog(parameters);
    const cycle = (this.cycle = new Cycle(this.loaded));
    this.loaded = undefined;
    const { stopwatch } = world;
    const began = stopwatch.now();
    const record = cycle.recorder(log, parameters, world.wallTime, (index) => ({
      elapsed: +(stopwatch.now() - began).toFixed(3),
      ...annotate?.(index),
    }));
    const activity: MachineActivity = { state: 'running', latches: true };
    const notePick: ExecutionEvents['pick'] = (event, arm, index, position) => {
      if (cycle.note(event, index)) this.emit('pick', { arm, index });
      this.emit('attempt', { event, arm, index, position: toMetres(position) });
      record(event, { arm, index, position });
    };
    const execution = this.prepare(activity, cycle.plan, { pick: notePick, mayRetry }, picker);
    return this.supervisor
      .perform(activity, async () => {
        record('cycle_started');
        await execution.run();
        record('cycle_ended');
      })
      .then((halt) => {
        this.logClosed = log?.close();
        cycle.isFinished = !halt;
        const { outcome = 'finished', message = '' } = halt ?? {};
        return { outcome, message, picked: [...cycle.picked], seconds: stopwatch.now() - began };
      });
  }

  pause(): Promise<void> {
    return this.changePause('pause', async (activity) => {
      activity.execution?.setPaused(true);
      activity.state = 'paused';
      this.changed();
      await Promise.all(this.links.map(({ controller }) => controller?.pause()));
    });
  }

  resume(): Promise<void> {
    return this.changePause('resume', async (activity) => {
      await Promise.all(this.links.map(({ controller }) => controller?.resume()));
      activity.state = 'running';
      activity.execution?.setPaused(false);
      this.changed();
    });
  }

  stop(reason: string): Promise<void> {
    return this.supervisor.halt({ outcome: 'stopped', message: reason });
  }

  get stopDoubts(): readonly string[] {
    return this.supervisor.doubts;
  }

  async home({ isPlacedByHand = false } = {}): Promise<void> {
    this.supervisor.requireFree();
    const steps = homingSteps(this.parameters, this.links, isPlacedByHand);
    await this.move({ state: 'homing', latches: true }, async (activity) => {
      for (const step of steps) {
        const { arm, line } = step;
        const link = this.linkOf(arm);
        if (activity.halt) return;
        link.lost ??= 'homing was not finished';
        await link.perform('homing', line);
        if (steps.findLast((other) => other.arm === arm) === step) link.believe();
      }
      // Homing can bring stored state back, such as Marlin's bed levelling.
      if (this.supervisor.unfit) throw new Error(this.supervisor.unfit);
      await this.drive(activity, parkingPlan(robotOf(this.parameters), this.positions));
    });
  }

  async recover(replan: Replan, { isFieldLost = false } = {}): Promise<Plan | null> {
    const { supervisor, parameters } = this;
    const [cycle, loaded] = isFieldLost ? [] : [this.cycle, this.loaded];
    this.require('recover');
    const robot = robotOf(parameters);
    // The field of a finished cycle says nothing of where the robot stands now.
    const plan = cycle && !cycle.isFinished ? cycle.plan : loaded?.plan;
    await this.move({ state: 'recovering', latches: true }, async (activity) => {
      if (!supervisor.awayFromHome) return;
      const { positions } = this;
      const way = plan?.field
        ? await this.world.checks.returnHome(plan, parameters, positions)
        : parkingPlan(robot, positions);
      await this.drive(activity, way);
    });
    return cycle ? remainderOf(cycle.plan, cycle, robot, replan) : null;
  }

  async command(arm: string, line: string): Promise<void> {
    if (!this.parameters.manual_commands)
      throw new Error('manual lines are off; the parameter manual_commands allows them');
    const link = this.linkOf(arm);
    const problem = manualLineProblem(line);
    if (problem) throw new InputError(`a manual line ${problem}`);
    this.supervisor.requireFree();
    await this.move({ state: 'running', latches: false }, () => link.perform('manual', line));
  }

  reconfigure(parameters: Parameters): void {
    if (this.supervisor.activity) throw new Error(`parameters cannot change while the state is ${this.status().state}`);
    this.parameters = parameters;
    this.loaded = undefined;
    this.loads++;
    this.changed();
  }

  async close(): Promise<void> {
    const { state } = this.supervisor.condition;
    if (this.supervisor.activity || state === 'stopping') await this.stop('the program is ending');
    await Promise.all([...this.links.map((link) => link.close()), this.world.checks.close()]);
    await this.logClosed;
  }

  private get positions(): Point[] {
    return this.links.map(({ position }) => position as Point);
  }

  private require(request: MachineRequest): void {
    const refusal = this.refusal(request);
    if (refusal) throw new Error(refusal);
  }

  private changed(): void {
    if (this.listenerCount('status') > 0) this.emit('status', this.status());
  }

  private linkOf(name: string): ArmLink {
    const link = this.links.find(({ arm }) => arm.name === name);
    if (!link) throw new InputError(`there is no arm named ${JSON.stringify(name)}`);
    return link;
  }

  private async verify(plan: Plan): Promise<VerifiedPlan & { approval: Approval }> {
    const {
      faults,
      digest,
      warnings,
      cycleTime = plan.cycle_time,
    } = await this.world.checks.verify(plan, this.parameters);
    if (faults.length > 0) throw new InputError(`the plan is refused: ${faults.slice(0, 3).join('; ')}`);
    return { plan, digest, approval: { warnings, cycleTime } };
  }

  private prepare(
    activity: MachineActivity,
    plan: Pick<Plan, 'arms'>,
    picks: Pick<ExecutionEvents, 'pick' | 'mayRetry'> = { pick: () => {} },
    picker?: Picker,
  ): Execution {
    const events = { ...picks, changed: () => this.changed(), failed: (error: unknown) => this.supervisor.fail(error) };
    return (this.execution = activity.execution =
      new Execution(plan, this.links, robotOf(this.parameters), events, picker));
  }

  private async drive(activity: MachineActivity, plan: Pick<Plan, 'arms'>): Promise<void> {
    if (!activity.halt) await this.prepare(activity, plan).run();
  }

  private async move(activity: MachineActivity, work: (activity: MachineActivity) => Promise<void>): Promise<void> {
    const halt = await this.supervisor.perform(activity, () => work(activity));
    if (halt) throw new Error(halt.message);
  }

  /** Pauses and resumes take turns, as a controller cannot resume before it stands. */
  private changePause(
    request: 'pause' | 'resume',
    change: (activity: MachineActivity) => Promise<void>,
  ): Promise<void> {
    const result = this.pauses.then(async () => {
      this.require(request);
      const activity = this.supervisor.activity as MachineActivity;
      await change(activity).catch((error: unknown) => this.supervisor.fail(error));
      if (activity.halt) throw new Error(activity.halt.message);
    });
    this.pauses = result.catch(() => undefined);
    return result;
  }
}
