import { sleep } from '../../src/control/clock.js';
import type { HarvestRecord } from '../../src/control/log/writer.js';
import type { MachineDependencies } from '../../src/control/machine.js';
import type { BoardSetup, Firmware } from '../../src/control/sim/board.js';
import { simulateArm } from '../../src/control/sim/index.js';
import { VirtualClock } from '../../src/control/sim/virtual-clock.js';
import type { Point } from '../../src/model/geometry.js';
import type { Plan } from '../../src/model/plan.js';
import { toControllerFrame } from '../../src/model/robot.js';
import { resolveParameters, type Overrides, type Parameters } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';
import { planField } from '../../src/planning/planner.js';
import { directChecks, planDigest } from '../../src/runtime/checks/jobs.js';
import { createMachine } from '../../src/runtime/machine.js';
import { Judge } from './judge.js';

export const FIRMWARES: readonly Firmware[] = ['grblhal', 'grbl', 'marlin'];

/** So close along the rail that the arms must take turns. */
export const CROSSING: Point[] = [
  [0.52, 0.45, 0.8],
  [0.6, 0.5, 0.9],
  [0.68, 0.55, 0.75],
  [0.54, 0.7, 0.85],
  [0.66, 0.75, 0.8],
  [0.3, 0.6, 0.9],
];

export const parametersFor = (firmware: Firmware, overrides: Overrides = {}) =>
  resolveParameters(
    firmware === 'marlin' ? { dialect: firmware } : { 'sim.grbl': firmware },
    { effort: 0.02 },
    overrides,
  );

export function replanWith(parameters: Parameters) {
  return async (plan: Plan, alreadyPicked: readonly number[]) => planField(plan.field!, parameters, { alreadyPicked });
}

/** A plan that picks nothing: the first arm makes these moves, and goes home. */
export function planOfMoves(parameters: Parameters, moves: string[]): Plan {
  const robot = robotOf(parameters);
  const [x, y, z] = toControllerFrame(robot.arms[0], robot.arms[0].home);
  const steps = [{ pick: null, after: [], gcode: [...moves, `G1 X${x} Y${y} Z${z} F6000`] }];
  const arms = parameters.arms.map((name, index) => ({ name, steps: index === 0 ? steps : [] }));
  return { format: 1, frame_id: parameters.frame_id, cycle_time: 0, arms, skipped: [] };
}

/** Only for showing that the judge can fail, which takes a plan that the verifier refuses. */
export const NO_VERIFIER = {
  checks: { ...directChecks, verify: async (plan: Plan) => ({ faults: [], digest: planDigest(plan) }) },
};

/** A machine on simulated arms in virtual time, with a judge watching. */
export class Rig {
  readonly clock = new VirtualClock();
  readonly records: HarvestRecord[] = [];
  readonly messages: string[] = [];
  /** What an operator has yet to put right. */
  repairsDue = 0;
  readonly arms;
  readonly judge;
  machine;
  /** As SIGKILL: the machine never hears, writes or wakes again. */
  kill = () => {};

  constructor(
    readonly parameters: Parameters,
    flowers: readonly Point[] = CROSSING,
    board: Partial<BoardSetup> = {},
    private readonly changes: Partial<MachineDependencies> = {},
  ) {
    this.arms = parameters.arms.map((name) => simulateArm(parameters, name, this.clock, board));
    this.judge = new Judge(parameters, flowers, this.arms, this.clock);
    this.machine = this.newMachine();
  }

  /** As a new process would make it, for the same boards. */
  newMachine() {
    const { clock } = this;
    let isAlive = true;
    this.kill = () => void (isAlive = false);
    const machine = createMachine(this.parameters, {
      clock: { now: () => clock.now(), after: (seconds, action) => clock.after(seconds, () => isAlive && action()) },
      checks: directChecks,
      port: (name) => async (listener) => {
        const connection = await this.arms[this.parameters.arms.indexOf(name)].cable.port({
          data: (bytes) => isAlive && listener.data(bytes),
          closed: (cause) => isAlive && listener.closed(cause),
        });
        return { ...connection, write: (bytes) => isAlive && connection.write(bytes) };
      },
      openLog: () => ({ append: (record) => void (isAlive && this.records.push(record)), close: async () => {} }),
      ...this.changes,
    });
    machine.on('log', (_, text) => this.messages.push(text));
    machine.on('status', ({ state }) => {
      if (state === 'stopping') this.judge.stop();
      else if (state === 'running' || state === 'homing' || state === 'recovering') this.judge.release();
    });
    return machine;
  }

  run<T>(work: Promise<T>, limit = 1000) {
    return this.clock.run(work, limit);
  }

  pass(seconds: number) {
    return this.clock.run(sleep(this.clock, seconds));
  }

  async until(test: () => unknown, limit = 300, step = 0.01) {
    for (const end = this.clock.now() + limit; !test(); await this.pass(step))
      if (this.clock.now() > end) throw new Error(`hung: ${JSON.stringify(this.machine.status())}`);
  }

  /** Starts a plan. The result is wrapped so that it is not waited for. */
  async start(plan: Plan) {
    await this.run(this.machine.connect());
    await this.machine.load(plan);
    return { result: this.machine.start() };
  }

  async cycle(plan: Plan) {
    return this.run((await this.start(plan)).result);
  }

  recover() {
    return this.run(this.machine.recover(replanWith(this.parameters)));
  }
}
