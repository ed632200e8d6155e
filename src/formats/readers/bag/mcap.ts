import lz4 from '@foxglove/wasm-lz4';
import zstd from '@foxglove/wasm-zstd';
import { McapStreamReader, type Schema } from '@mcap/core';
import { InputError, messageOf } from '../../../model/errors.js';
import { MEGABYTE } from '../../input-file.js';
import { topicOf, type BagMessage, type Topic } from './topic.js';

const MAX_CHUNK_BYTES = 512 * MEGABYTE;

const bounded =
  (decompress: (packed: Uint8Array, size: number) => Uint8Array) =>
  (packed: Uint8Array, size: bigint): Uint8Array => {
    if (size > MAX_CHUNK_BYTES) throw new Error(`a chunk unpacks to more than ${MAX_CHUNK_BYTES / MEGABYTE} MB`);
    return decompress(packed, Number(size));
  };

/** Streams the messages of an MCAP file in the order of recording, holding one chunk at a time. */
export async function* mcapMessages(pieces: Iterable<Uint8Array>): AsyncGenerator<BagMessage> {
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
  for (const bytes of pieces) {
    reader.append(bytes);
    for (let record; (record = nextRecord());) {
      if (record.type === 'DataEnd' || record.type === 'Footer') return;
      if (record.type === 'Schema') schemas.set(record.id, record);
      else if (record.type === 'Channel' && !topics.has(record.id)) {
        const schema = schemas.get(record.schemaId);
        const definition = schema?.encoding === 'ros2msg' ? new TextDecoder().decode(schema.data) : undefined;
        topics.set(record.id, topicOf(record.topic, schema?.name ?? 'no type', record.messageEncoding, definition));
      } else if (record.type === 'Message') {
        const { channelId, logTime, data } = record;
        yield { topic: topics.get(channelId) as Topic, logTime, size: data.length, load: () => data };
      }
    }
  }
  throw new InputError(
    'the bag is cut short; mend it with `mcap recover`, or name an early message by --topic and --message',
  );
}
