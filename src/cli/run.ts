import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { readPlanFile } from '../formats/plan-file.js';
import { picksOf, type Plan } from '../model/plan.js';
import { counted } from '../model/text.js';
import type { Parameters } from '../parameters/index.js';
import { isSimulated } from '../parameters/values/port-address.js';
import { addParameterOptions, parametersFrom } from './options.js';
import { asksForHome, BY_HAND_OPTION, commandLine, HOME_OPTION, logPathOf, type MoveOptions } from './recover.js';
import { inSession } from './session.js';
import { warn } from './terminal.js';

function canLogBeside(path: string): boolean {
  try {
    accessSync(dirname(path), constants.W_OK);
    return statSync(path).isFile() && !path.startsWith('/dev/');
  } catch {
    return false;
  }
}

function opening(plan: Plan, planned: string, parameters: Parameters): string {
  const { arms, arm, 'sim.speedup': speedup } = parameters;
  const picks = counted(plan.arms.flatMap(picksOf).length, 'pick');
  const pace = speedup === 1 ? 'in real time (-p sim.speedup:=20 is faster)' : `at ${speedup} times real time`;
  const where = isSimulated(parameters)
    ? `${counted(arms.length, 'simulated arm')} ${pace}`
    : arms.map((name) => `${name} (${arm[name].port})`).join(', ');
  return `Running ${picks}, planned to take ${planned}, on ${where}. Ctrl-C stops.`;
}

async function run(path: string, options: MoveOptions): Promise<void> {
  const given = parametersFrom(options);
  const plan = readPlanFile(path);
  const parameters = canLogBeside(path) ? { ...given, harvest_log: logPathOf(given, path) } : given;
  await inSession(parameters, async (session) => {
    const { machine, display } = session;
    const { warnings, cycleTime } = await session.wait(machine.load(plan));
    const planned = `${cycleTime.toFixed(1)} s`;
    warnings.forEach(warn);
    await session.connect(options.home, options.placedByHand);
    const { state, message } = machine.status();
    if (asksForHome(message)) throw new Error(`${message}. Add --home to home the arms first`);
    if (state === 'idle' && message) throw new Error(`${message}:\n  ${commandLine(['recover', path], options)}`);
    const cycle = session.move(() => machine.start());
    display.say(opening(plan, planned, parameters));
    const { outcome, picked, seconds, ...result } = await display.during(cycle);
    const { pickCount, arms } = machine.status();
    const tally = `${picked.length} of ${counted(pickCount, 'flower')} picked in ${seconds.toFixed(1)} s`;
    display.say(`${outcome === 'finished' ? 'Finished' : 'Cut short'}: ${tally} (planned: ${planned}).`);
    if (parameters.harvest_log) display.say(`Harvest log: ${parameters.harvest_log}`);
    if (outcome === 'finished') return;
    const homing = arms.some(({ connected, position }) => connected && !position) ? ['--home'] : [];
    const next = commandLine(['recover', path, ...homing], options);
    throw new Error(`${result.message}\nTo bring the arms home and plan the flowers that are left:\n  ${next}`);
  });
}

export function registerRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a plan on the arms, which are simulated unless their ports are set')
    .argument('<plan>', 'a plan.json')
    .option(...HOME_OPTION)
    .option(...BY_HAND_OPTION);
  addParameterOptions(command).action(run);
}
