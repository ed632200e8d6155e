import {
  planField,
  resolveParameters,
  type Overrides,
  type Parameters,
  type Plan,
  type Point,
} from '../../dist/index.js';
import { mean, seedsUpTo } from '../print.js';

export type RobotName = 'one-arm' | 'two-arms' | 'four-arms' | 'belts-and-screw';

/** A routing problem whose first city is every route's depot. */
export interface Cities {
  readonly name: string;
  readonly cities: number[][];
  readonly routes: number;
  readonly bestKnown?: number;
}

/** What is measured, and who judges it. */
export interface Material {
  /** The number at the end of a name is its count of points. */
  readonly fields: Map<string, Point[]>;
  robot(name: RobotName): Overrides;
  /** The fields that a robot's cycles are measured on, each with another planner's seconds if there are any. */
  yardsticks(robot: RobotName): Map<string, number | undefined>;
  readonly routing: Cities[];
  judge(plan: Plan, field: string, robot: RobotName, parameters: Parameters): { seconds: number; faults: string[] };
}

export type Bench = ReturnType<typeof benchOn>;

export function benchOn(material: Material, seedCount: number) {
  const seeds = seedsUpTo(seedCount);

  /** Plans a field, and has it judged and timed. The judge knows nothing of `planningWith`. */
  function drive(field: string, robot: RobotName, overrides: Overrides = {}, planningWith: Overrides = {}) {
    const parameters = resolveParameters(material.robot(robot), overrides);
    const plan = planField({ points: material.fields.get(field)! }, resolveParameters(parameters, planningWith));
    const { seconds, faults } = material.judge(plan, field, robot, parameters);
    if (faults.length > 0) {
      console.log(`FAULT: ${field}, ${robot}, ${JSON.stringify(overrides)}: ${faults[0]}`);
      process.exitCode = 1;
    }
    return { plan, parameters, seconds, faults: faults.length };
  }

  /** The first seed's plan, with the mean seconds of all. */
  function overSeeds(field: string, robot: RobotName, overrides: Overrides = {}) {
    const runs = seeds.map((seed) => drive(field, robot, { ...overrides, seed }));
    const error = Math.max(...runs.map(({ plan, seconds }) => 100 * Math.abs(plan.cycle_time / seconds - 1)));
    return { plan: runs[0].plan, seconds: mean(runs.map(({ seconds }) => seconds)), error };
  }

  const fieldsOf = (size: number) => [...material.fields.keys()].filter((field) => field.endsWith(`-${size}`));
  // Some limits were set for the outside fields and robots, and do not apply to others.
  const isReference = [...material.yardsticks('two-arms').values()].some(Boolean);
  return { ...material, seeds, drive, overSeeds, fieldsOf, isReference };
}
