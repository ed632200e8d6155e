import { basename, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { readCycles, type Period } from '../control/log/reader.js';
import { writeWhole } from '../formats/output-file.js';
import { localTime, Yield } from '../harvest/yield.js';
import { InputError } from '../model/errors.js';
import { counted, quoted } from '../model/text.js';
import { flowersPerHour, harvestHtml } from '../report/harvest.js';
import { say, warn } from './terminal.js';

interface ReportOptions {
  readonly out?: string;
  readonly day?: string;
  readonly from?: string;
  readonly to?: string;
}

const DATE_AND_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?))?$/;
const DAYS_AGO: Record<string, number> = { today: 0, yesterday: 1 };

/** The local day that a date names, or the moment that a date and time do. */
function periodNamed(option: string, text: string): Period {
  const [, date, time] = DATE_AND_TIME.exec(text) ?? [];
  const start = date
    ? new Date(`${date}T${time ?? '00:00'}`)
    : new Date(new Date().setHours(-24 * DAYS_AGO[text], 0, 0, 0));
  // Date takes 30 February for a day in March.
  if (Number.isNaN(+start) || (date && !new Date(date).toJSON()?.startsWith(date)) || (time && option === '--day')) {
    const forms = option === '--day' ? '2026-07-01' : '2026-07-01, 2026-07-01T13:30';
    throw new InputError(`${option} ${quoted(text)} is no date; write it as ${forms}, today or yesterday`);
  }
  return { from: +start / 1000, to: (time ? +start : new Date(start).setHours(24)) / 1000 };
}

function periodOf({ day, from, to }: ReportOptions): Period | undefined {
  if (day !== undefined) return periodNamed('--day', day);
  if (from === undefined && to === undefined) return undefined;
  const period = {
    from: from === undefined ? -Infinity : periodNamed('--from', from).from,
    to: to === undefined ? Infinity : periodNamed('--to', to).to,
  };
  if (period.from >= period.to) throw new InputError(`--from ${from} must be before --to ${to}`);
  return period;
}

function report(path: string, options: ReportOptions): void {
  const { out = `${path.replace(/\.jsonl?$/, '')}.html` } = options;
  if (!/\.html?$/i.test(out) || resolve(out) === resolve(path))
    throw new InputError(`--out ${out} must name an .html file other than the log`);
  const period = periodOf(options);
  const [real, simulated] = [new Yield(), new Yield()];
  let simulatedRecords = 0;
  for (const cycle of readCycles(path, warn, period)) {
    const own = cycle.filter((record) => !record.simulated);
    simulatedRecords += cycle.length - own.length;
    if (own.length > 0) real.add(own);
    else simulated.add(cycle);
  }
  const result = real.cycleCount > 0 ? real : simulated;
  if (result === real && simulatedRecords > 0)
    warn(`${path}: left out ${counted(simulatedRecords, 'record')} of simulated arms`);
  if (period && result.cycleCount === 0)
    warn(`${path}: no cycle began between ${localTime(period.from)} and ${localTime(period.to)}, local time`);
  writeWhole(out, harvestHtml(result, basename(path)));
  const rate = flowersPerHour(result);
  say(
    `${counted(result.harvested, 'flower')} in ${counted(result.cycleCount, 'cycle')}${rate ? `, ${Math.round(rate)} an hour` : ''}. Wrote ${out}`,
  );
}

export function registerReport(program: Command): void {
  program
    .command('report')
    .description('make a page of a harvest log: a yield map, flowers an hour, and where the time went')
    .argument('<log>', 'a harvest.jsonl')
    .option('--out <html>', 'the page to write (default: beside the log)')
    .addOption(
      new Option('--day <date>', 'one day, in local time: 2026-07-01, today or yesterday').conflicts(['from', 'to']),
    )
    .option('--from <date>', 'the first day, or a time such as 2026-07-01T13:30')
    .option('--to <date>', 'the last day, or a time')
    .action(report);
}
