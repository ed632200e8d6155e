import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import rosmsg from '@foxglove/rosmsg';
import { MessageReader, MessageWriter } from '@foxglove/rosmsg2-serialization';
import { InputError, messageOf } from '../../model/errors.js';

// Messages travel as CDR bytes: rclnodejs takes about 0.2 ms for each nested object that it converts itself.

type Definition = ReturnType<typeof rosmsg.parse>[number];

function pathOf(type: string): string | undefined {
  const [packageName, name] = [type.split('/')[0], type.split('/').at(-1)];
  return (process.env.AMENT_PREFIX_PATH ?? '')
    .split(delimiter)
    .map((prefix) => join(prefix, 'share', packageName, 'msg', `${name}.msg`))
    .find(existsSync);
}

export const isInstalled = (type: string): boolean => pathOf(type) !== undefined;

/** From the installed .msg file, because some messages differ between distributions. */
function definitionOf(type: string): Definition {
  const [path, packageName] = [pathOf(type), type.split('/')[0]];
  if (!path) throw new Error(`the message ${type} is not installed; source the workspace's install/setup.bash`);
  const [{ definitions }] = rosmsg.parse(readFileSync(path, 'utf8'), { ros2: true, skipTypeFixup: true });
  return {
    name: type,
    definitions: definitions.map((field) =>
      field.isComplex && !field.type.includes('/') ? { ...field, type: `${packageName}/${field.type}` } : field,
    ),
  };
}

const codecs = new Map<string, { reader: MessageReader; writer: MessageWriter }>();

function codecFor(type: string): { reader: MessageReader; writer: MessageWriter } {
  let codec = codecs.get(type);
  if (!codec) {
    const definitions = [definitionOf(type)];
    for (const definition of definitions)
      for (const field of definition.definitions)
        if (field.isComplex && !definitions.some(({ name }) => name === field.type))
          definitions.push(definitionOf(field.type));
    codec = { reader: new MessageReader(definitions), writer: new MessageWriter(definitions) };
    codecs.set(type, codec);
  }
  return codec;
}

/** The writer gives a string one byte for each UTF-16 unit and cuts the rest, so other than ASCII needs padding. */
function withRoomForUtf8(value: unknown): unknown {
  if (typeof value === 'string') return value.padEnd(Buffer.byteLength(value));
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const members = value as Record<string, unknown>;
  let result = members;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const padded = withRoomForUtf8(members[key]);
    if (Object.is(padded, members[key])) continue;
    if (result === members) result = Object.assign(Array.isArray(value) ? [] : {}, members);
    result[key] = padded;
  }
  return result;
}

/** Members that are left out take their defaults. */
export const encode = (type: string, message: object): Uint8Array =>
  codecFor(type).writer.writeMessage(withRoomForUtf8(message));

/** Arrays of numbers come back as typed arrays, which share the memory of `bytes` where they can. */
export function decode<T>(type: string, bytes: Uint8Array): T {
  const { reader } = codecFor(type);
  try {
    return reader.readMessage<T>(bytes);
  } catch (error) {
    throw new InputError(`the message is not a whole ${type}: ${messageOf(error)}`);
  }
}

/** Loads definitions now, so that the first message does not wait for the disk. */
export const prepareCodec = (type: string): void => void codecFor(type);
