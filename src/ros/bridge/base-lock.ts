import type { Machine } from '../../control/api.js';
import type { HarvestJob } from '../../harvest/job.js';
import type { RosNode } from '../rcl/node.js';

/** In seconds, between two messages of the lock. */
const LOCK_PERIOD = 0.1;

export function publishBaseLock(node: RosNode, job: HarvestJob, machine: Machine): void {
  // Not latched: an old "unlocked" from a bridge that has died must not free the base.
  const publish = node.publisher('std_msgs/Bool', 'base_lock', { depth: 10 });
  let wasLocked = true;
  const say = (isDue: boolean): void => {
    const isLocked = !job.mayDrive;
    if (isDue || isLocked !== wasLocked) publish({ data: isLocked });
    wasLocked = isLocked;
  };
  // The machine reports a new state before it sends the first line, so the lock goes out before any arm moves.
  machine.on('status', () => node.guarded('base_lock', () => say(false)));
  node.every(LOCK_PERIOD, () => say(true));
}
