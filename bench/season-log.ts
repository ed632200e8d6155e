// A harvest log of one pick, a season's, and one ten times as long.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { seasonRecords } from '../test/harvest/season.js';
import { commandOf, count } from './command.js';
import { atMost } from './print.js';

const [PICKS] = commandOf('season-log').argument('[picks]', 'in a season', count, 500_000).parse().processedArgs;
const USAGE = `data:text/javascript,process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())))`;
const folder = mkdtempSync(join(tmpdir(), 'season-'));
const [log, plan] = [join(folder, 'harvest.jsonl'), join(folder, 'plan.json')];
/** With these ports, a command ends just as it would first speak to the arms. */
const UNPLUGGED = ['left', 'right'].flatMap((arm) => ['-p', `arm.${arm}.port:=${join(folder, arm)}`]);

/** Its seconds, its seconds of CPU, and its peak memory in MB. */
async function node(...words: string[]) {
  const began = performance.now();
  const child = spawn(process.execPath, ['--import', USAGE, ...words], { stdio: ['ignore', 'ignore', 'pipe'] });
  const [errors, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  if (status !== 0 && !errors.includes('no such device')) throw new Error(errors);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(errors.trim().split('\n').at(-1) as string);
  return {
    seconds: (performance.now() - began) / 1000,
    cpu: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: maxRSS / 1024,
  };
}
const safflower = (...words: string[]) => node('dist/cli/main.js', ...words);

async function measure(picks: number) {
  let last = '';
  function* lines() {
    let batch = '';
    for (const record of seasonRecords(picks)) {
      last = record.time;
      if ((batch += `${JSON.stringify(record)}\n`).length < 2 ** 20) continue;
      yield batch;
      batch = '';
    }
    yield batch;
  }
  await pipeline(lines, createWriteStream(log));
  await safflower('run', plan, '-p', 'sim.speedup:=1000');
  const tail = `import('./dist/control/log/reader.js').then(({ readTail }) =>
    console.log([...readTail(process.argv[1], Date.parse(process.argv[2]) / 1000 - 86400, console.error)].length))`;
  const results = {
    report: await safflower('report', log),
    'report --day': await safflower('report', log, '--day', '2026-06-02'),
    'recover, until it opens the ports': await safflower('recover', plan, ...UNPLUGGED),
    'the last 24 hours, as the bridge reads them': await node('-e', tail, log, last),
  };
  console.log(`${picks} picks, ${(statSync(log).size / 2 ** 20).toFixed(0)} MB`);
  for (const [name, { seconds, cpu, megabytes }] of Object.entries(results))
    console.log(`  ${name}: ${seconds.toFixed(2)} s, ${cpu.toFixed(2)} s of CPU, ${megabytes.toFixed(0)} MB`);
  return results;
}

try {
  await safflower('plan', 'samples/field-47.csv', '--out', folder);
  await measure(1);
  const [season, longer] = [await measure(PICKS), await measure(10 * PICKS)];
  const recovery = (results: typeof season) => results['recover, until it opens the ports'];
  atMost('report on a season, MB', season.report.megabytes, 300);
  atMost('recover on a season, seconds', recovery(season).seconds, 1);
  atMost('ten times the log, times the memory of report', longer.report.megabytes / season.report.megabytes, 1.1);
  atMost(
    'ten times the log, times the memory of recover',
    recovery(longer).megabytes / recovery(season).megabytes,
    1.1,
  );
} finally {
  rmSync(folder, { recursive: true });
}
