import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, type Command } from 'commander';
import { readCycles } from '../control/log/reader.js';
import { writeWhole } from '../formats/output-file.js';
import { Yield } from '../harvest/yield.js';
import { InputError } from '../model/errors.js';
import { MM_PER_METRE } from '../model/geometry.js';
import { counted } from '../model/text.js';
import { resolveParameters, type Parameters } from '../parameters/index.js';
import { harvestHtml } from '../report/harvest.js';
import type { RowSummary, TimeSpent } from '../simulation/row-summary.js';
import { simulateRow } from '../simulation/simulate-row.js';
import { CropWorld, type RowScore, type RowSettings } from '../simulation/world.js';
import { addParameterOptions, parametersFrom, wholeNumber, type ParameterOptions } from './options.js';
import { say, warn } from './terminal.js';

interface SimulateOptions extends ParameterOptions {
  readonly length: number;
  readonly seed: number;
  readonly drift?: number;
  readonly tips: boolean;
  readonly out?: string;
  readonly serve?: number;
  readonly host?: string;
}

const RECOMMENDED = ['depth-camera.yaml', 'row.yaml'];
/** Not harvest.jsonl, which may be a real robot's. */
const [LOG_FILE, REPORT_FILE] = ['simulated-row.jsonl', 'simulated-row.html'];
const DRIFT_TIME = 900;

const ACTIVITIES: Record<keyof TimeSpent, string> = {
  picking: 'picking',
  moving: 'moving',
  waiting: 'waiting for a neighbour',
  idle: 'done before another arm',
  looking: 'looking',
  driving: 'driving',
};

const numberFrom =
  (low: number, high: number, unit: string) =>
  (text: string): number => {
    const value = /^-?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : NaN;
    if (value >= low && value <= high) return value;
    throw new InvalidArgumentError(`It must be a number of ${unit}, from ${low} to ${high}.`);
  };

const percent = (part: number, whole: number): string => `${whole > 0 ? Math.round((100 * part) / whole) : 0}%`;
const minutes = (seconds: number): string => `${(seconds / 60).toFixed(1)} min`;

/** The drift of a sagging mount: depths grow by `share`, and the camera tilts by half that, in radians. */
const driftOf = (share: number): RowSettings['drift'] => ({
  scale: share,
  lean: [0.3 * share, 0.4 * share],
  seconds: DRIFT_TIME,
});

function verdictOf({ ripe, free, harvested, wasted, struckHeads }: RowScore, row: RowSummary): string[] {
  const perHour = row.seconds > 0 ? Math.round((3600 * harvested) / row.seconds) : 0;
  const activities = Object.entries(ACTIVITIES).map(([key, name]) => {
    const seconds = row.time[key as keyof TimeSpent];
    return `  ${percent(seconds, row.seconds).padStart(4)} ${minutes(seconds).padStart(10)}  ${name}`;
  });
  return [
    `Harvested ${harvested} of ${counted(ripe, 'ripe flower')} (${percent(harvested, ripe)}); this tool has a free way down to ${free}`,
    `${counted(perHour, 'flower')} an hour: ${minutes(row.seconds)} at ${counted(row.stations, 'station')}`,
    `${counted(struckHeads, 'head')} struck; ${wasted} of ${counted(row.attempts, 'attempt')} found no flower`,
    ...(row.drift ? [`The camera was last corrected by up to ${Math.round(row.drift * MM_PER_METRE)} mm`] : []),
    "An arm's time:",
    ...activities,
  ];
}

function writeReport(log: string, page: string, title: string): void {
  const day = new Yield();
  for (const cycle of readCycles(log, warn)) day.add(cycle);
  writeWhole(page, harvestHtml(day, title));
  say(`Wrote ${page}, and beside it ${LOG_FILE}`);
}

/** Serves the operator's page for a simulated row, until Ctrl-C. */
async function serve(parameters: Parameters, settings: RowSettings, port: number, host?: string): Promise<void> {
  const { serveSimulation } = await import('../operator/simulated-robot.js');
  const { addresses, failure, close } = await serveSimulation(parameters, settings, { port, host });
  const ending = Promise.race([failure, once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  for (const address of addresses) say(`The operator's page is at ${address}`);
  say('Press Start there, and Ctrl-C here to end. For a faster pace, add -p sim.speedup:=5');
  await ending.finally(close);
}

async function simulate(options: SimulateOptions): Promise<void> {
  const { length, seed, drift, tips, out } = options;
  if (out === '') throw new InputError('--out needs the name of a folder');
  if (options.host !== undefined && options.serve === undefined) throw new InputError('--host needs --serve');
  const shipped = RECOMMENDED.map((name) => fileURLToPath(new URL(`../../config/${name}`, import.meta.url)));
  const log = out ? join(out, LOG_FILE) : '';
  const given = parametersFrom({ config: shipped, ...options });
  // With fusion.frames = 1 the simulation gives exact points and no depth image, so none can be required.
  const needsDepth = given['depth.required'] && given['fusion.frames'] > 1;
  const parameters = resolveParameters(given, { harvest_log: log, 'depth.required': needsDepth });
  const settings = { length, seed, drift: drift ? driftOf(drift / 100) : undefined, tipSeen: tips ? undefined : 0 };
  const world = new CropWorld(parameters, settings);
  if (drift && world.isExact) throw new InputError('--drift needs the camera, which fusion.frames = 1 leaves out');
  if (log) writeWhole(log, '');

  const title = `${length} m of a made-up crop, seed ${seed}`;
  const sight = world.isExact ? 'exact sight, as fusion.frames is 1' : 'a stereo camera';
  say(`Simulating ${title}: ${counted(parameters.arms.length, 'arm')} and ${sight}`);
  if (!options.config) say(`With ${RECOMMENDED.map((name) => `config/${name}`).join(' and ')}`);
  if (options.serve !== undefined) {
    await serve(parameters, settings, options.serve, options.host);
    if (out) writeReport(log, join(out, REPORT_FILE), title);
    return;
  }
  const row = await simulateRow(world, parameters, {
    onStation: (_, { stations, metres, harvested, seconds }) =>
      say(`Station ${stations}, at ${metres.toFixed(1)} of ${length} m: ${harvested} harvested in ${minutes(seconds)}`),
  });
  say(verdictOf(world.score, row).join('\n'));
  if (out) writeReport(log, join(out, REPORT_FILE), title);
  if (!row.isFinished) throw new Error(`the harvest stopped at ${row.metres.toFixed(1)} m: ${row.message}`);
}

export function registerSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('harvest a made-up row in virtual time, and say what this robot would yield')
    .option('--length <metres>', 'of the row', numberFrom(0.1, 100_000, 'metres'), 6)
    .option('--seed <number>', 'each gives other plants', wholeNumber, 1)
    .option(
      '--drift <percent>',
      "the camera's depths grow by this in 15 minutes, and it turns",
      numberFrom(-10, 10, 'percent'),
    )
    .option('--no-tips', "the camera never sees the tools' tips")
    .option('--serve <port>', "run at a pace to watch, from the operator's page; 0 takes a free port", wholeNumber)
    .option('--host <address>', 'where that page listens (default: 127.0.0.1, this computer alone)')
    .option('--out <dir>', `the folder for ${REPORT_FILE} and the harvest log`);
  addParameterOptions(command).action(simulate);
}
