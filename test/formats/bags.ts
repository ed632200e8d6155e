import { readFileSync } from 'node:fs';
import rosmsg from '@foxglove/rosmsg';
import { MessageWriter } from '@foxglove/rosmsg2-serialization';
import { McapWriter, TempBuffer } from '@mcap/core';
import sqlite from 'node-sqlite3-wasm';

const PARTS = {
  'std_msgs/Header': 'builtin_interfaces/Time stamp\nstring frame_id',
  'builtin_interfaces/Time': 'int32 sec\nuint32 nanosec',
  'sensor_msgs/PointField': 'string name\nuint32 offset\nuint8 datatype\nuint32 count',
  'sensor_msgs/ChannelFloat32': 'string name\nfloat32[] values',
  'geometry_msgs/Point': 'float64 x\nfloat64 y\nfloat64 z',
  'geometry_msgs/Point32': 'float32 x\nfloat32 y\nfloat32 z',
  'geometry_msgs/Vector3': 'float64 x\nfloat64 y\nfloat64 z',
  'geometry_msgs/Quaternion': 'float64 x\nfloat64 y\nfloat64 z\nfloat64 w',
  'geometry_msgs/Pose': 'Point position\nQuaternion orientation',
  'geometry_msgs/Transform': 'Vector3 translation\nQuaternion rotation',
  'geometry_msgs/TransformStamped': 'std_msgs/Header header\nstring child_frame_id\nTransform transform',
  'sensor_msgs/RegionOfInterest': 'uint32 x_offset\nuint32 y_offset\nuint32 height\nuint32 width\nbool do_rectify',
  'geometry_msgs/PoseWithCovariance': 'Pose pose\nfloat64[36] covariance',
  'vision_msgs/ObjectHypothesis': 'string class_id\nfloat64 score',
  'vision_msgs/ObjectHypothesisWithPose': 'ObjectHypothesis hypothesis\ngeometry_msgs/PoseWithCovariance pose',
  'vision_msgs/Point2D': 'float64 x\nfloat64 y',
  'vision_msgs/Pose2D': 'vision_msgs/Point2D position\nfloat64 theta',
  'vision_msgs/BoundingBox2D': 'vision_msgs/Pose2D center\nfloat64 size_x\nfloat64 size_y',
  'vision_msgs/Detection2D':
    'std_msgs/Header header\nObjectHypothesisWithPose[] results\nBoundingBox2D bbox\nstring id',
  'vision_msgs/BoundingBox3D': 'geometry_msgs/Pose center\ngeometry_msgs/Vector3 size',
  'vision_msgs/Detection3D':
    'std_msgs/Header header\nObjectHypothesisWithPose[] results\nBoundingBox3D bbox\nstring id',
};
const TYPES = {
  'vision_msgs/msg/Detection2DArray': 'std_msgs/Header header\nvision_msgs/Detection2D[] detections',
  'vision_msgs/msg/Detection3DArray': 'std_msgs/Header header\nvision_msgs/Detection3D[] detections',
  'sensor_msgs/msg/Image':
    'std_msgs/Header header\nuint32 height\nuint32 width\nstring encoding\nuint8 is_bigendian\nuint32 step\nuint8[] data',
  'sensor_msgs/msg/CameraInfo':
    'std_msgs/Header header\nuint32 height\nuint32 width\nstring distortion_model\nfloat64[] d\nfloat64[9] k\nfloat64[9] r\n' +
    'float64[12] p\nuint32 binning_x\nuint32 binning_y\nsensor_msgs/RegionOfInterest roi',
  'sensor_msgs/msg/PointCloud2':
    'std_msgs/Header header\nuint32 height\nuint32 width\nsensor_msgs/PointField[] fields\nbool is_bigendian\n' +
    'uint32 point_step\nuint32 row_step\nuint8[] data\nbool is_dense',
  'sensor_msgs/msg/PointCloud':
    'std_msgs/Header header\ngeometry_msgs/Point32[] points\nsensor_msgs/ChannelFloat32[] channels',
  'geometry_msgs/msg/PoseArray': 'std_msgs/Header header\ngeometry_msgs/Pose[] poses',
  'tf2_msgs/msg/TFMessage': 'geometry_msgs/TransformStamped[] transforms',
};

export interface Recorded {
  topic: string;
  type: keyof typeof TYPES;
  message: object;
}

const schemaOf = (type: Recorded['type']) =>
  [TYPES[type], ...Object.entries(PARTS).map(([name, text]) => `${'='.repeat(80)}\nMSG: ${name}\n${text}`)].join('\n');

export const bytesOf = ({ type, message }: Recorded): Uint8Array =>
  message instanceof Uint8Array
    ? message
    : new MessageWriter(rosmsg.parse(schemaOf(type), { ros2: true })).writeMessage(message);

/** A .db3 file as Humble lays it out, with no definitions, and its write-ahead log as it is before the file is closed. */
export function sqliteBagOf(messages: Recorded[], path: string, hasLog = false): { file: Buffer; log?: Buffer } {
  const database = new sqlite.Database(path);
  database.exec(`PRAGMA synchronous = OFF; ${hasLog ? 'PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;' : ''}
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB)`);
  for (const [second, each] of messages.entries()) {
    const id = messages.findIndex(({ topic }) => topic === each.topic);
    database.run("INSERT OR IGNORE INTO topics VALUES (?, ?, ?, 'cdr')", [id, each.topic, each.type]);
    database.run('INSERT INTO messages VALUES (NULL, ?, ?, ?)', [id, second * 1e9, bytesOf(each)]);
  }
  const bag = { file: readFileSync(path), log: hasLog ? readFileSync(`${path}-wal`) : undefined };
  database.close();
  return bag;
}

/** An MCAP file as rosbag2 lays it out, with a message each second. */
export async function bagOf(messages: Recorded[], options = {}) {
  const writable = new TempBuffer();
  const writer = new McapWriter({ writable, ...options });
  await writer.start({ profile: 'ros2', library: 'test' });
  const channels = new Map<string, number>();
  for (const [sequence, { topic, type, message }] of messages.entries()) {
    const schema = schemaOf(type);
    if (!channels.has(topic)) {
      const schemaId = await writer.registerSchema({ name: type, encoding: 'ros2msg', data: Buffer.from(schema) });
      channels.set(
        topic,
        await writer.registerChannel({ topic, schemaId, messageEncoding: 'cdr', metadata: new Map() }),
      );
    }
    const data = bytesOf({ topic, type, message });
    const logTime = BigInt(sequence) * 1_000_000_000n;
    await writer.addMessage({ channelId: channels.get(topic), sequence, logTime, publishTime: logTime, data });
  }
  await writer.end();
  return Buffer.from(writable.get());
}
