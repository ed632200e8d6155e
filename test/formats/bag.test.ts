import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import zstd from '@foxglove/wasm-zstd';
import { describe, expect, it } from 'vitest';
import { readFieldFile, readCloudFile } from '../../src/formats/field-file.js';
import { pointsIn } from '../../src/model/sensing.js';
import { bagOf, type Recorded } from './bags.js';
import { cloudOf, stampAt, stamped, xyz } from './clouds.js';
import { fieldReader } from './field-cases.js';
import { FLOWERS } from './scratch.js';

const { read, save, expectRefusal, expectNoCrash } = fieldReader();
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

  it('refuses a frame that it cannot transform, by name', async () => {
    const flowers = cloud('/flowers', FLOWERS, header('camera'));
    await expectRefusal(await bagOf([flowers]), /no transform from "camera" to "base_link"/);
    await expectRefusal(await bagOf([tf('/tf', stamped('base_link', 'camera', 8, [0, 0, 0])), flowers]), /2 s too old/);
    await expectRefusal(await bagOf([cloud('/flowers', FLOWERS, header(''))]), /frame_id is empty/);
  });

  it('names damage, and can still read what came before a cut', async () => {
    const messages = [cloud('/flowers', FLOWERS), cloud('/flowers', Array(200).fill(OTHER[0]))];
    const cut = (await bagOf(messages, { useChunks: false })).subarray(0, 3500);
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
