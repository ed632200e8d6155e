import { Thread } from '../../runtime/thread/index.js';
import type { Jobs } from './main.js';

export type NodeThread = Thread<Jobs>;

/** A thread for the nodes' work on messages and plans. */
export const nodeThread = (): NodeThread => new Thread(new URL('./main.js', import.meta.url));
