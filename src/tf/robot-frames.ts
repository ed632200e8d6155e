import { normalised, type Transform } from '../model/rigid-transform.js';
import type { ToolPositions } from '../model/sensing.js';
import type { Parameters } from '../parameters/index.js';
import { nanosecondsOf, TransformError, type Stamp, type TransformBuffer, type TransformStamped } from './buffer.js';

/** In nanoseconds: how far a controller's report and a camera's stamp may be out of step. */
const SKEW = 300_000_000n;
export const LATEST: Stamp = { sec: 0, nanosec: 0 };

/** All robots share /tf, so their frames carry their namespace, which is given without slashes at its ends. */
export const partFrame = (namespace: string, arm: string, part: string): string =>
  `${namespace && `${namespace}/`}${arm}_${part}`;

/** Where the bridge reported each tool around that time. */
export function toolsAt(
  transforms: TransformBuffer,
  { arms, frame_id }: Parameters,
  namespace: string,
  stamp: Stamp,
): ToolPositions {
  const shifted = (by: bigint): Stamp => {
    const time = nanosecondsOf(stamp) + by;
    return { sec: Number(time / 1_000_000_000n), nanosec: Number(time % 1_000_000_000n) };
  };
  return arms.map((arm) => {
    const at = (time: Stamp): Transform | undefined => {
      try {
        return transforms.lookup(frame_id, partFrame(namespace, arm, 'tool'), time);
      } catch (error) {
        if (error instanceof TransformError) return undefined;
        throw error;
      }
    };
    return [at(shifted(-SKEW)), at(stamp), at(shifted(SKEW)) ?? at(LATEST)].flatMap((pose) =>
      pose ? [pose.translation] : [],
    );
  });
}

/** From the camera's frame to the robot's, if the parameters hold a calibration. */
export function cameraPose({
  'camera.position': translation,
  'camera.orientation': rotation,
}: Parameters): Transform | undefined {
  return translation.some(Boolean) || rotation.slice(0, 3).some(Boolean)
    ? { translation, rotation: normalised(rotation) }
    : undefined;
}

export function transformMessage(
  parent: string,
  child: string,
  { translation: t, rotation: q }: Transform,
  stamp = LATEST,
): TransformStamped {
  return {
    header: { stamp, frame_id: parent },
    child_frame_id: child,
    transform: { translation: { x: t[0], y: t[1], z: t[2] }, rotation: { x: q[0], y: q[1], z: q[2], w: q[3] } },
  };
}
