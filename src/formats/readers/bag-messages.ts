import { createReadStream } from 'node:fs';
import rosmsg from '@foxglove/rosmsg';
import { MessageReader } from '@foxglove/rosmsg2-serialization';
import lz4 from '@foxglove/wasm-lz4';
import zstd from '@foxglove/wasm-zstd';
import { McapStreamReader, type Channel, type Schema } from '@mcap/core';
import { InputError, messageOf } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { MEGABYTE } from '../input-file.js';

const MAX_CHUNK_BYTES = 512 * MEGABYTE;

export interface Topic {
  readonly name: string;
  /** Such as sensor_msgs/PointCloud2. */
  readonly type: string;
  decode<T>(data: Uint8Array): T;
}

export interface BagMessage {
  readonly topic: Topic;
  readonly logTime: bigint;
  readonly data: Uint8Array;
}

export const absolute = (topic: string): string => topic.replace(/^\/?/, '/');

function topicOf({ topic: name, messageEncoding }: Channel, schema: Schema | undefined): Topic {
  let reader: MessageReader | undefined;
  return {
    name,
    type: schema?.name.replace('/msg/', '/') ?? 'no type',
    decode<T>(data: Uint8Array): T {
      if (messageEncoding !== 'cdr' || schema?.encoding !== 'ros2msg')
        throw new InputError(
          `${quoted(name)} is stored as ${quoted(messageEncoding)} with a ${quoted(schema?.encoding ?? '')} schema; ` +
            "only ROS 2's cdr with ros2msg is read",
        );
      try {
        reader ??= new MessageReader(rosmsg.parse(new TextDecoder().decode(schema.data), { ros2: true }));
        return reader.readMessage<T>(data);
      } catch (error) {
        throw new InputError(`a message on ${quoted(name)} cannot be decoded: ${messageOf(error).split('\n')[0]}`);
      }
    },
  };
}

const bounded =
  (decompress: (packed: Uint8Array, size: number) => Uint8Array) =>
  (packed: Uint8Array, size: bigint): Uint8Array => {
    if (size > MAX_CHUNK_BYTES) throw new Error(`a chunk unpacks to more than ${MAX_CHUNK_BYTES / MEGABYTE} MB`);
    return decompress(packed, Number(size));
  };

/** Streams the messages of an MCAP file in the order of recording, holding one chunk at a time. */
export async function* messagesOf(path: string): AsyncGenerator<BagMessage> {
  await Promise.all([lz4.isLoaded, zstd.isLoaded]);
  const reader = new McapStreamReader({ decompressHandlers: { lz4: bounded(lz4), zstd: bounded(zstd.decompress) } });
  const schemas = new Map<number, Schema>();
  const topics = new Map<number, Topic>();
  const nextRecord = (): ReturnType<McapStreamReader['nextRecord']> => {
    try {
      if (reader.bytesRemaining() > MAX_CHUNK_BYTES) throw new Error('a record has no end');
      return reader.nextRecord();
    } catch (error) {
      throw new InputError(`the bag is damaged: ${messageOf(error)}`);
    }
  };
  for await (const bytes of createReadStream(path, { highWaterMark: 4 * MEGABYTE })) {
    reader.append(bytes);
    for (let record; (record = nextRecord());) {
      if (record.type === 'DataEnd' || record.type === 'Footer') return;
      if (record.type === 'Schema') schemas.set(record.id, record);
      else if (record.type === 'Channel' && !topics.has(record.id))
        topics.set(record.id, topicOf(record, schemas.get(record.schemaId)));
      else if (record.type === 'Message')
        yield { topic: topics.get(record.channelId) as Topic, logTime: record.logTime, data: record.data };
    }
  }
  throw new InputError(
    'the bag is cut short; mend it with `mcap recover`, or name an early message by --topic and --message',
  );
}
