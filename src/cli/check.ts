import type { Command } from 'commander';
import { readPlanFile } from '../formats/plan-file.js';
import { InputError } from '../model/errors.js';
import { picksOf } from '../model/plan.js';
import { counted } from '../model/text.js';
import { checkPlan } from '../safety/verify.js';
import { addParameterOptions, parametersFrom, type ParameterOptions } from './options.js';
import { say, warn } from './terminal.js';

const ACCEPTED_GCODE = `
A step may hold only these lines, in capitals with single spaces and no comment:
  G1 X Y Z F    an absolute move in millimetres: any of the four words, in that order
  G4 P          a dwell, in seconds for grbl and milliseconds for marlin
  M400          for marlin, a wait for the moves before it
  the lines of tool_on and tool_off, once each in a step that picks

Exit status: 0 for a safe plan, 2 for one that is refused.`;

function check(path: string, options: ParameterOptions): void {
  const parameters = parametersFrom(options);
  const plan = readPlanFile(path);
  const { faults, warnings, cycleTime } = checkPlan(plan, parameters);
  warnings.forEach(warn);
  if (faults.length > 0 || cycleTime === undefined)
    throw new InputError([`${path} is refused:`, ...faults].join('\n  '));
  const picks = counted(plan.arms.flatMap(picksOf).length, 'pick');
  const { field } = plan;
  const against = field
    ? `${counted(field.points.filter(Boolean).length, 'head')} and ${counted(field.obstacles?.length ?? 0, 'obstacle')}`
    : 'its own picks only';
  say(
    `The plan passes: ${picks} and ${plan.skipped.length} skipped in ${cycleTime.toFixed(1)} s, checked against ${against}.`,
  );
}

export function registerCheck(program: Command): void {
  const command = program
    .command('check')
    .description('verify a plan against the safety rules, without connecting to any arm')
    .argument('<plan>', 'a plan.json')
    .addHelpText('after', ACCEPTED_GCODE);
  addParameterOptions(command).action(check);
}
