import { Thread } from '../../runtime/thread/index.js';
import type { Jobs } from './main.js';

/** A thread for the nodes' work on messages and plans. */
export class JobRunner extends Thread<Jobs> {
  constructor() {
    super(new URL('./main.js', import.meta.url));
  }
}
