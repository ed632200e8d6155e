import { resolve } from 'node:path';
import type { Command } from 'commander';
import { realClock } from '../control/clock.js';
import { valuesFromControllers } from '../control/controller-values.js';
import { examine, type Examination } from '../control/examine.js';
import { portOf } from '../control/index.js';
import type { Profile } from '../control/protocol/profile.js';
import { counted } from '../formats/text.js';
import { EditableFile } from '../parameters/edit.js';
import { resolveParameters } from '../parameters/index.js';
import { showValue } from '../parameters/validate.js';
import { addParameterOptions, nodeNameOf, parametersFrom, type ParameterOptions } from './options.js';
import { printable } from './terminal.js';

interface DoctorOptions extends ParameterOptions {
  readonly write?: string;
}

async function doctor(given: DoctorOptions): Promise<void> {
  const file = given.write === undefined ? undefined : new EditableFile(given.write);
  const isUnnamed = file?.hasParameters && !given.config?.some((path) => resolve(path) === resolve(file.path));
  const options = isUnnamed ? { ...given, config: [...(given.config ?? []), file.path] } : given;
  let parameters = parametersFrom(options);
  const ports = parameters.arms.map((name) => portOf(parameters, name, realClock));
  const examineAll = (): Promise<Examination[]> =>
    Promise.all(parameters.arms.map((name, i) => examine(parameters, name, ports[i], realClock)));
  let results = await examineAll();
  if (file && results.every(({ profile }) => profile)) {
    const values = valuesFromControllers(
      parameters,
      results.map(({ profile }) => profile as Profile),
    );
    parameters = resolveParameters(parameters, values);
    file.set(values, options.node === undefined ? undefined : nodeNameOf(options.node));
    const shown = Object.entries(values).map(([name, value]) => `  ${name}: ${showValue(value)}`);
    console.log(printable([`${file.path} now has:`, ...shown].join('\n')));
    results = await examineAll();
  } else if (file) console.log(printable(`${file.path} is left as it is, as not every controller answered.`));
  const lines = parameters.arms.flatMap((name, i) => [
    `${name} on ${parameters.arm[name].port}: ${results[i].summary || 'not connected'}`,
    ...results[i].findings.map(({ level, text }) => `  ${level === 'error' ? 'error' : 'warning'}: ${text}`),
  ]);
  const findings = results.flatMap((result) => result.findings);
  const errors = findings.filter(({ level }) => level === 'error').length;
  if (errors > 0) lines.push(`Not ready: ${counted(errors, 'error')} to fix.`);
  else lines.push(findings.length > 0 ? `Able to run, with ${counted(findings.length, 'warning')}.` : 'Ready.');
  console.log(printable(lines.join('\n')));
  if (errors > 0) process.exitCode = 1;
}

export function registerDoctor(program: Command): void {
  const command = program
    .command('doctor')
    .description("check each arm's port and controller, and say what to fix")
    .option(
      '--write <yaml>',
      "put the controllers' axis limits and work offsets into this parameter file, which is also read",
    );
  addParameterOptions(command).action(doctor);
}
