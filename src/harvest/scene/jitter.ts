import { pointsIn } from '../../model/sensing.js';
import { jitterBetween } from '../../perception/fusion/noise.js';
import type { SensorReading } from './sighting.js';

/** A stream jitters if this many frames in a row do. */
const JITTERY_FRAMES = 3;

/** Notices a noisy detector whose frames are taken as exact. */
export class JitterWatch {
  private readonly streams = new Map<string, { last: SensorReading; count: number }>();

  /** Gives a warning once for each topic. */
  warningFor(sighting: SensorReading): string | undefined {
    const { topic, points = [] } = sighting;
    const before = this.streams.get(topic);
    if (before?.count === JITTERY_FRAMES) return undefined;
    const jitter = before && jitterBetween(pointsIn(before.last.points ?? []), pointsIn(points));
    const count = before && jitter ? before.count + 1 : 0;
    this.streams.set(topic, { last: sighting, count });
    if (!jitter || count < JITTERY_FRAMES) return undefined;
    return `${topic}: its points jitter by about ${(1000 * jitter).toFixed(0)} mm from frame to frame, but each frame is planned as exact; set fusion.frames, such as to 30`;
  }
}
