import { InputError } from '../../../model/errors.js';
import { counted, quoted } from '../../../model/text.js';
import { depthFramesOf } from '../../../parameters/declarations/perception.js';
import { frameName, type TransformStamped } from '../../../tf/buffer.js';
import { DepthImage, IMAGE, type ImageMessage } from '../../depth-image.js';
import { DETECTIONS_3D, detectedIn3D, yAxisOf, type Detection3DArray, type YAxis } from '../../detections.js';
import { MEGABYTE } from '../../input-file.js';
import { rowWidthOf, type LegacyCloud, type PointCloud2 } from '../../point-cloud.js';
import { viewOf } from '../../scalars.js';
import { addCloud, addLegacyCloud } from '../clouds.js';
import type { Intake } from '../intake.js';
import type { Role } from '../role.js';
import type { BagFile } from './files.js';
import { Recording } from './recording.js';
import { Surroundings, type Header } from './surroundings.js';
import { absolute, bytesOf, type BagMessage, type Topic } from './topic.js';

export interface BagOptions {
  /** Needed only if the bag has several topics of points, and none has the usual name. Commas part several cameras'. */
  readonly topic?: string;
  /** The last message of the topic to read, counted from 0. The default is its very last. */
  readonly message?: number;
}

type Vector = TransformStamped['transform']['translation'];
type PointMessage = { header: Header } & (
  PointCloud2 | Detection3DArray | ImageMessage | { poses: { position: Vector }[] } | LegacyCloud
);

interface Tally {
  count: number;
  readonly topic: Topic;
  /** Oldest first. */
  readonly chosen: BagMessage[];
}

const LIST_TYPES = ['geometry_msgs/PoseArray', 'sensor_msgs/PointCloud'];
const POINT_TYPES = ['sensor_msgs/PointCloud2', ...LIST_TYPES];
/** Of each topic, while it is not yet known which one is wanted. */
const MAX_KEPT_BYTES = 256 * MEGABYTE;

const typesFor = ({ takesFrames }: Intake['options']): string[] => [
  ...POINT_TYPES,
  takesFrames ? DETECTIONS_3D : IMAGE,
];

function keep(chosen: BagMessage[], message: BagMessage, most: number): void {
  chosen.splice(chosen.findLastIndex(({ logTime }) => logTime <= message.logTime) + 1, 0, message);
  chosen.splice(0, chosen.length - Math.max(1, Math.min(most, Math.floor(MAX_KEPT_BYTES / message.size))));
}

async function tallyTopics(
  recording: Recording,
  { topic, message }: BagOptions,
  types: string[],
  most: number,
): Promise<Tally[]> {
  const tallies = new Map<string, Tally>();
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

function chooseTopic(tallies: readonly Tally[], wanted: string | undefined, types: string[], role: Role): Tally {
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
  // Ready-made points come before detections and images.
  const plain = readable.filter(({ topic }) => POINT_TYPES.includes(topic.type));
  for (const candidates of [plain, readable]) {
    const usual = candidates.filter(({ topic }) => role.usualTopic.test(absolute(topic.name)));
    if (usual.length === 1) return usual[0];
    if (candidates.length === 1 && !role.otherTopic.test(absolute(candidates[0].topic.name))) return candidates[0];
  }
  throw new InputError(`it has points on ${choices}; choose one with ${role.flags.topic}`);
}

function addPoints(message: PointMessage, intake: Intake, surroundings: Surroundings, yAxis?: YAxis): void {
  if ('detections' in message)
    for (const { at, isRipe } of detectedIn3D(message, intake.options.parameters, yAxis))
      (isRipe ? intake : intake.rest).add(...at);
  else if ('encoding' in message) {
    const xyz = new DepthImage(message, surroundings.cameraInfo(), true).cloud().xyz;
    for (let at = 0; at < xyz.length; at += 3) intake.add(xyz[at], xyz[at + 1], xyz[at + 2]);
  } else if ('poses' in message) for (const { position: p } of message.poses) intake.add(p.x, p.y, p.z);
  else if ('points' in message) addLegacyCloud(message, intake);
  else addCloud(message, intake);
}

/** The length of the list that follows the header in CDR, which is known before its entries fill the memory. */
function listLength(bytes: Uint8Array): number {
  const view = viewOf(bytes);
  const lengthAt = (at: number): number => (at + 4 <= bytes.length ? view.getUint32(at, bytes[1] === 1) : 0);
  const length = lengthAt(16 + 4 * Math.ceil(lengthAt(12) / 4));
  return length <= bytes.length ? length : 0;
}

function pointMessageOf(message: BagMessage, intake: Intake): PointMessage {
  const bytes = bytesOf(message);
  if (LIST_TYPES.includes(message.topic.type)) intake.checkSize(listLength(bytes), listLength(bytes));
  return message.topic.decode<PointMessage>(bytes);
}

async function readTopic(recording: Recording, intake: Intake, options: BagOptions): Promise<void> {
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

  const messages = chosen.map((message) => pointMessageOf(message, intake));
  const isOurs = ({ header }: PointMessage): boolean => frameName(header.frame_id) === frameName(parameters.frame_id);
  const surroundings = new Surroundings(recording, chosen, messages[messages.length - 1].header.stamp, intake.options);
  if (!takesFrames || !messages.every(isOurs)) await surroundings.read();
  const yAxis = messages.map((message) => ('detections' in message ? yAxisOf(message) : undefined)).findLast(Boolean);
  messages.forEach((message, order) => {
    surroundings.turnTo(chosen[order], message.header.stamp);
    const transform = isOurs(message) ? undefined : surroundings.transformOf(message.header);
    const width = 'fields' in message ? rowWidthOf(message) : 'encoding' in message ? message.width : undefined;
    const tools = takesFrames ? undefined : surroundings.toolsAt(message.header.stamp);
    intake.useTransform(message.header.frame_id, transform);
    intake.begin({ order, camera: absolute(topic.name), width, viewpoint: transform?.translation, tools });
    addPoints(message, intake, surroundings, yAxis);
  });
}

/** Reads the last messages of points from a ROS 2 bag, and takes them to the robot frame by the bag's own transforms. */
export async function readBag(files: readonly BagFile[], intake: Intake, options: BagOptions): Promise<void> {
  intake.columns.requireNone('a bag');
  const recording = new Recording(files);
  try {
    for (const topic of new Set(options.topic?.split(',') ?? [undefined]))
      await readTopic(recording, intake, { ...options, topic });
  } finally {
    recording.close();
  }
}
