import type { HarvestRecord } from '../../src/control/log/writer.js';
import { sleep } from '../../src/control/clock.js';
import { VirtualClock } from '../../src/control/sim/virtual-clock.js';
import type { StationReport } from '../../src/harvest/job-api.js';
import { distance, plus, type Point } from '../../src/model/geometry.js';
import type { Random } from '../../src/model/random.js';
import { resolveParameters, type Overrides } from '../../src/parameters/index.js';
import { RowSimulation } from '../../src/simulation/row-simulation.js';
import type { World } from '../../src/simulation/row-world.js';

export interface Bloom {
  readonly at: Point;
  /** The try at which it comes off. */
  readonly needs: number;
  tries: number;
  isPicked: boolean;
}

export const bloom = (at: Point, needs = 1): Bloom => ({ at, needs, tries: 0, isPicked: false });

/** Flowers far enough apart that each can be picked, and told from its neighbours. */
export function scatter(random: Random, length: number, count: number, needs = () => 1, width = 1): Bloom[] {
  const blooms: Bloom[] = [];
  while (blooms.length < count) {
    const at: Point = [0.6 + (random() - 0.5) * width, 0.02 + random() * (length - 0.04), 0.55 + random() * 0.35];
    if (blooms.every((other) => Math.hypot(other.at[0] - at[0], other.at[1] - at[1]) > 0.06))
      blooms.push(bloom(at, needs()));
  }
  return blooms;
}

/** Bare flowers, exact sight unless `misplace` is set, and an odometry that counts 1% too much. */
export class SmallWorld implements World {
  along = 0;
  looks = 0;
  wastedPicks = 0;
  pickSeconds = 1;
  seesTips = true;
  /** Where the camera sees a point. */
  misplace: (at: Point, time: number) => Point = (at) => at;

  constructor(
    readonly length: number,
    readonly blooms: readonly Bloom[],
  ) {}

  /** Those in view, picked or not, in the robot frame. */
  get heads() {
    return this.blooms
      .map((each) => ({ ...each, at: plus(each.at, [0, -this.along, 0]) }))
      .filter(({ at }) => at[1] > -0.2 && at[1] < 1.4);
  }

  look({ time, frames }) {
    this.looks++;
    const places = (picked: boolean) =>
      this.heads.filter(({ isPicked }) => isPicked === picked).map(({ at }) => this.misplace(at, time));
    return { seconds: 2, frames: Array(frames).fill({ points: places(false), unripe: places(true) }) };
  }

  drive({ metres }) {
    this.along += metres / 1.01;
    return { seconds: 4, odometry: this.along * 1.01 };
  }

  pick({ time, at }) {
    const flower = this.blooms.find((each) => distance(each.at, plus(at, [0, this.along, 0])) < 0.01);
    const success = flower !== undefined && ++flower.tries === flower.needs;
    if (success) flower.isPicked = true;
    if (!flower) this.wastedPicks++;
    return {
      seconds: this.pickSeconds,
      success,
      tip: this.seesTips ? this.misplace(at, time) : undefined,
    };
  }

  moved() {}
}

/** The job in a world, in virtual time, with all that it said. */
export class RowRig extends RowSimulation {
  readonly records: HarvestRecord[];
  readonly reports: StationReport[] = [];
  readonly warnings: string[] = [];

  constructor(world: World, ...overrides: Overrides[]) {
    const records: HarvestRecord[] = [];
    const openLog = () => ({ append: (record: HarvestRecord) => void records.push(record), close: async () => {} });
    const parameters = resolveParameters({ effort: 0.02, threads: 1 }, ...overrides);
    super(world, parameters, new VirtualClock(), { openLog });
    this.records = records;
    this.job.on('station', (report) => this.reports.push(report));
    for (const source of [this.job, this.machine])
      source.on('log', (level, text) => level === 'info' || this.warnings.push(text));
  }

  static async ready(world: World, ...overrides: Overrides[]) {
    const rig = new RowRig(world, ...overrides);
    await rig.run(rig.connect());
    return rig;
  }

  run<T>(work: Promise<T>, limit = 20000) {
    return this.clock.run(work, limit);
  }

  pass(seconds: number) {
    return this.run(sleep(this.clock, seconds), Infinity);
  }

  /** Has each report of the odometry changed, or with nothing lost. */
  tapOdometry(change) {
    const { base } = this.job;
    const hear = Object.getPrototypeOf(base).hear.bind(base);
    base.hear = (odometry) => {
      const changed = change(odometry);
      if (changed) hear(changed);
    };
  }
}
