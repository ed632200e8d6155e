import type { Progress } from '../../src/control/api.js';
import type { BoardSetup, Firmware } from '../../src/control/sim/board.js';
import type { Point } from '../../src/model/geometry.js';
import { picksOf, type Plan } from '../../src/model/plan.js';
import { seededRandom, type Random } from '../../src/model/random.js';
import type { Overrides } from '../../src/parameters/index.js';
import { offsetText } from '../../src/parameters/values/work-offset.js';
import { planField } from '../../src/planning/planner.js';
import { FAULTS, mend } from './faults.js';
import { FIRMWARES, NO_VERIFIER, parametersFor, Rig } from './rig.js';

export const FAULT_NAMES = [...(Object.keys(FAULTS) as (keyof typeof FAULTS)[]), 'SIGKILL'] as const;
type FaultName = (typeof FAULT_NAMES)[number];

/** Runs after the first may have faults too, up to this many. */
const FAULTY_RUNS = 3;

export interface Trial {
  readonly firmware: Firmware;
  readonly hasAxisLimits: boolean;
  /** Empty if all went as it must. */
  readonly failures: string[];
  readonly faults: FaultName[];
  readonly cycles: number;
  readonly homings: number;
  readonly flowers: number;
  readonly retried: number;
  readonly leastGap: number;
  readonly seconds: number;
}

export const choose = <T>(random: Random, choices: readonly T[]): T => choices[Math.floor(random() * choices.length)];

export function randomRobot(random: Random, firmware: Firmware): Overrides {
  const count = choose(random, [1, 2, 2, 2, 2, 3, 4]);
  const arms = ['a', 'b', 'c', 'd'].slice(0, count);
  const arm = arms.map((name, i) => [
    name,
    {
      home: [count > 1 ? (1.2 * i) / (count - 1) : 0, 0.6, 1],
      reach_min: [0.15 * i, 0, 0.3],
      reach_max: [1.2 - 0.15 * (count - 1 - i), 1.2, 1],
      origin: choose(random, [[0, 0, 0], [1.2, 1.2, 1]]), // prettier-ignore
      axis_sign: [0, 1, 2].map(() => choose(random, [1, 1, -1])),
    },
  ]);
  const tool = firmware === 'marlin' && random() < 0.5 ? { tool_on: ['M42 P4 S255'], tool_off: ['M42 P4 S0'] } : {};
  const trajectory = choose(random, ['bezier', 'bezier', 'parallelogram', 'gate']);
  return { arms, arm: Object.fromEntries(arm), trajectory, pick_time: choose(random, [0.5, 3]), ...tool };
}

/** Belts with a slow screw on any axis, or no limits of their own. */
export function randomLimits(random: Random): Overrides {
  if (random() < 0.5) return {};
  const slow = choose(random, [2, 2, 0, 1]);
  const withSlow = (fast: number, screw: number) => [0, 1, 2].map((axis) => (axis === slow ? screw : fast));
  return { speed: 0.6, acceleration: 3, axis_speed: withSlow(0.4, 0.08), axis_acceleration: withSlow(2, 0.5) };
}

function randomBoard(random: Random, firmware: Firmware): Partial<BoardSetup> & { workOffset: Point } {
  const workOffset = choose<Point>(random, [[0, 0, 0], [-1250.5, -30, -1001]]); // prettier-ignore
  const common = { hasBanner: random() < 0.8, workOffset };
  if (firmware === 'marlin') {
    const features = (['EMERGENCY_PARSER', 'ADVANCED_OK', 'FULL_REPORT_TO_HOST_FEATURE'] as const).filter(
      () => random() < 0.4,
    );
    return { ...common, features, blocks: choose(random, [15, 15, 7, 31]) };
  }
  const settings = {
    10: choose(random, [0, 1]) + (firmware === 'grblhal' ? 0b1010000 : 0),
    13: choose(random, [0, 0, 1]),
  };
  const startupLines = choose(random, [[], [], ['G91 G17']]);
  if (firmware === 'grbl') return { ...common, settings, startupLines };
  return {
    ...common,
    startupLines,
    settings: { ...settings, 673: choose(random, [0, 0, 0.5, 9]) },
    onOpening: choose(random, ['banner', undefined] as const),
    compatibility: choose(random, [0, 0, 1]),
    g92: choose<Point>(random, [[0, 0, 0], [0, 0, 0], [-40, 0, 5]]), // prettier-ignore
  };
}

/** One field, picked to its last flower through whatever goes wrong. */
class Harvest {
  readonly failures: string[] = [];
  readonly faults: FaultName[] = [];
  homings = 0;
  /** Flowers that a tool may have been on when the program was killed, which it then could not log. */
  private readonly unlogged = new Set<number>();
  private kill = () => {};

  constructor(
    private readonly rig: Rig,
    private readonly random: Random,
  ) {
    const drift = () => {
      for (const { board } of rig.arms)
        if (random() < 0.5) board.motion.setPace(choose(random, [0.5, 1.5, 0.5 + random()]));
      rig.clock.after(random() * 10, drift);
    };
    drift();
  }

  /** Gives the plan for what is left. */
  async cycle(plan: Plan, faults: FaultName[]): Promise<Plan | null> {
    const { rig, random } = this;
    const logged = rig.records.length;
    const { result } = await rig.start(plan);
    const killed = new Promise<'killed'>((resolve) => (this.kill = () => resolve('killed')));
    let moment = random() * plan.cycle_time;
    const cancels = faults.map((name) => {
      const cancel = rig.clock.after(moment, () => this.inject(name));
      moment += random() ** 3 * 4;
      return cancel;
    });
    const outcome = await rig.run(Promise.race([result, killed]), 4 * plan.cycle_time + 100);
    for (const cancel of cancels) cancel();
    if (outcome === 'killed') await this.restart(plan, logged);
    else if (outcome.outcome === 'fault' && !/^[a-d](, step \d+)?: /.test(outcome.message))
      this.failures.push(`a fault that names no arm: ${outcome.message}`);
    else if (outcome.outcome !== 'finished' && faults.length === 0)
      this.failures.push(`false alarm: ${outcome.message}`);
    await this.standStill();
    return this.recover(faults.length > 0);
  }

  /** Holds the log against what the tools really did. */
  audit(plan: Plan) {
    const { records, judge, arms } = this.rig;
    for (const index of plan.arms.flatMap(picksOf)) {
      const mine = records.filter((record) => record.index === index);
      const [picked, cutShort] = ['picked', 'interrupted'].map((event) => mine.filter((r) => r.event === event));
      const fail = (text: string) => this.failures.push(`flower ${index} ${text}`);
      if (picked.length !== 1 || mine.at(-1) !== picked[0]) fail(`is logged as ${mine.map(({ event }) => event)}`);
      else if (picked[0].retry !== cutShort.length > 0) fail('has the wrong retry mark');
      if (judge.fullPicks[index] < 1) fail('was never picked');
      if (judge.attempts[index] > 1 + cutShort.length && !this.unlogged.has(index)) fail('was picked again, unlogged');
    }
    if (arms.some(({ board }) => board.overflowed > 0)) this.failures.push('a receive buffer overflowed');
    this.rig.parameters.arms.forEach((name, i) => {
      const { home } = this.rig.parameters.arm[name];
      if (arms[i].position().some((value, axis) => Math.abs(value - home[axis] * 1000) > 0.5))
        this.failures.push(`${name} is not home`);
    });
  }

  private inject(name: FaultName) {
    const { rig, random } = this;
    this.faults.push(name);
    if (name !== 'SIGKILL') return FAULTS[name](choose(random, rig.arms), random, rig);
    rig.kill();
    this.kill();
  }

  /** The boards run out what they hold, and a new process takes over from the log. */
  private async restart(plan: Plan, logged: number) {
    const { rig } = this;
    await rig.pass(this.random() < 0.5 ? 60 : this.random() * 2);
    rig.arms.forEach(mend);
    const records = rig.records.slice(logged);
    const indices = (wanted: string) => records.filter(({ event }) => event === wanted).map(({ index }) => index);
    const progress: Progress = { picked: indices('picked'), interrupted: indices('interrupted') };
    for (const arm of plan.arms) this.unlogged.add(picksOf(arm).find((i) => !progress.picked.includes(i)) ?? -1);
    rig.machine = rig.newMachine();
    await rig.machine.restore(plan, progress);
    await rig.run(rig.machine.connect().catch(() => {}));
  }

  private async standStill() {
    const { rig } = this;
    await rig.pass(this.random() * 20);
    const isSettled = () => {
      rig.arms.forEach(mend);
      const { state, arms } = rig.machine.status();
      return rig.repairsDue === 0 && state !== 'stopping' && arms.every(({ connected }) => connected);
    };
    await rig.until(isSettled, 300, 0.2);
    const { travelled } = rig.judge;
    // Long enough for the last of a fault to be noticed.
    await rig.pass(8);
    await rig.until(isSettled, 300, 0.2);
    if (rig.judge.travelled > travelled + 1e-3) this.failures.push('an arm moved by itself');
    if (rig.arms.some(({ board }) => board.isToolOn)) this.failures.push('a tool was left on');
  }

  private async recover(mayBeStopped: boolean): Promise<Plan | null> {
    const { rig, random } = this;
    // Some recoveries are themselves cut short.
    const cancel =
      mayBeStopped && random() < 0.2
        ? rig.clock.after(random() * 8, () => this.inject(choose(random, ['signal', 'reset', 'pulled cable'])))
        : undefined;
    try {
      // Marlin cannot tell a new process whether it was homed, which on a real port makes homing a must.
      if (
        /needs homing/.test(rig.machine.status().message) ||
        (this.unlogged.size > 0 && rig.parameters.dialect === 'marlin')
      ) {
        this.homings++;
        await rig.run(rig.machine.home());
      }
      const rest = await rig.recover();
      cancel?.();
      if (!cancel) return rest;
    } catch (error) {
      if (!cancel || /^hung/.test((error as Error).message)) throw error;
      cancel();
    }
    await this.standStill();
    return this.recover(false);
  }
}

/** `sabotage` changes the plan and lets it past the verifier, to show that the judge can fail. */
export async function runTrial(seed: number, sabotage?: (plan: Plan) => Plan): Promise<Trial> {
  const random = seededRandom(seed);
  const firmware = FIRMWARES[seed % FIRMWARES.length];
  const [robot, limits, board] = [randomRobot(random, firmware), randomLimits(random), randomBoard(random, firmware)];
  const offsets = (robot.arms as string[]).map((name) => [`arm.${name}.work_offset`, offsetText(board.workOffset)]);
  // On these the plan is drawn on motor steps, and the boards round to them.
  const steps = seed % 11 < 3 ? { steps_per_mm: [80, 78.74, 400] } : {};
  const parameters = parametersFor(firmware, { ...robot, ...limits, ...steps, ...Object.fromEntries(offsets) });
  // Mostly in a narrow band of the rail, where the arms get in each other's way.
  const width = choose(random, [0.2, 0.4, 1]);
  const points = Array.from({ length: 5 + random() * 8 }, (): Point => {
    return [0.6 + (random() - 0.5) * width, 0.35 + random() * 0.5, 0.55 + random() * 0.4];
  });
  const rig = new Rig(parameters, points, board, sabotage && NO_VERIFIER);
  const harvest = new Harvest(rig, random);
  const plan = planField({ points }, parameters);
  let cycles = 0;
  try {
    for (let next: Plan | null = sabotage?.(plan) ?? plan; next; cycles++) {
      const first = cycles === 0 ? FAULT_NAMES[Math.floor(seed / 3) % FAULT_NAMES.length] : choose(random, FAULT_NAMES);
      const isFaulty = !sabotage && (cycles === 0 || (cycles < FAULTY_RUNS && random() < 0.4));
      const faults = !isFaulty ? [] : random() < 0.25 ? [first, choose(random, FAULT_NAMES)] : [first];
      if (cycles > 2 * FAULTY_RUNS) throw new Error('the field is never finished');
      next = await harvest.cycle(next, faults);
    }
    harvest.audit(plan);
  } catch (error) {
    harvest.failures.push((error as Error).message);
  }
  return {
    firmware,
    hasAxisLimits: 'axis_speed' in limits,
    failures: [...rig.judge.breaches, ...harvest.failures],
    faults: harvest.faults,
    cycles,
    homings: harvest.homings,
    flowers: rig.records.filter(({ event }) => event === 'picked').length,
    retried: rig.records.filter(({ event, retry }) => event === 'picked' && retry).length,
    leastGap: rig.judge.leastGap,
    seconds: rig.clock.now(),
  };
}

export const withoutInterlock = (plan: Plan): Plan => ({
  ...plan,
  arms: plan.arms.map((arm) => ({ ...arm, steps: arm.steps.map((step) => ({ ...step, after: [] })) })),
});

/** Goes straight from flower to flower. */
export const withoutLifts = (plan: Plan): Plan => ({
  ...plan,
  arms: plan.arms.map((arm) => ({
    ...arm,
    steps: arm.steps.map((step) => {
      const last = step.gcode.findLastIndex((line) => line.startsWith('G1'));
      return last < 1 ? step : { ...step, gcode: [`${step.gcode[last]} F6000`, ...step.gcode.slice(last + 1)] };
    }),
  })),
});
