import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import zstd from '@foxglove/wasm-zstd';
import { describe, expect, it } from 'vitest';
import { readFieldFile, readCloudFile } from '../../src/formats/field-file.js';
import { pointsIn } from '../../src/model/sensing.js';
import { bagOf, bytesOf, sqliteBagOf, type Recorded } from './bags.js';
import { cloudOf, stampAt, stamped, xyz } from './clouds.js';
import { fieldReader } from './field-cases.js';
import { FLOWERS } from './scratch.js';

const { read, save, folder, expectRefusal, expectNoCrash } = fieldReader();
const OTHER = [[0.5, 0.5, 0.5]];
const header = (frame_id = 'base_link', seconds = 10) => ({ frame_id, stamp: stampAt(seconds) });
const vectors = FLOWERS.map(([x, y, z]) => ({ x, y, z }));

const cloud = (topic: string, points: number[][], at = header(), layout = {}): Recorded => ({
  topic,
  type: 'sensor_msgs/msg/PointCloud2',
  message: { header: at, ...cloudOf(points, layout) },
});
const tf = (topic: string, ...transforms: object[]): Recorded => ({
  topic,
  type: 'tf2_msgs/msg/TFMessage',
  message: { transforms },
});
const shifted = (dx: number, scale = 1) => FLOWERS.map(([x, y, z]) => [x - dx, y, z].map((value) => value * scale));

describe('MCAP bags', () => {
  it('reads plain, unchunked and zstd bags, and the folder of a recording', async () => {
    await zstd.isLoaded;
    const compressChunk = (data: Uint8Array) => ({ compression: 'zstd', compressedData: zstd.compress(data) });
    for (const options of [{}, { useChunks: false }, { compressChunk }])
      expect(await read(await bagOf([cloud('/flowers', FLOWERS)], options))).toEqual(FLOWERS);
    const path = save(await bagOf([cloud('/flowers', FLOWERS)]), 'row_0.mcap');
    expect((await readFieldFile(dirname(path))).points).toEqual(FLOWERS);
  });

  it("reads rclpy's cloud from a tilted camera, in an lz4 chunk", async () => {
    expect(await read(readFileSync('test/fixtures/camera-lz4.mcap'))).toEqual(FLOWERS);
  });

  it('reads PoseArray and PointCloud', async () => {
    const poses = vectors.map((position) => ({ position, orientation: { x: 0, y: 0, z: 0, w: 1 } }));
    const channels = [{ name: 'score', values: [0.7, 0.1, 0.7] }];
    const bag = await bagOf([
      { topic: '/a', type: 'geometry_msgs/msg/PoseArray', message: { header: header(), poses } },
      { topic: '/b', type: 'sensor_msgs/msg/PointCloud', message: { header: header(), points: vectors, channels } },
    ]);
    expect(await read(bag, { topic: 'a' })).toEqual(FLOWERS);
    expect(await read(bag, { topic: '/b' })).toEqual(FLOWERS);
    expect(await read(bag, { topic: '/b', select: { field: 'score', min: 0.7 } })).toEqual([FLOWERS[0], FLOWERS[2]]);
  });

  it('takes the last message and says so, or the one asked for', async () => {
    const bag = await bagOf([cloud('/flowers', OTHER), cloud('/flowers', FLOWERS)], { useChunks: false });
    const notes: string[] = [];
    expect(await read(bag, { note: (note) => notes.push(note) })).toEqual(FLOWERS);
    expect(notes).toEqual([expect.stringContaining('has 2 messages, and the last one is read')]);
    expect(await read(bag, { message: 0 })).toEqual(OTHER);
    await expectRefusal(bag, /has 2 messages, counted from 0, so none is number 2/, { message: 2 });
  });

  it('finds the usual topics, and otherwise asks', async () => {
    const usual = await bagOf([cloud('/r1/obstacles', OTHER), cloud('/r1/picking_points', FLOWERS)]);
    const [obstacles] = await readCloudFile(save(usual));
    expect([await read(usual), pointsIn(obstacles.xyz)]).toEqual([FLOWERS, OTHER]);

    const bag = await bagOf([cloud('/a', OTHER), cloud('/b', FLOWERS), tf('/tf')]);
    await expectRefusal(bag, /points on "\/a", "\/b"; choose one with --topic/);
    await expectRefusal(bag, /no message on "\/c"; its topics with points are: "\/a", "\/b"/, { topic: '/c' });
    await expectRefusal(bag, /"\/tf" carries tf2_msgs\/TFMessage/, { topic: '/tf' });
  });

  it('never takes the obstacles for the flowers, or the reverse, unasked', async () => {
    await expectRefusal(await bagOf([cloud('/obstacles', OTHER)]), /choose one with --topic/);
    const flowersOnly = save(await bagOf([cloud('/picking_points', FLOWERS)]));
    await expect(readCloudFile(flowersOnly)).rejects.toThrow('choose one with --obstacle-topic');
  });

  it("transforms at the cloud's stamp, by transforms from before and after it, and not by another robot's", async () => {
    const bag = await bagOf([
      tf('/r1/tf', stamped('base_link', 'mast', 9, [0, 0, 0])),
      cloud('/r1/flowers', shifted(0.375, 1000), header('camera'), { fields: xyz('Float64') }),
      tf('/r1/tf', stamped('base_link', 'mast', 13, [1, 0, 0])),
      tf('/r2/tf', stamped('base_link', 'mast', 10, [7, 7, 7])),
      tf('/tf_static', stamped('mast', 'camera', 0, [0.125, 0, 0])),
    ]);
    expect(await read(bag, { units: 'mm' })).toEqual(FLOWERS);
  });

  it('takes the latest transform before a cloud that has no stamp', async () => {
    const at = (seconds: number) => tf('/tf', stamped('base_link', 'camera', seconds, [seconds / 8, 0, 0]));
    expect(
      await read(await bagOf([at(1), at(2), cloud('/flowers', shifted(0.25), header('camera', 0)), at(3)])),
    ).toEqual(FLOWERS);
  });

  it('takes a static transform as it stood when the cloud was seen', async () => {
    const mount = (seconds: number, dx: number) =>
      tf('/tf_static', stamped('base_link', 'camera', seconds, [dx, 0, 0]));
    const seen = (seconds: number, dx: number) => cloud('/flowers', shifted(dx), header('camera', seconds));
    const bag = await bagOf([
      mount(1, 0.125),
      seen(2, 0.125),
      mount(4, 0.25),
      seen(3, 0.125),
      seen(5, 0.25),
      mount(6, 0.5),
    ]);
    for (const message of [0, 1, 2]) expect(await read(bag, { message })).toEqual(FLOWERS);
  });

  it('refuses a frame that it cannot transform, by name', async () => {
    const flowers = cloud('/flowers', FLOWERS, header('camera'));
    await expectRefusal(await bagOf([flowers]), /no transform from "camera" to "base_link"/);
    await expectRefusal(await bagOf([tf('/tf', stamped('base_link', 'camera', 8, [0, 0, 0])), flowers]), /2 s too old/);
    await expectRefusal(await bagOf([cloud('/flowers', FLOWERS, header(''))]), /frame_id is empty/);
  });

  it('names damage, and can still read what came before a cut', async () => {
    const messages = [cloud('/flowers', FLOWERS), cloud('/flowers', Array(200).fill(OTHER[0]))];
    const whole = await bagOf(messages, { useChunks: false });
    const cut = whole.subarray(0, whole.indexOf(bytesOf(messages[1])) + 100);
    await expectRefusal(cut, /cut short/);
    expect(await read(cut, { topic: '/flowers', message: 0 })).toEqual(FLOWERS);

    const bag = await bagOf(messages);
    await expectRefusal(bag.with(2500, bag[2500] ^ 1), /damaged: Incorrect chunk CRC/);
    await expectRefusal(await bagOf([{ ...messages[0], message: Uint8Array.of(0, 1, 0, 0, 9) }]), /cannot be decoded/);
  });

  it('never crashes on a changed byte', async () => {
    const plain = await bagOf([cloud('/flowers', FLOWERS)], { useChunks: false });
    for (const bag of [plain, readFileSync('test/fixtures/camera-lz4.mcap')])
      for (let at = 8; at < Math.min(bag.length, 2300); at += 17) await expectNoCrash(bag.with(at, bag[at] ^ 0x8f));
  });
});

describe.each(['db3', 'mcap'])('recordings in .%s', (storage) => {
  const stored = async (messages: Recorded[]) =>
    storage === 'mcap' ? bagOf(messages) : sqliteBagOf(messages, join(folder(), 'bag')).file;
  const packed = async (bytes: Uint8Array) => (await zstd.isLoaded, zstd.compress(bytes));
  const mount = tf('/tf_static', stamped('base_link', 'camera', 0, [0.125, 0, 0]));
  const [earlier, seen] = [cloud('/flowers', OTHER), cloud('/flowers', shifted(0.125), header('camera'))];
  const listing = (...names: string[]) => `rosbag2_bagfile_information:\n  relative_file_paths: [${names}]\n`;
  const part = (number: number) => `row_${number}.${storage}`;
  function recording(files: Record<string, string | Uint8Array>) {
    const path = folder();
    for (const [name, contents] of Object.entries(files)) writeFileSync(join(path, name), contents);
    return path;
  }
  const pointsOf = async (path: string, options = {}) => (await readFieldFile(path, options)).points;

  it('reads a file, its folder or its metadata, and leaves the folder as it was', async () => {
    const path = recording({ [part(0)]: await stored([mount, earlier, seen]), 'metadata.yaml': listing(part(0)) });
    for (const name of ['', part(0), 'metadata.yaml']) expect(await pointsOf(join(path, name))).toEqual(FLOWERS);
    expect(await pointsOf(path, { message: 0 })).toEqual(OTHER);
    expect(readdirSync(path)).toEqual(['metadata.yaml', part(0)]);
  });

  it('joins the parts by their numbers, packed or not, with no metadata', async () => {
    const middle = await packed(await stored([earlier]));
    const path = recording({
      ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 9].map((number) => [`${part(number)}.zstd`, middle])),
      [part(0)]: await stored([mount]),
      [part(10)]: await stored([seen]),
    });
    expect(await pointsOf(path)).toEqual(FLOWERS);
    await expect(pointsOf(path, { message: 10 })).rejects.toThrow('has 10 messages');
    await expect(pointsOf(join(path, part(10)))).rejects.toThrow('name the folder of the whole recording');
  });

  it('unpacks messages that were compressed one by one', async () => {
    const messages = await Promise.all(
      [mount, seen].map(async (each) => ({ ...each, message: await packed(bytesOf(each)) })),
    );
    expect(await read(await stored(messages))).toEqual(FLOWERS);
  });

  it('refuses a missing part, two recordings, and a file that is cut short', async () => {
    const bag = await stored([earlier]);
    const refusal = (files) => expect(pointsOf(recording(files))).rejects;
    await refusal({ [part(0)]: bag, [part(2)]: bag }).toThrow(/before "row_2.*" is missing/);
    await refusal({ [part(0)]: bag, 'metadata.yaml': listing(part(0), part(1)) }).toThrow(
      /lists "row_1.*", which is missing/,
    );
    await refusal({ [part(0)]: bag, [`other_0.${storage}`]: bag }).toThrow('several recordings');
    await expectRefusal(bag.subarray(0, 1200), /damaged|cut short/);
    await expectRefusal(await packed(bag.subarray(0, 1200)), /damaged|cut short/);
  });
});

it('reads the last messages of an SQLite recording that was cut off, from its write-ahead log', async () => {
  const { file, log } = sqliteBagOf([cloud('/flowers', FLOWERS)], join(folder(), 'bag'), true);
  const path = save(file, 'row_0.db3');
  await expect(readFieldFile(path)).rejects.toThrow('not a ROS 2 bag');
  writeFileSync(`${path}-wal`, log);
  expect((await readFieldFile(path)).points).toEqual(FLOWERS);
  expect(readFileSync(`${path}-wal`)).toEqual(log);
});
