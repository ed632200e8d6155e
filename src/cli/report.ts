import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import { readRecords } from '../control/log/reader.js';
import { writeWhole } from '../formats/output-file.js';
import { yieldOf } from '../harvest/yield.js';
import { InputError } from '../model/errors.js';
import { counted } from '../model/text.js';
import { flowersPerHour, harvestHtml } from '../report/harvest.js';
import { say, warn } from './terminal.js';

function report(path: string, { out = `${path.replace(/\.jsonl?$/, '')}.html` }: { out?: string }): void {
  if (!/\.html?$/i.test(out) || resolve(out) === resolve(path))
    throw new InputError(`--out ${out} must name an .html file other than the log`);
  const all = readRecords(path, warn);
  const real = all.filter(({ simulated }) => !simulated);
  if (real.length > 0 && real.length < all.length)
    warn(`${path}: left out ${counted(all.length - real.length, 'record')} of simulated arms`);
  const result = yieldOf(real.length > 0 ? real : all);
  writeWhole(out, harvestHtml(result, basename(path), real.length === 0 && all.length > 0));
  const rate = flowersPerHour(result);
  say(
    `${counted(result.harvested, 'flower')} in ${counted(result.cycles.length, 'cycle')}${rate ? `, ${Math.round(rate)} an hour` : ''}. Wrote ${out}`,
  );
}

export function registerReport(program: Command): void {
  program
    .command('report')
    .description('make a page of a harvest log: a yield map, flowers an hour, and where the time went')
    .argument('<log>', 'a harvest.jsonl')
    .option('--out <html>', 'the page to write (default: beside the log)')
    .action(report);
}
