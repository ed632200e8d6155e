import { correctorOf, type PlacedCorrection } from '../../../model/depth-correction.js';
import type { Transform } from '../../../model/rigid-transform.js';
import type { Cloud } from '../../../model/sensing.js';
import { depthFramesOf } from '../../../parameters/declarations/perception.js';
import { frameName, type TransformStamped } from '../../../tf/buffer.js';
import type { DepthImage, ImageMessage } from '../../depth-image.js';
import {
  DETECTIONS_2D,
  detectedIn2D,
  detectedIn3D,
  yAxisOf,
  type Detected,
  type Detection2DArray,
  type Detection3DArray,
} from '../../detections.js';
import { rowWidthOf, type LegacyCloud, type PointCloud2 } from '../../point-cloud.js';
import { viewOf } from '../../scalars.js';
import { addCloud, addLegacyCloud } from '../clouds.js';
import type { Intake } from '../intake.js';
import { MAX_OBSTACLE_POINTS } from '../point-limits.js';
import { chooseMessages, LIST_TYPES, type MessageChoice } from './choice.js';
import { depthImagesFor } from './depth-images.js';
import type { BagFile } from './files.js';
import { Recording } from './recording.js';
import { TopicContext, type BagHeader } from './surroundings.js';
import { absolute, bytesOf, decoded, type BagMessage } from './topic.js';

export interface BagOptions extends MessageChoice {
  /** The topic of the depth images for pixel boxes. Needed only if several topics are aligned with the boxes. */
  readonly depthTopic?: string;
  /** Receives whole depth images in the robot frame: those used for boxes, and any too large to pass point by point. */
  readonly takeImage?: (cloud: Cloud) => void;
}

type BagVector = TransformStamped['transform']['translation'];
type MessageWithPoints = { header: BagHeader } & (
  PointCloud2 | Detection3DArray | ImageMessage | { poses: { position: BagVector }[] } | LegacyCloud
);

/** How a message's points get to the robot frame. */
interface Placing {
  readonly transform?: Transform;
  readonly correction?: PlacedCorrection;
}

/**
 * Reads the length of the list after the header from the raw CDR, so that a huge list is refused before it is decoded.
 */
function listLength(bytes: Uint8Array): number {
  const view = viewOf(bytes);
  const lengthAt = (at: number): number => (at + 4 <= bytes.length ? view.getUint32(at, bytes[1] === 1) : 0);
  const length = lengthAt(16 + 4 * Math.ceil(lengthAt(12) / 4));
  return length <= bytes.length ? length : 0;
}

function pointMessageOf(message: BagMessage, intake: Intake): MessageWithPoints {
  const bytes = bytesOf(message);
  if (LIST_TYPES.includes(message.topic.type)) intake.checkSize(listLength(bytes), listLength(bytes));
  return message.topic.decode<MessageWithPoints>(bytes);
}

const isInRobotFrame = ({ frame_id }: BagHeader, intake: Intake): boolean =>
  frameName(frame_id) === frameName(intake.options.parameters.frame_id);

/** Looks up a message's transform and depth correction, and sets them on the intake for the next points. */
function place(header: BagHeader, intake: Intake, surroundings: TopicContext): Placing {
  const transform = isInRobotFrame(header, intake) ? undefined : surroundings.transformOf(header);
  const correction = transform && surroundings.correctionOf(header);
  intake.useTransform(header.frame_id, transform, correction);
  return { transform, correction };
}

function cloudOf(image: DepthImage, { transform, correction }: Placing, tools: Cloud['tools']): Cloud {
  const cloud = image.cloud(transform);
  correctorOf(correction)(cloud.xyz);
  return { ...cloud, tools };
}

function addDetected(detected: readonly Detected[], intake: Intake): void {
  for (const { at, isRipe } of detected) (isRipe ? intake : intake.rest).add(...at);
}

async function readPoints(
  recording: Recording,
  chosen: BagMessage[],
  intake: Intake,
  { takeImage }: BagOptions,
): Promise<void> {
  const { parameters, takesFrames } = intake.options;
  const messages = chosen.map((message) => pointMessageOf(message, intake));
  const surroundings = new TopicContext(recording, chosen, messages[messages.length - 1].header.stamp, intake.options);
  if (!takesFrames || !messages.every(({ header }) => isInRobotFrame(header, intake))) await surroundings.read();
  const yAxis = messages.map((message) => ('detections' in message ? yAxisOf(message) : undefined)).findLast(Boolean);
  messages.forEach((message, order) => {
    surroundings.turnTo(chosen[order], message.header.stamp);
    const placing = place(message.header, intake, surroundings);
    const tools = takesFrames ? undefined : surroundings.toolsAt(message.header.stamp);
    const section = { order, camera: absolute(chosen[0].topic.name), viewpoint: placing.transform?.translation, tools };
    if ('encoding' in message) {
      const image = surroundings.depthImageOf(message);
      // Rectifying may add pixels.
      if (takeImage && image.width * image.height > MAX_OBSTACLE_POINTS / 2)
        return takeImage(cloudOf(image, placing, tools));
      const { xyz, width } = image.cloud();
      intake.begin({ ...section, width });
      for (let at = 0; at < xyz.length; at += 3) intake.add(xyz[at], xyz[at + 1], xyz[at + 2]);
      return;
    }
    intake.begin({ ...section, width: 'fields' in message ? rowWidthOf(message) : undefined });
    if ('detections' in message) addDetected(detectedIn3D(message, parameters, yAxis), intake);
    else if ('poses' in message) for (const { position: p } of message.poses) intake.add(p.x, p.y, p.z);
    else if ('points' in message) addLegacyCloud(message, intake);
    else addCloud(message, intake);
  });
}

/** Places pixel boxes by their depth images, in those images' frame. The last images also serve as obstacles. */
async function readBoxes(
  recording: Recording,
  chosen: BagMessage[],
  intake: Intake,
  options: BagOptions,
): Promise<void> {
  const { parameters } = intake.options;
  const camera = absolute(chosen[0].topic.name);
  const messages = chosen.map((message) => ({
    ...decoded<Detection2DArray & { header: BagHeader }>(message),
    logTime: message.logTime,
  }));
  const images = await depthImagesFor(recording, messages, camera, parameters, options.depthTopic);
  const surroundings = new TopicContext(recording, images, messages[messages.length - 1].header.stamp, intake.options);
  await surroundings.read();
  const obstacles = new Set([...new Set(images)].slice(-depthFramesOf(parameters)));
  messages.forEach((message, order) => {
    const picture = decoded<ImageMessage & { header: BagHeader }>(images[order]);
    const image = surroundings.depthImageOf(picture);
    const { stamp } = picture.header;
    surroundings.turnTo(images[order], stamp);
    const placing = place(
      { stamp, frame_id: picture.header.frame_id || message.header.frame_id },
      intake,
      surroundings,
    );
    intake.begin({ order, camera });
    addDetected(detectedIn2D(message, image, parameters), intake);
    if (obstacles.delete(images[order])) options.takeImage?.(cloudOf(image, placing, surroundings.toolsAt(stamp)));
  });
}

/** Reads the last messages of points from a ROS 2 bag, and takes them to the robot frame by the bag's own transforms. */
export async function readBag(files: readonly BagFile[], intake: Intake, options: BagOptions): Promise<void> {
  intake.columns.requireNone('a bag');
  const recording = new Recording(files);
  try {
    for (const topic of new Set(options.topic?.split(',') ?? [undefined])) {
      const chosen = await chooseMessages(recording, intake, { ...options, topic });
      await (chosen[0].topic.type === DETECTIONS_2D ? readBoxes : readPoints)(recording, chosen, intake, options);
    }
  } finally {
    recording.close();
  }
}
