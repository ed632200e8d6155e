import { InputError } from '../../errors.js';
import { readCloud, type PointCloud2 } from '../point-cloud.js';
import type { Transform } from '../rigid-transform.js';
import { counted, quoted } from '../text.js';
import { frameName, nanosecondsOf, TransformBuffer, type TransformStamped } from '../transforms.js';
import { messagesOf, type BagMessage, type Topic } from './bag-messages.js';
import type { Intake } from './intake.js';

export interface BagOptions {
  /** Needed only if the bag has several topics of points, and none has the usual name. */
  readonly topic?: string;
  /** Which message of the topic, counted from 0. The default is the last. */
  readonly message?: number;
}

/** What the file is for: its topic in ROS, and the option that names another. */
export interface Role {
  readonly usualTopic: RegExp;
  /** The topic of the other kind of points, which is never taken unasked. */
  readonly otherTopic: RegExp;
  readonly topicOption: string;
}

type Header = TransformStamped['header'];
type Vector = TransformStamped['transform']['translation'];
type PointMessage = { header: Header } & (
  | PointCloud2
  | { poses: { position: Vector }[] }
  | { points: Vector[]; channels: { name: string; values: Float32Array }[] }
);

interface Tally {
  count: number;
  readonly topic: Topic;
  chosen?: BagMessage;
}

const POINT_TYPES = ['sensor_msgs/PointCloud2', 'geometry_msgs/PoseArray', 'sensor_msgs/PointCloud'];
/** Transforms further than this from the cloud, in seconds, are not kept. */
const TRANSFORM_WINDOW = 60;

const absolute = (topic: string): string => topic.replace(/^\/?/, '/');

async function tallyTopics(path: string, { topic, message }: BagOptions): Promise<Tally[]> {
  const tallies = new Map<string, Tally>();
  for await (const each of messagesOf(path)) {
    const name = absolute(each.topic.name);
    const tally = tallies.get(name) ?? { count: 0, topic: each.topic };
    tallies.set(name, tally);
    const isCandidate = POINT_TYPES.includes(each.topic.type) && (topic === undefined || name === absolute(topic));
    const isNewest = each.logTime >= (tally.chosen?.logTime ?? 0n);
    if (isCandidate && (message === undefined ? isNewest : message === tally.count)) tally.chosen = each;
    tally.count++;
    if (tally.chosen && topic !== undefined && message !== undefined) break;
  }
  return [...tallies.values()];
}

function chooseTopic(tallies: readonly Tally[], wanted: string | undefined, role: Role): Tally {
  const candidates = tallies.filter(({ topic }) => POINT_TYPES.includes(topic.type));
  const choices = candidates.map(({ topic }) => quoted(topic.name)).join(', ');
  if (wanted !== undefined) {
    const tally = tallies.find(({ topic }) => absolute(topic.name) === absolute(wanted));
    if (tally && candidates.includes(tally)) return tally;
    const cause = tally ? `${quoted(wanted)} carries ${tally.topic.type}` : `it has no message on ${quoted(wanted)}`;
    throw new InputError(`${cause}; its topics with points are: ${choices || 'none'}`);
  }
  if (candidates.length === 0) throw new InputError(`it has no message of the types ${POINT_TYPES.join(', ')}`);
  const usual = candidates.filter(({ topic }) => role.usualTopic.test(absolute(topic.name)));
  if (usual.length === 1) return usual[0];
  if (candidates.length === 1 && !role.otherTopic.test(absolute(candidates[0].topic.name))) return candidates[0];
  throw new InputError(`it has points on ${choices}; choose one with ${role.topicOption}`);
}

async function transformFor(
  path: string,
  cloud: BagMessage,
  { frame_id, stamp }: Header,
  intake: Intake,
): Promise<Transform> {
  const buffer = new TransformBuffer(2 * TRANSFORM_WINDOW);
  const time = nanosecondsOf(stamp);
  const isNear = (a: bigint, b: bigint): boolean => Math.abs(Number(a - b)) <= TRANSFORM_WINDOW * 1e9;
  let trouble: unknown;
  try {
    for await (const { topic, logTime, data } of messagesOf(path)) {
      // A robot in a namespace may have its own /tf there, and must not get another robot's.
      const [, namespace, isStatic] = /^(.*\/)tf(_static)?$/.exec(absolute(topic.name)) ?? [];
      if (topic.type !== 'tf2_msgs/TFMessage' || !namespace || !absolute(cloud.topic.name).startsWith(namespace))
        continue;
      // A zero stamp asks for the latest transform, which is the last one before the cloud came.
      if (!isStatic && !(isNear(logTime, cloud.logTime) && (time !== 0n || logTime <= cloud.logTime))) continue;
      for (const transform of topic.decode<{ transforms: TransformStamped[] }>(data).transforms)
        try {
          if (isStatic || time === 0n || isNear(nanosecondsOf(transform.header.stamp), time))
            buffer.add(transform, Boolean(isStatic));
        } catch (error) {
          trouble ??= error;
        }
    }
  } catch (error) {
    // Damage further on does not matter if the transform is known by then.
    if (!(error instanceof InputError)) throw error;
    trouble = error;
  }
  try {
    return buffer.lookup(intake.options.frameId, frame_id, stamp);
  } catch (error) {
    throw trouble ? new InputError(`${(error as Error).message}; ${(trouble as Error).message}`) : error;
  }
}

function addPoints(message: PointMessage, intake: Intake): void {
  if ('poses' in message) for (const { position: p } of message.poses) intake.add(p.x, p.y, p.z);
  else if ('points' in message) {
    const { points, channels } = message;
    const scores =
      channels[
        intake.scoreIndex(
          channels.map(({ name }) => name),
          () => true,
        )
      ]?.values;
    if (scores && scores.length !== points.length)
      throw new InputError(`the cloud has ${counted(points.length, 'point')}, but a channel of ${scores.length}`);
    points.forEach((p, k) => intake.addScored(p.x, p.y, p.z, scores?.[k]));
  } else {
    const isScored = intake.scoreIndex(message.fields.map(({ name }) => name)) >= 0;
    readCloud(message, intake, { select: isScored ? intake.options.select : undefined, rest: intake.rest });
  }
}

/** Reads one message of points from an MCAP bag, and takes it to the robot frame by the bag's own transforms. */
export async function readBag(path: string, intake: Intake, options: BagOptions, role: Role): Promise<void> {
  const { topic, count, chosen } = chooseTopic(await tallyTopics(path, options), options.topic, role);
  const messages = `${quoted(topic.name)} has ${counted(count, 'message')}`;
  if (!chosen) throw new InputError(`${messages}, counted from 0, so none is number ${options.message}`);
  if (options.message === undefined && (count > 1 || options.topic === undefined))
    intake.note(`${messages}, and ${count > 1 ? 'the last' : 'that'} one is read`);

  const message = topic.decode<PointMessage>(chosen.data);
  if (frameName(message.header.frame_id) !== frameName(intake.options.frameId))
    intake.useTransform(await transformFor(path, chosen, message.header, intake));
  addPoints(message, intake);
}
