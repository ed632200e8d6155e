import type { Machine } from '../control/api.js';
import { sleep } from '../control/clock.js';
import type { MachineDependencies } from '../control/machine.js';
import { simulateArm, type SimulatedArm } from '../control/sim/index.js';
import { VirtualClock } from '../control/sim/virtual-clock.js';
import type { RowResult } from '../harvest/job-api.js';
import { HarvestJob } from '../harvest/job.js';
import { InputError } from '../model/errors.js';
import { ORIGIN, toMetres } from '../model/geometry.js';
import { IDENTITY } from '../model/rigid-transform.js';
import { toRobotFrame } from '../model/robot.js';
import { resolveParameters, type Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import { SIMULATED } from '../parameters/values/port-address.js';
import { directChecks } from '../runtime/checks/jobs.js';
import { createMachine } from '../runtime/machine.js';
import type { World } from './row-world.js';
import { surroundingsOf, type Surroundings } from './surroundings.js';
import type { RowSummary } from './row-summary.js';
import { TimeSheet } from './time-sheet.js';

/** In seconds, between two reports of the odometry, unless base.odom_timeout needs more of them. */
const ODOMETRY_PERIOD = 0.1;

const inWorld = (parameters: Parameters): Parameters =>
  resolveParameters(parameters, {
    odom_topic: 'odom',
    'base.row_direction': '+y',
    'tool.service': 'pick',
    ...Object.fromEntries(parameters.arms.map((name) => [`arm.${name}.port`, SIMULATED])),
  });

function checkedSeconds(answer: { readonly seconds: number }, member: keyof World): number {
  if (answer?.seconds >= 0 && Number.isFinite(answer.seconds)) return answer.seconds;
  throw new InputError(`the world's ${member} gave ${answer?.seconds} as its seconds, not a finite number from 0 up`);
}

/** Connects the harvest job to a World, as the bridge connects it to ROS. Nothing happens unless its clock is run. */
export class RowSimulation {
  readonly parameters: Parameters;
  readonly arms: readonly SimulatedArm[];
  readonly machine: Machine;
  readonly job: HarvestJob;
  /** When the cameras and the odometry last reported, by `clock`. */
  readonly heard: { cameras?: number; odometry?: number } = {};
  private readonly world: Surroundings;
  private readonly sheet: TimeSheet;
  private readonly counts = { stations: 0, harvested: 0, attempts: 0 };
  /** The world's time starts when the robot is ready. */
  private began = 0;
  private looks = 0;
  private base = { y: 0, speed: 0, since: 0 };
  private fail: (error: unknown) => void = () => {};
  /** Rejects once the world has thrown, or given an answer that cannot be used. */
  private readonly failure = new Promise<never>((_, reject) => (this.fail = reject));

  constructor(
    world: World | ((parameters: Parameters) => Surroundings),
    given: Parameters,
    readonly clock = new VirtualClock(),
    changes: Partial<MachineDependencies> = {},
  ) {
    const parameters = (this.parameters = inWorld(given));
    this.world = typeof world === 'function' ? world(parameters) : surroundingsOf(world, parameters);
    const epoch = Date.now() / 1000;
    const wallTime = (): number => epoch + clock.now();
    this.failure.catch(() => {});
    this.arms = parameters.arms.map((name) => simulateArm(parameters, name, clock));
    this.machine = createMachine(parameters, {
      clock,
      wallTime,
      checks: directChecks,
      port: (name) => this.arms[parameters.arms.indexOf(name)].cable.port,
      toolServer: (name) => this.guarded(() => this.pick(name)),
      ...changes,
    });
    this.job = new HarvestJob({
      clock: { now: () => clock.now(), steady: () => clock.now(), after: clock.after.bind(clock) },
      wallTime,
      machine: this.machine,
      parameters: () => parameters,
      plan: async (field, alreadyPicked) => this.world.plan({ field, alreadyPicked }),
    });
    this.sheet = new TimeSheet(parameters.arms, clock);
    this.job.on('changed', () => this.sheet.enter(this.job.step));
    this.job.on('look', () => void this.guarded(() => this.look()));
    this.job.on('station', ({ harvested, attempts }) => {
      this.counts.stations++;
      this.counts.harvested += harvested.length;
      for (const count of attempts) this.counts.attempts += count;
    });
    this.reportRuns();
    this.reportOdometry();
  }

  get summary(): RowSummary {
    const drift = this.job.status().drift?.shift;
    return { drift, metres: this.base.y, seconds: this.time, ...this.counts, time: this.sheet.spent };
  }

  /** Resolves when the arms are ready and the base stands. */
  async connect(): Promise<void> {
    await Promise.all([
      this.machine.connect(),
      sleep(this.clock, this.parameters['base.settle_time'] + ODOMETRY_PERIOD),
    ]);
    this.began = this.clock.now();
    this.sheet.start();
  }

  /** Harvests the row, or what is left of it. */
  harvest(): Promise<RowResult> {
    const { length } = this.world;
    const row = this.job.harvestRow({ length, travelled: () => this.base.y, drive: (metres) => this.drive(metres) });
    return Promise.race([row, this.failure]);
  }

  /** Call this only when nothing else is running the clock. Resolves when the log is on the disk. */
  async close(): Promise<void> {
    await this.clock.run(this.job.cancel('the simulation has ended'));
    await this.machine.close();
  }

  private get time(): number {
    return this.clock.now() - this.began;
  }

  /** If `work` throws, the row fails with that error. The job never sees it, as it would take it for a robot fault. */
  private guarded<T>(work: () => Promise<T>): Promise<T> {
    return work().catch((error: unknown) => {
      this.fail(error);
      return new Promise(() => {});
    });
  }

  private async look(): Promise<void> {
    const { job, clock } = this;
    const [seen, turn] = [clock.now(), ++this.looks];
    const look = await this.world.look({ time: this.time, tools: this.arms.map((arm) => toMetres(arm.position())) });
    await sleep(clock, checkedSeconds(look, 'look'));
    this.heard.cameras = clock.now();
    // After a stop, a newer look may have taken this one's place.
    if (turn !== this.looks) return;
    const outcome = await this.world.planLook(job.briefing());
    if ('problem' in outcome) return job.refuseLook(outcome.problem);
    const { plan, coverage } = outcome;
    job.coverage = coverage;
    job.offer(seen, async () => ({ id: `look-${turn}`, plan }));
  }

  private async pick(arm: string): Promise<{ success: boolean; message: string }> {
    const at = toMetres(this.arms[this.parameters.arms.indexOf(arm)].position());
    const answer = await this.world.pick({ time: this.time, arm, at });
    await sleep(this.clock, checkedSeconds(answer, 'pick'));
    if (answer.tip) this.job.seeTip(arm, answer.tip, this.clock.now());
    this.sheet.add(arm, 'picking', answer.seconds);
    return { success: Boolean(answer.success), message: '' };
  }

  private async drive(metres: number): Promise<void> {
    const answer = await this.world.drive({ time: this.time, metres });
    const seconds = checkedSeconds(answer, 'drive');
    if (!Number.isFinite(answer.odometry))
      throw new InputError(`the world's drive gave ${answer.odometry} as its odometry, not a number of metres`);
    const { y } = this.base;
    // The drive's `seconds` include the settling time, so the base stops moving before they are over.
    const settling = Math.min(seconds / 2, this.parameters['base.settle_time']);
    this.base = { y, speed: (answer.odometry - y) / (seconds - settling || 1), since: this.clock.now() };
    await sleep(this.clock, seconds - settling);
    this.base = { y: answer.odometry, speed: 0, since: 0 };
    this.hearBase();
    await sleep(this.clock, settling);
  }

  private hearBase(): void {
    const [{ y, speed, since }, stamp] = [this.base, this.clock.now()];
    const pose = { ...IDENTITY, translation: [0, y + speed * (stamp - since), 0] as const };
    this.heard.odometry = stamp;
    this.job.base.hear({ stamp, pose, linear: [0, speed, 0], angular: ORIGIN });
  }

  private reportOdometry(): void {
    this.hearBase();
    const period = Math.min(ODOMETRY_PERIOD, this.parameters['base.odom_timeout'] / 2);
    this.clock.after(period, () => this.reportOdometry());
  }

  private reportRuns(): void {
    robotOf(this.parameters).arms.forEach((arm, index) => {
      this.arms[index].board.motion.onRun = ({ start, end, path }) =>
        void this.guarded(async () => {
          this.sheet.add(arm.name, 'moving', end - start);
          const corners = path.map((corner) => toMetres(toRobotFrame(arm, corner)));
          await this.world.moved({ arm: arm.name, start: start - this.began, end: end - this.began, path: corners });
        });
    });
  }
}
