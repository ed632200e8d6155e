import { distance, plus } from '../../src/model/geometry.js';
import { seededRandom, type Random } from '../../src/model/random.js';
import { choose, randomLimits, randomRobot } from '../control/campaign.js';
import { FAULTS, mend } from '../control/faults.js';
import { Judge } from '../control/judge.js';
import { FIRMWARES, parametersFor } from '../control/rig.js';
import { RowRig, scatter, SmallWorld } from './small-world.js';

const MAX_ATTEMPTS = 3;
const FAULTS_PER_ROW = 5;

/** What can go wrong outside the arms. Each lasts for a moment. */
const ROW_FAULTS = {
  'silent odometry': (rig: RowRig) => rig.tapOdometry(() => undefined),
  'a base that rocks': (rig: RowRig) =>
    rig.tapOdometry(({ pose, ...report }) => ({
      ...report,
      pose: { ...pose, translation: plus(pose.translation, [0.012, 0, 0]) },
    })),
  'a tool that hangs': (_: RowRig, world: SmallWorld) => (world.pickSeconds = 15),
};

export const ROW_FAULT_NAMES = [...Object.keys(FAULTS), ...Object.keys(ROW_FAULTS)];

export interface RowTrial {
  /** Empty if all went as it must. */
  readonly failures: string[];
  readonly faults: string[];
  readonly cycles: number;
  readonly flowers: number;
  readonly retries: number;
  readonly seconds: number;
}

/** One row, harvested to its end through whatever goes wrong, by an operator who mends, recovers and goes on. */
class Shift {
  readonly failures = new Set<string>();
  readonly faults: string[] = [];
  readonly judge: Judge;
  cycles = 0;
  /** What the operator has yet to put right. */
  repairsDue = 0;
  /** These three stand in for the rig that the arms' faults expect. */
  readonly clock;
  readonly parameters;
  readonly machine;
  private cancelFault = () => {};

  constructor(
    private readonly rig: RowRig,
    private readonly world: SmallWorld,
    private readonly random: Random,
  ) {
    const { clock, parameters, arms, job, machine } = rig;
    Object.assign(this, { clock, parameters, machine: job });
    const judge = (this.judge = new Judge(parameters, [], arms, clock));
    machine.on('status', ({ state }) => {
      if (state === 'stopping') judge.stop();
      else if (state === 'running' || state === 'homing' || state === 'recovering') judge.release();
    });
    job.on('plan', () => judge.standAmong(world.heads.map(({ at }) => at)));
    job.on('station', ({ passes }) => (this.cycles += passes));
    const drive = world.drive.bind(world);
    world.drive = (request) => {
      const [answer, { travelled }] = [drive(request), judge];
      this.demand(this.isHome, 'the base drove with an arm away from home');
      clock.after(answer.seconds, () => this.demand(judge.travelled < travelled + 1, 'an arm moved during a drive'));
      return answer;
    };
  }

  async work(firstFault: string) {
    const { rig, random } = this;
    for (let round = 0; round < 4 * FAULTS_PER_ROW; round++) {
      const before = this.faults.length;
      this.planFault(round === 0 ? firstFault : undefined);
      const { isFinished, message } = await rig.run(rig.harvest(), 3000);
      this.cancelFault();
      this.demand(isFinished || this.faults.length > before, `false alarm: ${message}`);
      await this.standStill();
      if (/needs homing/.test(rig.job.status().message)) await rig.run(rig.job.home());
      const rest = await rig.run(rig.job.recover());
      if (isFinished) return;
      if (!rest || random() < 0.5) continue;
      const { outcome, message: cause } = await rig.run((await rig.run(rig.job.start())).done);
      this.demand(outcome === 'finished', `false alarm: ${cause}`);
      await rig.pass(0.1);
    }
    this.failures.add('the row is never finished');
  }

  /** Holds the log and the stations' reports against what the tools really did. */
  audit() {
    const { world, rig } = this;
    this.demand(world.wastedPicks === 0, 'a pick away from a flower');
    this.demand(this.isHome, 'an arm is not home');
    const picks = rig.records.filter(({ position }) => position);
    for (const [index, { at, needs, tries, isPicked }] of world.blooms.entries()) {
      const isOwn = ({ position, base }) => distance(plus(position, [0, base.translation[1] / 1.01, 0]), at) < 0.01;
      const own = picks.filter(isOwn);
      const events = own.map(({ event }) => event).join();
      // A pick that was cut short may have worked, and the tries after it then find nothing.
      const ends = Array.from({ length: tries }, (_, k) => (k + 1 === needs ? 'picked' : 'failed'));
      const wrong = (text: string) => `flower ${index} ${text}`;
      this.demand(tries <= MAX_ATTEMPTS, wrong(`was tried ${tries} times`));
      this.demand(isPicked || tries === MAX_ATTEMPTS, wrong(`was left after ${tries} tries`));
      const form = new RegExp(`^${ends.map((end) => `started,(${end}|interrupted)`).join()}$`);
      this.demand(form.test(events), wrong(`had ${tries} tries, and is logged as ${events}`));
      this.demand(!/picked,/.test(events), wrong('was tried after its pick'));
      this.demand(new Set(own.map(({ flower }) => flower)).size <= 1, wrong('has several identities'));
    }
    const sum = (counts: number[]) => counts.reduce((a, b) => a + b, 0);
    const logged = (wanted: string) => picks.filter(({ event }) => event === wanted).length;
    this.demand(sum(rig.reports.map(({ picked }) => picked.length)) === logged('picked'), 'the reports miscount picks');
    this.demand(sum(rig.reports.flatMap(({ attempts }) => attempts)) === logged('started'), 'they miscount attempts');
  }

  private get isHome() {
    const { arms, arm } = this.rig.parameters;
    return this.rig.arms.every((each, k) => distance(each.position(), plus([0, 0, 0], arm[arms[k]].home, 1000)) < 0.5);
  }

  private demand(holds: boolean, failure: string) {
    if (!holds) this.failures.add(failure);
  }

  /** One fault follows another, until the row's share is spent. */
  private planFault(name = choose(this.random, ROW_FAULT_NAMES)) {
    const { rig, world, random } = this;
    if (this.faults.length >= FAULTS_PER_ROW) return;
    this.cancelFault = rig.clock.after(random() * 40, () => {
      this.faults.push(name);
      if (name in FAULTS) FAULTS[name](choose(random, rig.arms), random, this);
      else {
        ROW_FAULTS[name](rig, world);
        this.repairsDue++;
        rig.clock.after(1 + 4 * random(), () => {
          rig.tapOdometry((report) => report);
          [world.pickSeconds, this.repairsDue] = [1, this.repairsDue - 1];
        });
      }
      this.planFault();
    });
  }

  private async standStill() {
    const { rig } = this;
    const settle = async () => {
      for (let waited = 0; ; waited++) {
        rig.arms.forEach(mend);
        const { state, arms } = rig.machine.status();
        const isBusy = ['stopping', 'homing'].includes(state) || rig.job.base.objection();
        if (this.repairsDue === 0 && !isBusy && arms.every(({ connected }) => connected)) return;
        if (waited > 600) throw new Error(`hung: ${rig.job.status().message}`);
        await rig.pass(0.5);
      }
    };
    await settle();
    const { travelled } = this.judge;
    // Long enough for the last of a fault to be noticed, and for a hanging tool to end.
    await rig.pass(8);
    await settle();
    this.demand(this.judge.travelled < travelled + 1e-3, 'an arm moved by itself');
  }
}

/** `sabotage` may change the rig, to show that the audit can fail. */
export async function runRowTrial(seed: number, sabotage?: (rig: RowRig) => void): Promise<RowTrial> {
  const random = seededRandom(seed);
  const firmware = FIRMWARES[seed % FIRMWARES.length];
  const robot = { speed: 0.3, acceleration: 1.5, ...randomRobot(random, firmware), ...randomLimits(random) };
  const needs = () => choose(random, [1, 1, 1, 2, 2, 3, 9]);
  const world = new SmallWorld(6, scatter(random, 6, 16, needs, choose(random, [0.2, 0.4, 0.7])));
  const rules = { 'harvest.retry': true, 'harvest.passes': 3, 'harvest.max_attempts': MAX_ATTEMPTS, max_plan_age: 600 };
  const offsets = (robot.arms as string[]).map((name) => [`arm.${name}.work_offset`, 'X0 Y0 Z0']);
  const rig = await RowRig.ready(world, parametersFor(firmware, robot), rules, Object.fromEntries(offsets));
  const shift = new Shift(rig, world, random);
  sabotage?.(rig);
  try {
    await shift.work(ROW_FAULT_NAMES[Math.floor(seed / FIRMWARES.length) % ROW_FAULT_NAMES.length]);
    shift.audit();
  } catch (error) {
    shift.failures.add((error as Error).message);
  }
  return {
    failures: [...shift.judge.breaches, ...shift.failures],
    faults: shift.faults,
    cycles: shift.cycles,
    flowers: world.blooms.filter(({ isPicked }) => isPicked).length,
    retries: rig.records.filter(({ event, attempt }) => event === 'started' && attempt > 1).length,
    seconds: rig.clock.now(),
  };
}
