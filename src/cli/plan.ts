import { basename, join } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { readFieldFile, readObstacleFile } from '../formats/field-file.js';
import { planText } from '../formats/plan-file.js';
import { counted } from '../formats/text.js';
import { gcodeFile } from '../gcode/write.js';
import type { Parameters } from '../parameters/index.js';
import { planInTime } from '../plan-in-time.js';
import type { Field } from '../plan.js';
import { HeightMap } from '../planning/height-map.js';
import { reportHtml } from '../report/index.js';
import { robotOf } from '../robot.js';
import { addParameterOptions, parametersFrom, repeatable, type ParameterOptions } from './options.js';
import { gcodeName, OutputFolder, PLAN_FILE, REPORT_FILE } from './output-folder.js';
import { summaryOf } from './summary.js';
import { printable, warn } from './terminal.js';

interface PlanOptions extends ParameterOptions {
  readonly out: string;
  readonly units?: 'm' | 'mm';
  readonly topic?: string;
  readonly message?: number;
  readonly obstacles?: readonly string[];
  readonly obstacleUnits?: 'm' | 'mm';
  readonly obstacleTopic?: string;
  readonly obstacleMessage?: number;
}

const say = (text: string): void => console.log(printable(text));

function messageNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number, counted from 0.');
  return Number(text);
}

async function readField(path: string, options: PlanOptions, parameters: Parameters): Promise<Field> {
  const { units, topic, message, obstacleUnits = units, obstacleTopic, obstacleMessage } = options;
  const heights = new HeightMap(parameters);
  const { ripe_field: field, ripe_min: min, ripe_max: max } = parameters;
  const ripeness = field ? { select: { field, min, max }, rest: heights } : {};
  const { points } = await readFieldFile(path, { parameters, units, topic, message, ...ripeness, note: warn });
  const fileHeights = new HeightMap(parameters);
  const isFromFieldBag = (obstacleTopic ?? obstacleMessage) !== undefined;
  for (const file of options.obstacles ?? (isFromFieldBag ? [path] : [])) {
    fileHeights.clear();
    const from = { units: obstacleUnits, topic: obstacleTopic, message: obstacleMessage };
    const count = await readObstacleFile(file, fileHeights, { parameters, ...from, note: warn });
    const columns = fileHeights.columns().length;
    if (columns > 0) say(`Obstacles: ${counted(count, 'point')} of ${file}, folded into ${counted(columns, 'column')}`);
    else
      warn(`${file}: it has ${counted(count, 'point')}, and none where a tool could meet it; check its frame and unit`);
    heights.merge(fileHeights);
  }
  return { points, obstacles: heights.columns() };
}

async function planInto(folder: OutputFolder, path: string, options: PlanOptions): Promise<void> {
  const parameters = parametersFrom(options);
  const plan = planInTime(await readField(path, options, parameters), parameters);
  const robot = robotOf(parameters);
  const summary = summaryOf(plan, robot);
  // plan.json is last, so that whoever sees it finds the rest in place.
  const programs = plan.arms.map(({ name }) => [gcodeName(name), gcodeFile(plan, name, robot)] as const);
  folder.write(
    new Map([...programs, [REPORT_FILE, reportHtml(plan, parameters, basename(path))], [PLAN_FILE, planText(plan)]]),
  );
  const others = [REPORT_FILE, ...programs.map(([name]) => name)];
  say(`${summary}\nWrote ${join(options.out, PLAN_FILE)}, and beside it ${others.join(', ')}`);
}

async function plan(path: string, options: PlanOptions): Promise<void> {
  const { out, obstacles = [], config = [] } = options;
  const folder = new OutputFolder(out, [path, ...obstacles, ...config]);
  const earlier = folder.setEarlierPlanAside();
  try {
    await planInto(folder, path, options);
  } catch (error) {
    if (earlier) warn(`there is no new plan; the earlier one is kept as ${earlier}`);
    throw error;
  }
}

export function registerPlan(program: Command): void {
  const unitOption = (flags: string, help: string): Option => new Option(flags, help).choices(['m', 'mm']);
  const command = program
    .command('plan')
    .description('plan a field of flowers, and write the plan, G-code and a report')
    .argument('<field>', 'picking points: CSV, TSV, JSON, PCD, PLY or an MCAP bag')
    .requiredOption('--out <dir>', 'the folder for plan.json, NAME.gcode and report.html');
  addParameterOptions(command)
    .addOption(unitOption('--units <unit>', 'the unit of files that do not state one (default: m)'))
    .option('--topic <name>', "the bag's topic of picking points")
    .option('--message <number>', 'which message of that topic, from 0 (default: the last)', messageNumber)
    .option('--obstacles <file>', 'points to stay clear of, in any format above; repeat it for more files', repeatable)
    .addOption(unitOption('--obstacle-units <unit>', 'as --units, for obstacles (default: the same)'))
    .option('--obstacle-topic <name>', "as --topic, for obstacles; without --obstacles, in the field's bag")
    .option('--obstacle-message <number>', 'as --message, for obstacles', messageNumber)
    .action(plan);
}
