import type { PlacedCorrection } from '../../../model/depth-correction.js';
import { InputError } from '../../../model/errors.js';
import { compose, type Transform } from '../../../model/rigid-transform.js';
import type { ToolPositions } from '../../../model/sensing.js';
import { quoted } from '../../../model/text.js';
import { nanosecondsOf, TransformBuffer, type Stamp, type TransformStamped } from '../../../tf/buffer.js';
import { correctionFor } from '../../../tf/camera.js';
import { LATEST, toolsAt, transformMessage } from '../../../tf/robot-frames.js';
import {
  CAMERA_INFO,
  DepthImage,
  infoTopicOf,
  isRectified,
  type CameraInfo,
  type ImageMessage,
} from '../../depth-image.js';
import type { IntakeOptions } from '../intake.js';
import { isLaterPart } from './files.js';
import type { Recording } from './recording.js';
import { StaticTransforms } from './static-transforms.js';
import { absolute, decoded, type BagMessage } from './topic.js';

export type BagHeader = TransformStamped['header'];

/** Transforms further than this from the messages, in seconds, are not kept. */
const TRANSFORM_WINDOW = 60;

/** What else a bag says about some messages of one topic: their transforms, and their camera. */
export class TopicContext {
  private readonly buffer: TransformBuffer;
  private readonly statics = new StaticTransforms();
  private readonly topic: string;
  private info?: BagMessage;
  private trouble?: Error;

  /** `messages` are oldest first, and `stamp` is the last one's. */
  constructor(
    private readonly recording: Recording,
    private readonly messages: readonly BagMessage[],
    private readonly stamp: Stamp,
    private readonly options: IntakeOptions,
  ) {
    this.topic = absolute(messages[0].topic.name);
    this.buffer = new TransformBuffer(2 * TRANSFORM_WINDOW + Number(this.duration) / 1e9);
  }

  private get last(): BagMessage {
    return this.messages[this.messages.length - 1];
  }

  private get duration(): bigint {
    return this.last.logTime - this.messages[0].logTime;
  }

  async read(): Promise<void> {
    try {
      for await (const message of this.recording.messages()) {
        const { topic, logTime } = message;
        if (topic.type === 'tf2_msgs/TFMessage') this.takeTransforms(message);
        const isInfo = topic.type === CAMERA_INFO && absolute(topic.name) === infoTopicOf(this.topic);
        if (isInfo && (!this.info || logTime <= this.last.logTime)) this.info = message;
      }
    } catch (error) {
      // Damage further on does not matter if the transform is known by then.
      if (!(error instanceof InputError)) throw error;
      this.trouble = error;
    }
  }

  /** Sets the static transforms as they stood for this message. Call it before the look-ups for each. */
  turnTo({ logTime }: BagMessage, stamp: Stamp): void {
    for (const transform of this.statics.changedAt(logTime, stamp)) this.buffer.add(transform, true);
    const { camera, parameters } = this.options;
    if (!camera) return;
    const { frame_id: base, 'camera.frame': frame, 'camera.mount_frame': mount } = parameters;
    // As in the node, place the camera by its mount frame if it has one, so that the driver's other frames follow.
    const root = mount && this.buffer.isWithin(frame, mount) ? mount : frame;
    this.buffer.add(transformMessage(base, root, compose(camera, this.buffer.lookup(frame, root, LATEST))), true);
  }

  correctionOf(header: BagHeader): PlacedCorrection | undefined {
    return correctionFor(header, this.buffer, this.options.parameters);
  }

  transformOf({ frame_id, stamp }: BagHeader): Transform {
    try {
      return this.buffer.lookup(this.options.parameters.frame_id, frame_id, stamp);
    } catch (error) {
      const { message } = error as Error;
      throw new InputError(`${message}; ${this.trouble?.message ?? this.cureFor(message)}`);
    }
  }

  /** The tools' positions from tf. Each namespace above the topic is tried, and the deepest with any wins. */
  toolsAt(stamp: Stamp): ToolPositions | undefined {
    const names = this.topic.split('/').slice(1);
    return names
      .map((_, depth) => toolsAt(this.buffer, this.options.parameters, names.slice(0, depth).join('/'), stamp))
      .findLast((tools) => tools.flat().length > 0);
  }

  depthImageOf(image: ImageMessage): DepthImage {
    if (!this.info)
      throw new InputError(
        `the images on ${quoted(this.topic)} need a CameraInfo on ${quoted(infoTopicOf(this.topic))}`,
      );
    const info = decoded<CameraInfo>(this.info);
    return new DepthImage(image, info, isRectified(info, this.options.parameters, this.topic));
  }

  private cureFor(failure: string): string {
    const { flags } = this.options.role;
    if (/too (old|late)$/.test(failure)) return `choose another message with ${flags.message}`;
    if (isLaterPart(this.recording.files[0]))
      return 'name the folder of the whole recording, as /tf_static is at its start';
    return `record /tf and /tf_static too, or if a calibrated camera saw the points, ${flags.cameraFrame}`;
  }

  private takeTransforms(message: BagMessage): void {
    const { topic, logTime } = message;
    // A robot in a namespace may have its own /tf there, and must not get another robot's.
    const [, namespace, isStatic] = /^(.*\/)tf(_static)?$/.exec(absolute(topic.name)) ?? [];
    if (!namespace || !this.topic.startsWith(namespace)) return;
    const time = nanosecondsOf(this.stamp);
    const isNear = (a: bigint, end: bigint): boolean =>
      Number(a - end) <= TRANSFORM_WINDOW * 1e9 && Number(end - this.duration - a) <= TRANSFORM_WINDOW * 1e9;
    // A zero stamp asks for the latest transform, which is the last one before the cloud came.
    if (!isStatic && !(isNear(logTime, this.last.logTime) && (time !== 0n || logTime <= this.last.logTime))) return;
    for (const transform of decoded<{ transforms: TransformStamped[] }>(message).transforms)
      try {
        if (isStatic || time === 0n || isNear(nanosecondsOf(transform.header.stamp), time))
          this.buffer.add(transform, Boolean(isStatic));
        if (isStatic) this.statics.add(transform, logTime);
      } catch (error) {
        this.trouble ??= error as Error;
      }
  }
}
