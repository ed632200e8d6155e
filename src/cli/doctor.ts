import { resolve } from 'node:path';
import type { Command } from 'commander';
import { realClock } from '../control/clock.js';
import type { Profile } from '../control/firmware/profile.js';
import { isWrongBoard } from '../control/setup/board-name.js';
import { valuesFromControllers } from '../control/setup/controller-values.js';
import { diagnose, type Diagnosis } from '../control/setup/diagnose.js';
import { EditableFile } from '../formats/parameter-file/edit.js';
import { counted, printable } from '../model/text.js';
import { resolveParameters } from '../parameters/index.js';
import { showValue } from '../parameters/validate.js';
import { portOf } from '../runtime/machine.js';
import { addParameterOptions, nodeNameOf, parametersFrom, type ParameterOptions } from './options.js';

interface DoctorOptions extends ParameterOptions {
  readonly write?: string;
}

async function doctor(given: DoctorOptions): Promise<void> {
  const file = given.write === undefined ? undefined : new EditableFile(given.write);
  const isUnnamed = file?.hasParameters && !given.config?.some((path) => resolve(path) === resolve(file.path));
  const options = isUnnamed ? { ...given, config: [...(given.config ?? []), file.path] } : given;
  let parameters = parametersFrom(options);
  const ports = parameters.arms.map((name) => portOf(parameters, name, realClock));
  const diagnoseAll = (): Promise<Diagnosis[]> =>
    Promise.all(parameters.arms.map((name, i) => diagnose(parameters, name, ports[i], realClock)));
  let results = await diagnoseAll();
  if (file && results.every(({ profile }, i) => profile && !isWrongBoard(profile, parameters, parameters.arms[i]))) {
    const values = valuesFromControllers(
      parameters,
      results.map(({ profile }) => profile as Profile),
    );
    parameters = resolveParameters(parameters, values);
    file.set(values, options.node === undefined ? undefined : nodeNameOf(options.node));
    const shown = Object.entries(values).map(([name, value]) => `  ${name}: ${showValue(value)}`);
    console.log(printable([`${file.path} now has:`, ...shown].join('\n')));
    results = await diagnoseAll();
  } else if (file)
    console.log(
      printable(`${file.path} is left as it is, as not every controller answered, or one has the wrong name.`),
    );
  const lines = parameters.arms.flatMap((name, i) => [
    `${name} on ${parameters.arm[name].port}: ${results[i].summary || 'not connected'}`,
    ...results[i].problems.map(({ level, text }) => `  ${level === 'error' ? 'error' : 'warning'}: ${text}`),
  ]);
  const problems = results.flatMap((result) => result.problems);
  const errors = problems.filter(({ level }) => level === 'error').length;
  if (errors > 0) lines.push(`Not ready: ${counted(errors, 'error')} to fix.`);
  else lines.push(problems.length > 0 ? `Able to run, with ${counted(problems.length, 'warning')}.` : 'Ready.');
  console.log(printable(lines.join('\n')));
  if (errors > 0) process.exitCode = 1;
}

export function registerDoctor(program: Command): void {
  const command = program
    .command('doctor')
    .description("check each arm's port and controller, and say what to fix")
    .option(
      '--write <yaml>',
      "put the controllers' axis limits, steps, work offsets and names into this parameter file, which is also read",
    );
  addParameterOptions(command).action(doctor);
}
