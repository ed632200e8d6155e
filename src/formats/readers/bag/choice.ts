import { InputError } from '../../../model/errors.js';
import { counted, quoted } from '../../../model/text.js';
import { depthFramesOf } from '../../../parameters/declarations/perception.js';
import { IMAGE } from '../../depth-image.js';
import { DETECTIONS_2D, DETECTIONS_3D } from '../../detections.js';
import { MEGABYTE } from '../../input-file.js';
import type { Intake } from '../intake.js';
import type { ReadingRole } from '../role.js';
import type { Recording } from './recording.js';
import { absolute, type BagMessage, type Topic } from './topic.js';

export interface MessageChoice {
  /** Needed only if the bag has several topics of points, none with the usual name. Separate cameras by commas. */
  readonly topic?: string;
  /** The last message of the topic to read, counted from 0. The default is its very last. */
  readonly message?: number;
}

interface TopicTally {
  count: number;
  readonly topic: Topic;
  /** Oldest first. */
  readonly chosen: BagMessage[];
}

export const LIST_TYPES = ['geometry_msgs/PoseArray', 'sensor_msgs/PointCloud'];
const POINT_TYPES = ['sensor_msgs/PointCloud2', ...LIST_TYPES];
/** The most bytes of messages kept for each topic while the bag is scanned, before a topic is chosen. */
const MAX_KEPT_BYTES = 256 * MEGABYTE;

const typesFor = ({ takesFrames }: Intake['options']): string[] => [
  ...POINT_TYPES,
  ...(takesFrames ? [DETECTIONS_3D, DETECTIONS_2D] : [IMAGE]),
];

function keep(chosen: BagMessage[], message: BagMessage, most: number): void {
  chosen.splice(chosen.findLastIndex(({ logTime }) => logTime <= message.logTime) + 1, 0, message);
  chosen.splice(0, chosen.length - Math.max(1, Math.min(most, Math.floor(MAX_KEPT_BYTES / message.size))));
}

async function tallyTopics(
  recording: Recording,
  { topic, message }: MessageChoice,
  types: string[],
  most: number,
): Promise<TopicTally[]> {
  const tallies = new Map<string, TopicTally>();
  for await (const each of recording.messages()) {
    const name = absolute(each.topic.name);
    const tally = tallies.get(name) ?? { count: 0, topic: each.topic, chosen: [] };
    tallies.set(name, tally);
    const isCandidate = types.includes(each.topic.type) && (topic === undefined || name === absolute(topic));
    const isInTurn = message === undefined || (tally.count <= message && tally.count > message - most);
    if (isCandidate && isInTurn) keep(tally.chosen, each, most);
    if (tally.count++ === message && isCandidate && topic !== undefined) break;
  }
  return [...tallies.values()];
}

function chooseTopic(
  tallies: readonly TopicTally[],
  wanted: string | undefined,
  types: string[],
  role: ReadingRole,
): TopicTally {
  const readable = tallies.filter(({ topic }) => types.includes(topic.type));
  const choices = readable.map(({ topic }) => quoted(topic.name)).join(', ');
  if (wanted !== undefined) {
    const tally = tallies.find(({ topic }) => absolute(topic.name) === absolute(wanted));
    if (tally && readable.includes(tally)) return tally;
    const cause = tally ? `${quoted(wanted)} carries ${tally.topic.type}` : `it has no message on ${quoted(wanted)}`;
    throw new InputError(`${cause}; its topics with points are: ${choices || 'none'}`);
  }
  if (readable.length === 0) {
    const has = [...new Set(tallies.map(({ topic }) => topic.type))].slice(0, 8).map(quoted).join(', ');
    throw new InputError(`it has no message of the types ${types.join(', ')}; it has ${has || 'none at all'}`);
  }
  // Ready-made points come before detections and images, and boxes last.
  const plain = readable.filter(({ topic }) => POINT_TYPES.includes(topic.type));
  const placed = readable.filter(({ topic }) => topic.type !== DETECTIONS_2D);
  const others = readable.filter(({ topic }) => !role.otherTopic.test(absolute(topic.name)));
  for (const candidates of [plain, placed, placed.length < readable.length ? others : []]) {
    const usual = candidates.filter(({ topic }) => role.usualTopic.test(absolute(topic.name)));
    if (usual.length === 1) return usual[0];
    if (candidates.length === 1 && !role.otherTopic.test(absolute(candidates[0].topic.name))) return candidates[0];
  }
  throw new InputError(`it has points on ${choices}; choose one with ${role.flags.topic}`);
}

/** The messages to read, oldest first. */
export async function chooseMessages(
  recording: Recording,
  intake: Intake,
  options: MessageChoice,
): Promise<BagMessage[]> {
  const { parameters, takesFrames, role } = intake.options;
  const types = typesFor(intake.options);
  const most = takesFrames ? parameters['fusion.frames'] : depthFramesOf(parameters);
  const { topic, count, chosen } = chooseTopic(
    await tallyTopics(recording, options, types, most),
    options.topic,
    types,
    role,
  );
  const has = `${quoted(topic.name)} has ${counted(count, 'message')}`;
  if (count <= (options.message ?? 0))
    throw new InputError(`${has}, counted from 0, so none is number ${options.message}`);
  if (options.message === undefined && (count > chosen.length || options.topic === undefined)) {
    const read = chosen.length > 1 ? `the last ${chosen.length} are` : count > 1 ? 'the last one is' : 'that one is';
    intake.note(
      `${has}, and ${read} read${takesFrames && most === 1 && count > 1 ? '; set fusion.frames to fuse several' : ''}`,
    );
  }
  return chosen;
}
