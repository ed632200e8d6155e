import { parse } from 'csv-parse/sync';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readParameterFile, type Point } from '../../dist/index.js';
import type { Material } from './material.js';
import { citiesIn } from './tsplib.js';

const readTable = (path: string): Record<string, string>[] => parse(readFileSync(path), { columns: true });

const inMillimetres = (limits: Point) => limits.map((limit) => limit * 1000);

/** The fields, robots and outside referee in a folder. */
export async function materialIn(folder: string): Promise<Material> {
  const referee = await import(pathToFileURL(join(folder, 'referee.mjs')).href);
  const fieldPath = (field: string) => join(folder, 'fields', `${field}.csv`);
  const robotPath = (robot: string) => join(folder, 'robots', `${robot}.yaml`);
  const pointsOf = (field: string) => readTable(fieldPath(field)).map(({ x, y, z }): Point => [+x, +y, +z]);
  const fields = readdirSync(join(folder, 'fields')).flatMap((file) => /^(.+-\d+)\.csv$/.exec(file)?.[1] ?? []);
  return {
    fields: new Map(fields.map((field) => [field, pointsOf(field)])),
    robot: (name) => readParameterFile(robotPath(name)),
    yardsticks: (robot) =>
      new Map(
        readTable(fieldPath(robot === 'two-arms' ? 'yardsticks' : `yardsticks-${robot}`)).map((row) => [
          row.field,
          Number(row.best_driven_cycle_s),
        ]),
      ),
    routing: readTable(join(folder, 'minmax', 'best-known.csv')).map(({ instance, salesmen, longest_route }) => ({
      name: instance,
      cities: citiesIn(join(folder, 'minmax', `${instance}.tsp`)),
      routes: Number(salesmen),
      bestKnown: Number(longest_route),
    })),
    judge(plan, field, robot, parameters) {
      const judged = {
        ...referee.readRobot(robotPath(robot)),
        axisSpeed: inMillimetres(parameters.axis_speed),
        axisAcceleration: inMillimetres(parameters.axis_acceleration),
      };
      const { drivenCycleS, faults } = referee.judge(judged, referee.readField(fieldPath(field)), plan);
      return { seconds: drivenCycleS, faults };
    },
  };
}
