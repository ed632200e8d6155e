import rosmsg from '@foxglove/rosmsg';
import { MessageReader } from '@foxglove/rosmsg2-serialization';
import { InputError, messageOf } from '../../../model/errors.js';
import { quoted } from '../../../model/text.js';
import { missingMember, standardDefinition } from './definitions.js';
import { unpackedMessage } from './zstd.js';

export interface Topic {
  readonly name: string;
  /** Such as sensor_msgs/PointCloud2. */
  readonly type: string;
  decode<T>(data: Uint8Array): T;
}

export interface BagMessage {
  readonly topic: Topic;
  readonly logTime: bigint;
  /** In bytes, as it is stored. */
  readonly size: number;
  /** Fetches it as it is stored. Most messages of a bag are never asked for. */
  load(): Uint8Array;
}

export const absolute = (topic: string): string => topic.replace(/^\/?/, '/');

/** The message in CDR. rosbag2 may have compressed each one by itself. */
export const bytesOf = (message: BagMessage): Uint8Array => unpackedMessage(message.load());

export const decoded = <T>(message: BagMessage): T => message.topic.decode<T>(bytesOf(message));

/** `definition` is the bag's own, if it has one. */
export function topicOf(name: string, fullType: string, encoding: string, definition?: string): Topic {
  const type = fullType.replace('/msg/', '/');
  let reader: MessageReader | undefined;
  return {
    name,
    type,
    decode<T>(data: Uint8Array): T {
      if (encoding !== 'cdr')
        throw new InputError(`${quoted(name)} is stored as ${quoted(encoding)}; only ROS 2's cdr is read`);
      try {
        reader ??= new MessageReader(rosmsg.parse(definition || standardDefinition(type), { ros2: true }));
        const message = reader.readMessage<T>(data);
        // Of the types that we read, only vision_msgs were longer before Galactic. Up to three spare bytes are CDR's
        // padding.
        if (!definition && type.startsWith('vision_msgs/') && data.length - reader.lastReadByteLength() > 3)
          throw new Error(`it is not laid out as Humble's ${type}`);
        const missing = definition && missingMember(message, type);
        if (missing) throw new Error(`the bag's definition of ${type} has no ${missing} as Humble's has`);
        return message;
      } catch (error) {
        throw new InputError(`a message on ${quoted(name)} cannot be decoded: ${messageOf(error).split('\n')[0]}`);
      }
    },
  };
}
