import type { Command } from 'commander';
import { realClock } from '../control/clock.js';
import { examine } from '../control/examine.js';
import { portOf } from '../control/index.js';
import { counted } from '../formats/text.js';
import { addParameterOptions, parametersFrom, type ParameterOptions } from './options.js';
import { printable } from './terminal.js';

async function doctor(options: ParameterOptions): Promise<void> {
  const parameters = parametersFrom(options);
  const ports = parameters.arms.map((name) => portOf(parameters, name, realClock));
  const results = await Promise.all(parameters.arms.map((name, i) => examine(parameters, name, ports[i], realClock)));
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
  const command = program.command('doctor').description("check each arm's port and controller, and say what to fix");
  addParameterOptions(command).action(doctor);
}
