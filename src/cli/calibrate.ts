import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { inFile } from '../formats/input-file.js';
import { writeWhole } from '../formats/output-file.js';
import { readPairsFile } from '../formats/pairs-file.js';
import { readParameterFile } from '../formats/parameter-file/read.js';
import { UNITS, type Unit } from '../formats/readers/units.js';
import { InputError } from '../model/errors.js';
import { MM_PER_METRE } from '../model/geometry.js';
import { counted } from '../model/text.js';
import { flattenParameters, resolveParameters } from '../parameters/index.js';
import { calibrate, type Calibration } from '../perception/calibration/calibrate.js';
import { say, warn } from './terminal.js';

interface CalibrateOptions {
  readonly out: string;
  readonly units?: Unit;
  readonly frame?: string;
  readonly mountFrame?: string;
}

const millimetres = (metres: number): string => `${(metres * MM_PER_METRE).toFixed(2)} mm`;

/** Only an earlier calibration may be overwritten: --out could name the robot's parameters or the pairs file. */
function checkReplaceable(path: string): void {
  const isCalibration = (): boolean => {
    try {
      return Object.keys(flattenParameters(readParameterFile(path))).every((name) => name.startsWith('camera.'));
    } catch {
      return false;
    }
  };
  if (existsSync(path) && !isCalibration())
    throw new InputError(`${path} holds something other than a calibration; choose another --out`);
}

function fileText(
  { parameters, residual, crossValidated }: Calibration['corrected'],
  names: Record<string, string>,
): string {
  const list = (values: readonly number[], digits: number): string =>
    `[${values.map((value) => value.toFixed(digits)).join(', ')}]`;
  const { 'camera.position': position, 'camera.orientation': orientation, ...correction } = parameters;
  return [
    `# The camera's pose in the robot frame. Residual ${millimetres(residual)}, cross-validated error ${millimetres(crossValidated)}.`,
    '/**:',
    '  ros__parameters:',
    `    camera.position: ${list(position, 6)}`,
    `    camera.orientation: ${list(orientation, 9)}`,
    '    # The correction of its depths. It and the pose hold only together.',
    ...Object.entries(correction).map(([name, value]) => `    ${name}: ${value.toFixed(6)}`),
    ...Object.entries(names).map(([name, frame]) => `    ${name}: '${frame}'`),
    '',
  ].join('\n');
}

function correctionText({ corrected: { parameters }, crossValidated }: Calibration): string {
  const { 'camera.depth_scale': scale, 'camera.depth_offset': offset, 'camera.lateral_scale': lateral } = parameters;
  if (scale === 1) return 'The pairs show no error in depth, so none is corrected';
  const sideways = lateral === 1 ? '' : `, then x and y by ${lateral.toFixed(4)}`;
  return `Depths are multiplied by ${scale.toFixed(4)} and shifted by ${millimetres(offset)}${sideways}; a rigid fit is off by ${millimetres(crossValidated)}`;
}

function calibrateFrom(path: string, { out, units, frame, mountFrame }: CalibrateOptions): void {
  const names = { ...(frame && { 'camera.frame': frame }), ...(mountFrame && { 'camera.mount_frame': mountFrame }) };
  resolveParameters(names);
  checkReplaceable(out);
  const rows = readPairsFile(path, units, warn);
  let calibration: Calibration;
  try {
    calibration = calibrate(rows);
  } catch (error) {
    throw inFile(path, error);
  }
  const { corrected, warnings } = calibration;
  const { parameters, residual, crossValidated, outliers } = corrected;
  warnings.forEach((warning) => warn(`${path}: ${warning}`));
  writeWhole(out, fileText(corrected, names));
  say(`Used ${rows.length - outliers.length} of ${counted(rows.length, 'pair')}`);
  for (const { index, error } of outliers)
    say(`  rejected row ${index + 1} (line ${rows[index].line}) as an outlier: ${millimetres(error)} off`);
  say(`Residual ${millimetres(residual)}, cross-validated error ${millimetres(crossValidated)} (both RMS)`);
  say(correctionText(calibration));
  say(
    `The camera stands at (${parameters['camera.position'].map((value) => value.toFixed(4)).join(', ')}) m. Wrote ${out}`,
  );
}

export function registerCalibrate(program: Command): void {
  program
    .command('calibrate')
    .description("find the camera's pose and depth error from pairs of the tool's tip as seen and as driven")
    .argument('<pairs>', 'a table of cam_x, cam_y, cam_z, robot_x, robot_y and robot_z')
    .requiredOption('--out <yaml>', 'the parameter file to write')
    .addOption(new Option('--units <unit>', 'the unit of a file that does not state one').choices(UNITS))
    .option('--frame <name>', "the frame of the camera's points, for camera.frame")
    .option('--mount-frame <name>', "the root of its driver's frames, for camera.mount_frame")
    .action(calibrateFrom);
}
