import { basename, join } from 'node:path';
import { Option, type Command } from 'commander';
import { planText } from '../formats/plan-file.js';
import { UNITS } from '../formats/readers/units.js';
import { readStationFile, type SavedStation } from '../formats/station-file.js';
import { gcodeFile } from '../gcode/write.js';
import { InputError } from '../model/errors.js';
import { robotOf } from '../parameters/robot.js';
import type { Perceived } from '../perception/perceive.js';
import type { PlanOptions } from '../planning/planner.js';
import { reportHtml } from '../report/index.js';
import { planDigest } from '../runtime/checks/jobs.js';
import { planWithTimeline } from '../runtime/planner.js';
import { perceiveFiles, type InputOptions } from './inputs.js';
import {
  addParameterOptions,
  columnList,
  lengthUnit,
  parametersFrom,
  repeatable,
  wholeNumber,
  type ParameterOptions,
} from './options.js';
import { gcodeName, OutputFolder, PLAN_FILE, REPORT_FILE } from './output-folder.js';
import { summaryOf } from './summary.js';
import { say, warn } from './terminal.js';

interface PlanCommandOptions extends ParameterOptions, InputOptions {
  readonly out: string;
}

type PlanInput = Pick<Perceived, 'field'> & Partial<Perceived> & PlanOptions;

/** A saved station holds a finished field, so the options for reading files are refused rather than ignored. */
function replayOf({ plan: { field, skipped } }: SavedStation, options: PlanCommandOptions): PlanInput {
  const unused = Object.keys(options).find((name) => !['out', 'config', 'node', 'param'].includes(name));
  if (unused) throw new InputError('a saved station takes only --out, --config, --node and -p');
  return { field, alreadyPicked: skipped.flatMap(({ index, reason }) => (reason === 'already_picked' ? index : [])) };
}

async function planInto(folder: OutputFolder, path: string, options: PlanCommandOptions): Promise<void> {
  const station = readStationFile(path);
  const parameters = parametersFrom(options, station?.parameters);
  const input: PlanInput = station ? replayOf(station, options) : await perceiveFiles(path, options, parameters);
  const { field, evidence, alreadyPicked } = input;
  const { plan, timeline } = planWithTimeline(field, parameters, { alreadyPicked });
  if (station)
    say(`This plan ${planDigest(plan) === planDigest(station.plan) ? 'is the same as' : 'differs from'} the saved one`);
  const robot = robotOf(parameters);
  const summary = summaryOf(plan, timeline);
  // plan.json is last, so that whoever sees it finds the rest in place.
  const programs = plan.arms.map(({ name }) => [gcodeName(name), gcodeFile(plan, name, robot)] as const);
  folder.write(
    new Map([
      ...programs,
      [REPORT_FILE, reportHtml(plan, parameters, basename(path), evidence, timeline)],
      [PLAN_FILE, planText(plan)],
    ]),
  );
  const others = [REPORT_FILE, ...programs.map(([name]) => name)];
  say(`${summary}\nWrote ${join(options.out, PLAN_FILE)}, and beside it ${others.join(', ')}`);
}

async function plan(path: string, options: PlanCommandOptions): Promise<void> {
  const { out, obstacles = [], config = [], depth = [], cameraInfo = [] } = options;
  const folder = new OutputFolder(out, [path, obstacles, config, depth, cameraInfo].flat());
  const earlier = folder.setEarlierPlanAside();
  try {
    await planInto(folder, path, options);
  } catch (error) {
    if (earlier) warn(`there is no new plan; the earlier one is kept as ${earlier}`);
    throw error;
  }
}

export function registerPlan(program: Command): void {
  const unitOption = (flags: string, help: string): Option => new Option(flags, help).choices(UNITS);
  const command = program
    .command('plan')
    .description('plan a field of flowers, and write the plan, G-code and a report')
    .argument(
      '<field>',
      "picking points, or frames of detections: CSV, TSV, JSON, YAML, PCD, PLY, OBJ or a ROS 2 bag; with --depth, pixel boxes: a table, YOLO or COCO; or a station that the operator's page saved",
    )
    .requiredOption('--out <dir>', 'the folder for plan.json, NAME.gcode and report.html');
  addParameterOptions(command)
    .addOption(unitOption('--units <unit>', 'the unit of files that do not state one (default: m)'))
    .option('--columns <x,y,z>', 'the columns of x, y and z, by name or by number from 1', columnList)
    .option('--camera-frame', 'points are as the camera of camera.position and camera.orientation saw them')
    .option('--depth <image>', 'a 16-bit PNG or NPY depth image, which places the boxes and gives the obstacles')
    .option('--camera-info <file>', "that image's camera_info YAML, or RealSense's intrinsics JSON")
    .option(
      '--depth-unit <unit>',
      'its unit: m, cm, mm, or metres such as 0.0001 (default: mm, and m for floats)',
      lengthUnit,
    )
    .option('--image <name>', "which picture's boxes, by file name or id, if the file has several")
    .option('--topic <name>', "the bag's topic of picking points, or several cameras' with commas between")
    .option('--depth-topic <name>', "the bag's topic of depth images that place its boxes, if several could")
    .option('--message <number>', 'which message of that topic, from 0 (default: the last)', wholeNumber)
    .option('--obstacles <file>', 'points to stay clear of, in any format above; repeat it for more files', repeatable)
    .addOption(unitOption('--obstacle-units <unit>', 'as --units, for obstacles (default: the same)'))
    .option('--obstacle-columns <x,y,z>', 'as --columns, for obstacles (default: what each file says)', columnList)
    .addOption(
      new Option('--obstacle-frame <frame>', 'the frame of obstacles (default: the same)').choices(['robot', 'camera']),
    )
    .option('--obstacle-topic <name>', "as --topic, for obstacles; without --obstacles, in the field's bag")
    .option('--obstacle-message <number>', 'as --message, for obstacles', wholeNumber)
    .action(plan);
}
