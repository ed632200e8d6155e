import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import { DriftGauge } from '../../perception/calibration/drift-gauge.js';
import type { ImageSummary } from './image-summary.js';

/** Holds a camera to `camera.max_blind_drift`. It may be asked about the same images again and again. */
export class GantryWatch {
  private gauge?: DriftGauge;
  private last?: { readonly digests: string; readonly problem?: string };

  problemWith(images: readonly ImageSummary[], parameters: Parameters): string | undefined {
    const digests = images.map(({ digest }) => digest).join();
    this.gauge ??= new DriftGauge(wholeReachOf(parameters), parameters['camera.max_blind_drift']);
    if (digests !== this.last?.digests)
      this.last = { digests, problem: this.gauge.judge(images.flatMap(({ gantry }) => gantry ?? [])) };
    return this.last.problem;
  }
}
