import { frameName, nanosecondsOf, type Stamp, type TransformStamped } from '../../../tf/buffer.js';

interface Version {
  readonly logTime: bigint;
  readonly transform: TransformStamped;
}

const poseText = ({ header, transform }: TransformStamped): string => JSON.stringify([header.frame_id, transform]);
const timeOf = ({ transform }: Version): bigint => nanosecondsOf(transform.header.stamp);

/** What /tf_static said in the course of a bag. A camera that is moved or calibrated anew gets a new transform. */
export class StaticTransforms {
  private readonly frames = new Map<string, Version[]>();

  add(transform: TransformStamped, logTime: bigint): void {
    const child = frameName(transform.child_frame_id);
    const versions = this.frames.get(child) ?? [];
    const last = versions.at(-1);
    if (!last || poseText(last.transform) !== poseText(transform)) versions.push({ logTime, transform });
    this.frames.set(child, versions);
  }

  /** For each frame whose transform changed, the one that applies to a message. Earlier messages get its first one. */
  changedAt(logTime: bigint, stamp: Stamp): TransformStamped[] {
    const time = nanosecondsOf(stamp);
    return [...this.frames.values()]
      .filter(({ length }) => length > 1)
      .map((versions) => {
        let at = Math.max(0, versions.findLastIndex((version) => version.logTime <= logTime)); // prettier-ignore
        // A detector takes a while, so a picture from before the change may be recorded after it.
        const before = at > 0 ? timeOf(versions[at - 1]) : 0n;
        if (before > 0n && before <= time && time < timeOf(versions[at])) at--;
        return versions[at].transform;
      });
  }
}
