import type { Point } from '../model/geometry.js';
import type { Observation } from '../perception/perceive.js';

/**
 * Stands in for the camera, the base and the tools of `simulateRow`. It answers at once, and says how many seconds
 * each thing takes. Time and odometry start at 0 with the arms at home, and the row runs along +y. Points are in
 * metres in the robot frame.
 */
export interface World {
  /** The row is finished when the reach has covered this many metres. */
  readonly length: number;
  /** Gives `frames` detector frames and `images` depth images. `tools` is where each arm's tip is. */
  look(request: {
    readonly time: number;
    readonly frames: number;
    readonly images: number;
    readonly tools: readonly Point[];
  }): Observation & { readonly seconds: number };
  /** The base drives, and has settled by the end of `seconds`. `odometry` is its own count of metres from the start. */
  drive(request: { readonly time: number; readonly metres: number }): {
    readonly seconds: number;
    readonly odometry: number;
  };
  /** One attempt. `tip` is where the camera saw the tool's tip, if it did. */
  pick(request: { readonly time: number; readonly arm: string; readonly at: Point }): {
    readonly seconds: number;
    readonly success: boolean;
    readonly tip?: Point;
  };
  /** Called for each motion from rest to rest, with the corner points of the path that the controller ran. */
  moved(run: {
    readonly arm: string;
    readonly start: number;
    readonly end: number;
    readonly path: readonly Point[];
  }): void;
}
