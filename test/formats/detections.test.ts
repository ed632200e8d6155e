import { describe, expect, it } from 'vitest';
import { CAMERA, detect, expose, render } from '../../src/simulation/camera.js';
import { rodsOf } from '../../src/simulation/crop.js';
import { DepthImage } from '../../src/formats/depth-image.js';
import { detectedIn2D, detectedIn3D, yAxisOf } from '../../src/formats/detections.js';
import { readCloudFile, readFrameFile } from '../../src/formats/field-file.js';
import { perceive, planField, resolveParameters } from '../../src/index.js';
import { distance, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { IDENTITY } from '../../src/model/rigid-transform.js';
import { transformMessage } from '../../src/tf/robot-frames.js';
import { crop, harvestOf } from '../perception/stop.js';
import { bagOf, type Recorded } from './bags.js';
import { boxDetection, cameraInfo, depthImage, oakDetection, result } from './camera-messages.js';
import { scratchFolder } from './scratch.js';

const { save } = scratchFolder();
const defaults = resolveParameters();
const SEEN: Point[] = [[0.2, 0.3, 1.2], [-0.3, -0.1, 1.1], [0.1, 0.15, 1.4]]; // prettier-ignore
const level = (depth: number) => new Float32Array(CAMERA.width * CAMERA.height).fill(depth);

describe('Detection3DArray', () => {
  const placesIn = (detections, overrides = {}) =>
    detectedIn3D({ detections }, resolveParameters(overrides), yAxisOf({ detections })).map(({ at }) => at);
  const upright = SEEN.map(([x, y, z]) => ({ ...oakDetection([x, y, z]), results: [result('0', 1, { x, y, z })] }));

  it("takes an OAK's position from the pose, and turns its y the way of the frame", () => {
    expect(placesIn(SEEN.map((at) => oakDetection(at)))).toEqual(SEEN);
    expect(placesIn([oakDetection(SEEN[0])], { 'detections.y_axis': 'up' })).toEqual([SEEN[0]]);
    expect(
      placesIn(
        SEEN.map((at) => oakDetection(at)),
        { 'detections.y_axis': 'down' },
      )[0],
    ).toEqual([0.2, -0.3, 1.2]);
  });

  it('leaves y alone where the boxes agree with it, or say nothing', () => {
    expect(placesIn(upright)).toEqual(SEEN);
    expect(placesIn(upright.map((each) => ({ ...each, bbox: upright[0].bbox })))).toEqual(SEEN);
  });

  it('takes the box where the pose is empty, but never its pixels for metres', () => {
    const solid = { results: [result('0', 1)], bbox: { center: { position: { x: 1, y: 2, z: 3 } } } };
    expect(placesIn([solid, { ...upright[0], results: [result('0', 1)] }])).toEqual([[1, 2, 3], [NaN, NaN, NaN]]); // prettier-ignore
  });

  it('goes by the best hypothesis, and makes obstacles of other classes and low scores', () => {
    const results = [
      [result('bud', 0.9)],
      [result('ripe', Math.fround(0.7))],
      [result('ripe', 0.69)],
      [result('bud', 0.2), result('ripe', 0.8)],
      [],
    ];
    const parameters = resolveParameters({ 'detections.classes': ['ripe'], 'detections.min_score': 0.7 });
    const detected = detectedIn3D(
      { detections: results.map((each) => ({ ...upright[0], results: each })) },
      parameters,
    );
    expect(detected.map(({ isRipe }) => isRipe)).toEqual([false, true, false, true, false]);
  });

  it('moves a point along its ray by detections.depth_offset', () => {
    const solid = { results: [], bbox: { center: { position: { x: 0, y: 0.6, z: 0.8 } } } };
    expect(placesIn([solid], { 'detections.depth_offset': 0.5 })[0]).toEqual([
      0,
      expect.closeTo(0.9),
      expect.closeTo(1.2),
    ]);
  });
});

describe('a depth image', () => {
  it('gives the same points in millimetres, in metres, big-endian and with padded rows', () => {
    const millimetres = depthImage(level(1.3));
    const padded = { ...millimetres, step: 1300, data: Buffer.alloc(1300 * 480, Buffer.from([0x14, 0x05])) };
    const big = { ...millimetres, is_bigendian: 1, data: Buffer.from(millimetres.data).swap16() };
    for (const message of [millimetres, depthImage(level(1.3), '32FC1'), padded, big]) {
      const last = new DepthImage(message, cameraInfo()).cloud().xyz.slice(-3);
      expect([...last]).toEqual([319 / 300, 239 / 300, 1.3].map((value) => expect.closeTo(value, 5)));
    }
  });

  it('follows P before K, with binning and a region of interest', () => {
    const p = [800, 0, 700, 0, 0, 800, 500, 0, 0, 0, 1, 0];
    const info = cameraInfo({
      p,
      width: 1400,
      height: 1000,
      binning_x: 2,
      binning_y: 2,
      roi: { x_offset: 100, y_offset: 20, width: 1280, height: 960 },
    });
    expect(new DepthImage(depthImage(level(2)), info).pointAt(400, 140, 2)).toEqual([0.5, -0.5, 2]);
  });

  it('has no depth at zero, at the end of its range, or at infinity', () => {
    const depths = level(1);
    depths.set([0, 65.535, Infinity, -1]);
    const [whole, real] = ['16UC1', '32FC1'].map(
      (encoding) => new DepthImage(depthImage(depths, encoding), cameraInfo()),
    );
    expect([
      whole.depthAt(0, 0),
      whole.depthAt(1, 0),
      real.depthAt(2, 0),
      real.depthAt(3, 0),
      real.depthAt(4, 0),
    ]).toEqual([NaN, NaN, NaN, NaN, 1]);
  });

  it.each([
    [/is 640 x 480, but its CameraInfo is for 1280 x 720/, {}, { width: 1280, height: 720 }],
    [/in the frame "optical", but its CameraInfo in "other"/, {}, { header: { frame_id: 'other' } }],
    [/no focal length/, {}, { k: Array(9).fill(0) }],
    [/the encoding "rgb8", not 16UC1/, { encoding: 'rgb8' }, {}],
    [/contradicts itself/, { data: new Uint8Array(9) }, {}],
    [/no pixel .* has a depth/, depthImage(level(0)), {}],
    [/about 1300, but 32FC1 must be in metres/, depthImage(level(1300), '32FC1'), {}],
  ])('is refused: %s', (cause, image, info) => {
    expect(() => new DepthImage({ ...depthImage(level(1)), ...image }, cameraInfo(info))).toThrow(cause);
  });
});

describe('Detection2DArray', () => {
  const camera = { ...CAMERA, pose: IDENTITY, noise: 0.3 };
  const balls = SEEN.map((at) => ({ from: at, to: at, radius: 0.011 }));
  const scene = render(balls, [{ min: [-9, -9, 1.9], max: [9, 9, 2] }], camera);
  const image = new DepthImage(depthImage(expose(scene, camera, seededRandom(1))), cameraInfo());
  const parameters = resolveParameters({ 'detections.depth_offset': 0.01 });

  it('is placed by the flower in each box, not by the ground round it', () => {
    const loose = SEEN.map((at) => boxDetection(at)).map((each) => ({
      ...each,
      bbox: { ...each.bbox, size_x: 14, size_y: 14 },
    }));
    detectedIn2D({ detections: loose }, image, parameters).forEach(({ at }, k) =>
      expect(distance(at, SEEN[k])).toBeLessThan(0.005),
    );
  });

  it("takes boxes in a network's own pixels through detections.box_to_depth, and refuses them outside the image", () => {
    const { results, bbox } = boxDetection(SEEN[0]);
    const { x, y } = bbox.center.position;
    const detections = [
      { results, bbox: { center: { position: { x: 2 * x, y: 2 * y + 160 } }, size_x: 14, size_y: 14 } },
    ];
    const [{ at }] = detectedIn2D({ detections }, image, { ...parameters, 'detections.box_to_depth': [0.5, 0, -80] });
    expect(distance(at, SEEN[0])).toBeLessThan(0.005);
    expect(() => detectedIn2D({ detections }, image, parameters)).toThrow(
      /outside the 640 x 480 depth image; .*box_to_depth/,
    );
  });
});

describe('frames in a file', () => {
  const fusing = resolveParameters({ 'fusion.frames': 2 });
  async function framesIn(contents: string | Buffer, parameters = fusing, options = {}) {
    const notes: string[] = [];
    const frames = await readFrameFile(save(contents), { parameters, note: (note) => notes.push(note), ...options });
    return { frames, xs: frames.map(({ points }) => points.map(([x]) => x)), notes: notes.join('\n') };
  }
  const table = (name: string, ...labels: unknown[]) =>
    [`${name},x,y,z`, ...labels.map((label, k) => `${label},0.${k + 1},0.5,0.5`)].join('\n');

  it('come in the order of a frame or stamp column, whatever the order of the rows', async () => {
    expect(await framesIn(table('Frame', 10, 9, 10))).toMatchObject({ xs: [[0.2], [0.1, 0.3]], notes: '' });
    expect((await framesIn(table('stamp', '1700000000033000000', '1700000000066000000'))).xs).toEqual([[0.1], [0.2]]);
    expect((await framesIn(table('camera,frame', 'a,0', 'b,0', 'a,1'))).frames.map(({ camera }) => camera)).toEqual([
      'a',
      'b',
      'a',
    ]);
  });

  it('are all one field with fusion off, which a warning names', async () => {
    expect(await framesIn(table('frame', 0, 1, 2), defaults)).toMatchObject({
      xs: [[0.1, 0.2, 0.3]],
      notes: expect.stringMatching(/3 frames, .* set fusion.frames to 3/),
    });
    await expect(framesIn(table('frame', ...Array(5001).keys()), defaults)).rejects.toThrow(
      /several frames: set fusion.frames/,
    );
    expect((await framesIn(table('frame', ...Array(5001).keys()))).notes).toMatch(
      /5001 frames, and the last 2 are fused/,
    );
    expect((await framesIn(table('id', 0, 1))).notes).toMatch(/no frame or stamp column; nothing is fused/);
  });

  it('must be numbered to be fused', async () => {
    await expect(framesIn(table('frame', 0, 'two'))).rejects.toThrow('line 3: frame is "two", which is not a number');
    expect(await framesIn(table('frame', 'a.png', 'b.png'), defaults)).toMatchObject({
      xs: [[0.1, 0.2]],
      notes: expect.stringMatching(/not a number, so that column is ignored$/),
    });
  });

  it("are the messages of a bag, with its depth images, its camera's pose and where its arms stood", async () => {
    const [heads, random, parameters] = [crop(4, 12), seededRandom(1), resolveParameters({ 'fusion.frames': 20 })];
    const scene = render(heads.flatMap(rodsOf), [], CAMERA);
    const at = (sec: number) => ({ header: { frame_id: 'optical', stamp: { sec, nanosec: 0 } } });
    const tool = transformMessage('base_link', 'r1/left_tool', { ...IDENTITY, translation: [0, 0.2, 1] });
    const messages: Recorded[] = [
      {
        topic: '/tf_static',
        type: 'tf2_msgs/msg/TFMessage',
        message: { transforms: [transformMessage('base_link', 'optical', CAMERA.pose), tool] },
      },
      { topic: '/r1/depth/camera_info', type: 'sensor_msgs/msg/CameraInfo', message: cameraInfo() },
    ];
    for (let frame = 1; frame <= 24; frame++) {
      const detections = detect(heads, CAMERA, frame, random).map((seen) => oakDetection(seen));
      messages.push({
        topic: '/r1/detections',
        type: 'vision_msgs/msg/Detection3DArray',
        message: { ...at(frame), detections },
      });
      if (frame > 20)
        messages.push({
          topic: '/r1/depth/image',
          type: 'sensor_msgs/msg/Image',
          message: depthImage(expose(scene, CAMERA, random), '16UC1', at(frame)),
        });
    }
    const bag = await bagOf(messages);
    const { frames, notes } = await framesIn(bag, parameters);
    const clouds = await readCloudFile(save(bag), { parameters });
    expect([frames.length, clouds.length, clouds[0].tools[0][0], notes]).toEqual([
      20,
      3,
      [0, 0.2, 1],
      expect.stringContaining('the last 20 are read'),
    ]);
    expect(harvestOf(planField(perceive({ frames, clouds }, parameters).field, parameters), heads)).toEqual({
      left: 0,
      wasted: 0,
    });
    expect((await framesIn(bag, defaults)).notes).toMatch(/the last one is read; set fusion.frames/);
    await expect(readCloudFile(save(await bagOf(messages.toSpliced(1, 1))))).rejects.toThrow(
      'need a CameraInfo on "/r1/depth/camera_info"',
    );
  });

  it("are several cameras' where --topic lists them", async () => {
    const poses = (topic: string, x: number): Recorded => ({
      topic,
      type: 'geometry_msgs/msg/PoseArray',
      message: { header: { frame_id: 'base_link' }, poses: [{ position: { x, y: 0.5, z: 0.5 } }] },
    });
    const bag = await bagOf([poses('/a', 0.1), poses('/b', 0.2), poses('/a', 0.3), poses('/b', 0.4), poses('/a', 0.5)]);
    expect((await framesIn(bag, fusing, { topic: 'a,b' })).xs).toEqual([[0.3], [0.2], [0.5], [0.4]]);
    expect((await framesIn(bag, fusing, { topic: 'a', message: 1 })).xs).toEqual([[0.1], [0.3]]);
  });
});
