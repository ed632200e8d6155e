import { pathLength, toMillimetres, type Point } from '../../src/model/geometry.js';
import { picksOf } from '../../src/model/plan.js';
import type { Overrides, Parameters } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';
import { planField } from '../../src/planning/planner.js';
import { solveWithColony } from '../../src/planning/solvers/paper/index.js';
import { pathOf, timelineOf } from '../../src/safety/timeline.js';
import { mean, seedsUpTo, sum } from '../print.js';
import type { Fields, Size } from './fields.js';
import { asInPaper, inPaperModel, problemOf } from './model.js';

/** One row for each field, one entry for each seed. */
export type Results<T> = T[][];

export const meanOf = <T>(results: Results<T>, measure: (run: T) => number): number =>
  mean(results.flat().map(measure));

/** One mean for each field. */
export const byField = <T>(results: Results<T>, measure: (run: T) => number): number[] =>
  results.map((runs) => mean(runs.map(measure)));

/** A colony solver's run, in the paper's straight-line model. */
function solve(points: readonly Point[], parameters: Parameters) {
  const problem = problemOf(points, parameters);
  const curve: number[] = [];
  const start = performance.now();
  const routes = solveWithColony(problem, parameters, undefined, (length) => curve.push(length));
  return { ms: performance.now() - start, ...inPaperModel(problem, routes), curve };
}

/** A whole verified plan, with its interlock. */
function plan(points: readonly Point[], parameters: Parameters) {
  const robot = robotOf(parameters);
  const made = planField({ points }, parameters);
  return {
    plan: made,
    cycle: made.cycle_time,
    length: sum(timelineOf(made, robot).arms.map((arm) => pathLength(pathOf(arm)))),
    straight: inPaperModel({ robot, flowers: points.map(toMillimetres) }, made.arms.map(picksOf)),
  };
}

export type Solved = ReturnType<typeof solve>;
export type Planned = ReturnType<typeof plan>;

/** Repeats a run over fields and seeds. Overrides lie over LTSACO as the paper ran it. */
export class Trials {
  constructor(
    readonly fields: Fields,
    readonly seeds: number,
    readonly onRun: () => void,
  ) {}

  flowersAt(size: Size): number {
    return this.fields[size][0].length;
  }

  solved(size: Size, overrides: Overrides = {}): Results<Solved> {
    return this.repeat(this.fields[size], overrides, solve);
  }

  planned(size: Size, overrides: Overrides = {}, mostFlowers = Infinity): Results<Planned> {
    const fields = this.fields[size].map((points) => points.slice(0, mostFlowers));
    return this.repeat(fields, overrides, plan);
  }

  private repeat<T>(
    fields: Fields[Size],
    overrides: Overrides,
    run: (points: readonly Point[], parameters: Parameters) => T,
  ): Results<T> {
    return fields.map((points) =>
      seedsUpTo(this.seeds).map((seed) => {
        this.onRun();
        return run(points, asInPaper(overrides, { seed }));
      }),
    );
  }
}

export function medianMs(results: Results<Solved>): number {
  const times = results.flatMap((runs) => runs.map(({ ms }) => ms)).sort((a, b) => a - b);
  return times[times.length >> 1];
}
