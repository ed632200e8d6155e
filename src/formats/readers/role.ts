import { MEGABYTE } from '../input-file.js';

/** What differs between reading picking points and reading obstacles. */
export interface Role {
  readonly maxBytes: number;
  /** The members of a JSON or YAML document that hold such points. */
  readonly listNames: readonly string[];
  readonly usualTopic: RegExp;
  /** The topic of the other kind of points, which is never taken unasked. */
  readonly otherTopic: RegExp;
  /** The command's options, as messages name them. */
  readonly flags: Readonly<Record<'units' | 'columns' | 'topic' | 'message' | 'cameraFrame' | 'robotFrame', string>>;
}

const PICKING_TOPIC = /\/(picking_(points|poses|points_legacy)|detections)$/;
const OBSTACLE_TOPIC = /\/(obstacles|depth\/image)$/;

export const FIELD: Role = {
  maxBytes: 32 * MEGABYTE,
  listNames: ['flowers', 'picking_points'],
  usualTopic: PICKING_TOPIC,
  otherTopic: OBSTACLE_TOPIC,
  flags: {
    units: '--units',
    columns: '--columns',
    topic: '--topic',
    message: '--message',
    cameraFrame: 'add --camera-frame',
    robotFrame: 'leave out --camera-frame',
  },
};

export const OBSTACLES: Role = {
  maxBytes: 256 * MEGABYTE,
  listNames: ['obstacles'],
  usualTopic: OBSTACLE_TOPIC,
  otherTopic: PICKING_TOPIC,
  flags: {
    units: '--obstacle-units',
    columns: '--obstacle-columns',
    topic: '--obstacle-topic',
    message: '--obstacle-message',
    cameraFrame: 'add --obstacle-frame camera',
    robotFrame: 'add --obstacle-frame robot',
  },
};
