// `npm run bench`: finds the file of the benchmark that is named, and runs it as if it had been called directly.
import { BENCHMARKS, lineOf, namesIn } from './catalogue.js';

const HELP = `Usage: npm run bench -- NAME [options]
       npm run bench -- NAME --help    its options, such as fewer seeds
       npm run bench                   all of the planner's: ${namesIn('planner').join(', ')}
       npm run bench -- FOLDER         the same on outside fields, judged by an outside referee

Each makes up its own input, and needs only a clone and npm ci unless its line says otherwise. The times are rough, for
two cores. A figure that has a limit is printed beside it, and the exit status is 1 if one is missed.

${Object.keys(BENCHMARKS).map(lineOf).join('\n')}`;

const [name] = process.argv.slice(2);
if (name === '--help' || name === '-h') console.log(HELP);
else {
  const file = Object.hasOwn(BENCHMARKS, name) ? BENCHMARKS[name].file : 'planner';
  if (namesIn(file).length === 1) process.argv.splice(2, 1);
  await import(`./${file}.js`);
}
