import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import { DriftGauge } from '../../perception/calibration/drift-gauge.js';
import type { ImageSummary } from './image-summary.js';

/** Checks the gantry in depth images against `camera.max_blind_drift`. Repeated images reuse the last verdict. */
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
