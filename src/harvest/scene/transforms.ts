import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { showSeconds } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import { frameName, type TransformStamped } from '../../tf/buffer.js';
import { cameraPose } from '../../tf/robot-frames.js';
import { secondsOf } from './stamp.js';

/** In seconds. A localiser may date its transforms a little ahead. */
const MAX_LEAD = 5;

/** Whether to keep a transform that was heard at `now`. Throws an InputError for one that the user should know of. */
export function isWorthKeeping(
  transform: TransformStamped,
  { isStatic, now }: { isStatic: boolean; now: number },
  parameters: Parameters,
): boolean {
  const { frame_id: base, 'camera.frame': camera, 'camera.mount_frame': mount } = parameters;
  const [parent, child] = [frameName(transform.header.frame_id), frameName(transform.child_frame_id)];
  // A transform from the future would make every correct one after it look too old for the buffer.
  const lead = secondsOf(transform.header.stamp) - now;
  if (!isStatic && lead > MAX_LEAD && now > 0)
    throw new InputError(
      `the transform of ${quoted(child)} is stamped ${showSeconds(lead)} ahead of this clock, and is dropped`,
    );
  if (child !== (mount || camera) || !cameraPose(parameters)) return true;
  // Ignore our own camera transform when it comes back. Refuse any other parent, which would undo the calibration.
  if (parent === base) return false;
  throw new InputError(
    `another node makes ${quoted(parent)} the parent of ${child}, and the calibration overrules it here; set camera.mount_frame to the root of that node's frames`,
  );
}
