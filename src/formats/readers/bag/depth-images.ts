import { InputError } from '../../../model/errors.js';
import { quoted } from '../../../model/text.js';
import { showSeconds } from '../../../model/time.js';
import type { Parameters } from '../../../parameters/index.js';
import { frameName, nanosecondsOf } from '../../../tf/buffer.js';
import { IMAGE, isDepthEncoding, type ImageMessage } from '../../depth-image.js';
import { viewOf } from '../../scalars.js';
import type { Recording } from './recording.js';
import type { BagHeader } from './surroundings.js';
import { absolute, bytesOf, decoded, type BagMessage } from './topic.js';

/** In seconds: how much later than its image a detector's message may be recorded. */
const MAX_DELAY = 30;

/** A message of boxes. */
interface Wanted {
  readonly header: BagHeader;
  readonly logTime: bigint;
}

/** One topic of depth images, with the nearest to each message of boxes. */
interface Candidate {
  readonly name: string;
  readonly frame: string;
  readonly nearest: { message: BagMessage; lag: number }[];
}

const secondsBetween = (a: bigint, b: bigint): number => Math.abs(Number(a - b)) / 1e9;

/** Reads just the stamp, which follows the four bytes of CDR header in every message. */
function stampOf(message: BagMessage): bigint {
  const bytes = bytesOf(message);
  if (bytes.length < 12) return 0n;
  const [view, isLittleEndian] = [viewOf(bytes), bytes[1] === 1];
  return nanosecondsOf({ sec: view.getInt32(4, isLittleEndian), nanosec: view.getUint32(8, isLittleEndian) });
}

async function candidatesFor(
  recording: Recording,
  boxes: readonly Wanted[],
  window: number,
  wanted: string | undefined,
): Promise<Candidate[]> {
  const topics = new Map<string, Candidate | undefined>();
  const open = (name: string, message: BagMessage): Candidate | undefined => {
    const { encoding, header } = decoded<ImageMessage>(message);
    return wanted || isDepthEncoding(encoding) ? { name, frame: frameName(header.frame_id), nearest: [] } : undefined;
  };
  for await (const message of recording.messages()) {
    const name = absolute(message.topic.name);
    if (message.topic.type !== IMAGE || (wanted && absolute(wanted) !== name)) continue;
    if (!topics.has(name)) topics.set(name, open(name, message));
    const nearest = topics.get(name)?.nearest;
    const isNear = boxes.some(({ logTime }) => secondsBetween(logTime, message.logTime) <= window);
    if (!nearest || (!isNear && nearest.length > 0)) continue;
    const time = stampOf(message);
    boxes.forEach(({ header, logTime }, k) => {
      const own = nanosecondsOf(header.stamp);
      const lag = own && time ? secondsBetween(own, time) : secondsBetween(logTime, message.logTime);
      if (lag <= (nearest[k]?.lag ?? Infinity)) nearest[k] = { message, lag };
    });
  }
  return [...topics.values()].filter((candidate) => candidate !== undefined);
}

/** For each message of boxes, the depth image nearest in time, from the one topic that is aligned with them. */
export async function depthImagesFor(
  recording: Recording,
  boxes: readonly Wanted[],
  topic: string,
  { 'detections.max_lag': maxLag, depth_topics, detection_2d_topics }: Parameters,
  wanted: string | undefined,
): Promise<BagMessage[]> {
  const all = await candidatesFor(recording, boxes, MAX_DELAY + maxLag, wanted);
  const listed = (list: readonly Candidate[]): string => list.map(({ name }) => quoted(name)).join(', ');
  if (all.length === 0)
    throw new InputError(
      `the boxes on ${quoted(topic)} need a depth image, and it has none${wanted ? ` on ${quoted(wanted)}` : ''}`,
    );
  // Isaac ROS's YOLOv8 decoder leaves the boxes' frame empty.
  const own = frameName(boxes[0].header.frame_id);
  const aligned = all.filter(({ frame }) => !own || !frame || frame === own);
  if (aligned.length === 0)
    throw new InputError(
      `its boxes are in the frame ${quoted(own)}, but the images on ${quoted(all[0].name)} in ${quoted(all[0].frame)}; align the depth with the detector's camera`,
    );
  // As in the node, the k-th of `detection_2d_topics` goes with the k-th of `depth_topics`.
  const usual = detection_2d_topics.flatMap((name, k) => {
    const namespace = topic.slice(0, -absolute(name).length);
    return topic.endsWith(absolute(name)) ? [absolute(depth_topics[k]), namespace + absolute(depth_topics[k])] : [];
  });
  const chosen = aligned.length === 1 ? aligned[0] : aligned.find(({ name }) => usual.includes(name));
  if (!chosen) throw new InputError(`it has depth images on ${listed(aligned)}; choose one with --depth-topic`);
  return chosen.nearest.map(({ message, lag }, k) => {
    if (lag > maxLag && nanosecondsOf(boxes[k].header.stamp) && stampOf(message))
      throw new InputError(
        `the nearest image on ${quoted(chosen.name)} is ${showSeconds(lag)} away from the boxes, and detections.max_lag is ${showSeconds(maxLag)}; choose others with --message`,
      );
    return message;
  });
}
