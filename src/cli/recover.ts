import { existsSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import type { Command } from 'commander';
import type { Progress } from '../control/api.js';
import { readProgress } from '../control/log/reader.js';
import { LOG_FILE } from '../control/log/writer.js';
import { writeWhole } from '../formats/output-file.js';
import { planText, readPlanFile } from '../formats/plan-file.js';
import { InputError } from '../model/errors.js';
import { picksOf, type Plan } from '../model/plan.js';
import { counted, shellWord } from '../model/text.js';
import type { Parameters } from '../parameters/index.js';
import { isSimulated } from '../parameters/values/port-address.js';
import { planDigest } from '../runtime/checks/jobs.js';
import { addParameterOptions, parametersFrom, type ParameterOptions } from './options.js';
import { inSession } from './session.js';
import { warn } from './terminal.js';

export interface MoveOptions extends ParameterOptions {
  readonly home?: boolean;
  readonly placedByHand?: boolean;
}

export const HOME_OPTION = ['--home', 'home the arms first'] as const;
export const BY_HAND_OPTION = [
  '--placed-by-hand',
  'home arms that have no switches: you have put them where homing.sequence says',
] as const;

/** Whether to suggest --home for the machine's message. Not if the message already names --placed-by-hand. */
export const asksForHome = (message: string): boolean =>
  /needs homing/.test(message) && !message.includes(BY_HAND_OPTION[0]);

export const logPathOf = (parameters: Parameters, planPath: string): string =>
  parameters.harvest_log || join(dirname(planPath), LOG_FILE);

/** A command line to suggest, with the current command's --config, --node and -p options. */
export function commandLine(words: readonly string[], { config = [], node, param = [] }: ParameterOptions): string {
  const options = [
    ...config.flatMap((path) => ['--config', path]),
    ...(node ? ['--node', node] : []),
    ...param.flatMap((assignment) => ['-p', assignment]),
  ];
  return ['safflower', ...words, ...options].map(shellWord).join(' ');
}

function progressOf(plan: Plan, path: string, parameters: Parameters): Progress {
  const log = logPathOf(parameters, path);
  if (!existsSync(log))
    throw new InputError(
      `there is no harvest log ${log} to say what was picked. Set harvest_log, or leave the plan out`,
    );
  return readProgress(log, planDigest(plan), isSimulated(parameters), warn);
}

/** Writes the plan under a new name each time, because the harvest log refers to the earlier plans. */
function writeRemainder(plan: Plan, path: string): string {
  const { dir, name } = parse(path);
  const numbered = (number: number): string => join(dir, `${name.replace(/\.rest-\d+$/, '')}.rest-${number}.json`);
  let number = 1;
  while (existsSync(numbered(number))) number++;
  writeWhole(numbered(number), planText(plan));
  return numbered(number);
}

async function recover(path: string | undefined, options: MoveOptions): Promise<void> {
  const parameters = parametersFrom(options);
  const plan = path === undefined ? undefined : readPlanFile(path);
  const progress = plan && progressOf(plan, path as string, parameters);
  await inSession(parameters, async (session) => {
    const { machine, display } = session;
    if (plan && progress) await session.wait(machine.restore(plan, progress));
    await session.connect(options.home, options.placedByHand);
    const { state, message } = machine.status();
    if (state === 'fault') throw new Error(`${message}${asksForHome(message) ? '. Add --home' : ''}`);
    display.say('Bringing the arms home.');
    const rest = await session.move(() =>
      machine.recover(async ({ field = { points: [] } }, alreadyPicked) => {
        // The solvers are slow to load, and the arms need not wait for that.
        const { planInTime } = await import('../runtime/planner.js');
        return planInTime(field, parameters, { alreadyPicked });
      }),
    );
    if (!rest) return display.say(`The arms are home${plan ? ', and no flower is left' : ''}.`);
    const left = counted(rest.arms.flatMap(picksOf).length, 'flower');
    const next = commandLine(['run', writeRemainder(rest, path as string)], options);
    display.say(`The arms are home, with ${progress?.picked.length} picked and ${left} left. To go on:\n  ${next}`);
  });
}

function home(options: MoveOptions): Promise<void> {
  return inSession(parametersFrom(options), async (session) => {
    await session.connect(true, options.placedByHand);
    session.display.say('The arms are homed, and stand at home.');
  });
}

export function registerHome(program: Command): void {
  addParameterOptions(
    program
      .command('home')
      .description('home the arms, one at a time')
      .option(...BY_HAND_OPTION),
  ).action(home);
}

export function registerRecover(program: Command): void {
  const command = program
    .command('recover')
    .description('bring the arms home after a stop, and write a plan for the flowers that are left')
    .argument('[plan]', 'the plan that was cut short; without it the arms go home at the top of their reach')
    .option(...HOME_OPTION)
    .option(...BY_HAND_OPTION);
  addParameterOptions(command).action(recover);
}
