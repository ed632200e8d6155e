import { parse } from 'csv-parse/sync';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { planField, readParameterFile, resolveParameters, type Overrides, type Point } from '../../dist/index.js';

export type Material = Awaited<ReturnType<typeof openMaterial>>;

export const readTable = (path: string): Record<string, string>[] => parse(readFileSync(path), { columns: true });

/** The fields, robots and outside referee in a folder. */
export async function openMaterial(folder: string) {
  const referee = await import(pathToFileURL(join(folder, 'referee.mjs')).href);
  const fieldPath = (field: string) => join(folder, 'fields', `${field}.csv`);
  const robotPath = (robot: string) => join(folder, 'robots', `${robot}.yaml`);
  const pointsOf = (field: string) => readTable(fieldPath(field)).map(({ x, y, z }): Point => [+x, +y, +z]);
  const fields = readdirSync(join(folder, 'fields')).flatMap((file) => /^(.+-\d+)\.csv$/.exec(file)?.[1] ?? []);

  /** Plans a field, and has the referee time it. The referee knows nothing of `planningWith`. */
  function drive(field: string, robot: string, overrides: Overrides = {}, planningWith: Overrides = {}) {
    const parameters = resolveParameters(readParameterFile(robotPath(robot)), overrides);
    const plan = planField({ points: pointsOf(field) }, resolveParameters(parameters, planningWith));
    const inMillimetres = (limits: Point) => limits.map((limit) => limit * 1000);
    const judged = {
      ...referee.readRobot(robotPath(robot)),
      axisSpeed: inMillimetres(parameters.axis_speed),
      axisAcceleration: inMillimetres(parameters.axis_acceleration),
    };
    const verdict = referee.judge(judged, referee.readField(fieldPath(field)), plan);
    if (verdict.faultCount > 0) {
      console.log(`FAULT: ${field}, ${robot}, ${JSON.stringify(overrides)}: ${verdict.faults[0]}`);
      process.exitCode = 1;
    }
    return { plan, seconds: verdict.drivenCycleS as number, faults: verdict.faultCount as number };
  }
  return { folder, fields, fieldPath, pointsOf, drive };
}
