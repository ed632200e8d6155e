import { MEGABYTE } from '../input-file.js';

/** What differs between reading picking points and reading obstacles. */
export interface ReadingRole {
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

function flagsOf(prefix: string, cameraFrame: string, robotFrame: string): ReadingRole['flags'] {
  const [units, columns, topic, message] = ['units', 'columns', 'topic', 'message'].map((name) => prefix + name);
  return { units, columns, topic, message, cameraFrame, robotFrame };
}

export const FIELD: ReadingRole = {
  maxBytes: 32 * MEGABYTE,
  listNames: ['flowers', 'picking_points'],
  usualTopic: PICKING_TOPIC,
  otherTopic: OBSTACLE_TOPIC,
  flags: flagsOf('--', 'add --camera-frame', 'leave out --camera-frame'),
};

export const OBSTACLES: ReadingRole = {
  maxBytes: 256 * MEGABYTE,
  listNames: ['obstacles'],
  usualTopic: OBSTACLE_TOPIC,
  otherTopic: PICKING_TOPIC,
  flags: flagsOf('--obstacle-', 'add --obstacle-frame camera', 'add --obstacle-frame robot'),
};
