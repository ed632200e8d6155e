import type { Point } from '../../model/geometry.js';
import type { DepthView } from '../../perception/depth/view.js';
import type { Stamp } from '../../tf/buffer.js';
import type { ImageSummary } from './image-summary.js';

/** A detection's likeliest class. One with none has an empty name. */
export interface ClassLabel {
  readonly name: string;
  readonly score: number;
}

/** What one message shows, in metres in the robot frame. */
export interface MessageContent {
  /** Three numbers for each picking point. A message of obstacles has no list. */
  readonly points?: Float64Array;
  /** Three numbers for each unripe head. Empty unless frames are fused. */
  readonly unripe?: Float64Array;
  /** One for each detection, where the message has classes. */
  readonly labels?: readonly ClassLabel[];
  /** Four numbers for each column of exact obstacles. */
  readonly columns: Float64Array;
  /** Obstacles that were cleaned as a depth image. */
  readonly view?: DepthView;
  readonly image?: ImageSummary;
}

export interface SensorReading extends MessageContent {
  readonly topic: string;
  /** The message's frame_id, and that frame's origin in the robot frame. */
  readonly frame?: string;
  readonly origin?: Point;
  readonly seen: Stamp;
  /** By the steady clock. */
  readonly arrived: number;
  /** The message's age on arrival, in seconds. */
  readonly lag?: number;
  /** For obstacles that are still true after the base has moved. */
  readonly isLasting?: boolean;
  /** For obstacles that are latched, have no stamp or are in a frame such as odom: they may be a map. */
  readonly mayBeMap?: boolean;
}

/** Why there is nothing to plan with. */
export interface Lack {
  readonly lack: string;
  /** More input is on its way, and nobody needs to act. */
  readonly isGathering?: boolean;
}

/** When the station began, as far as is known, in the time that stamps use. */
export interface StationTimes {
  /** The base has stood since then. */
  readonly stillSince: number;
  /** A goal waits for points that are seen after then. */
  readonly goalSince?: number;
}

export const lastOf = (sightings: readonly SensorReading[]): SensorReading => sightings[sightings.length - 1];
