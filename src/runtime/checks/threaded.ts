import type { Checks } from '../../control/api.js';
import { Thread } from '../thread/index.js';
import type { CheckJobs } from './worker.js';

/** The same checks as `directChecks`, with the same arguments, in a thread of their own. */
export class ThreadedChecks implements Checks {
  private readonly thread = new Thread<CheckJobs>(new URL('./worker.js', import.meta.url));

  verify: Checks['verify'] = (...given) => this.thread.run('verify', given);
  returnHome: Checks['returnHome'] = (...given) => this.thread.run('returnHome', given);
  close: Checks['close'] = () => this.thread.close();
}
