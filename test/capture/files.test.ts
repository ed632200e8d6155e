import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { encode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { depthInBox } from '../../src/formats/capture/box-depth.js';
import { readRaster } from '../../src/formats/capture/depth-file.js';
import { readCapture } from '../../src/formats/capture/index.js';
import { DepthImage } from '../../src/formats/depth-image.js';
import { readCloudFile, readFrameFile } from '../../src/formats/field-file.js';
import { InputError, resolveParameters } from '../../src/index.js';
import { centroidOf, distance, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { pointAt, pointsIn, type Cloud } from '../../src/model/sensing.js';
import { transformMessage } from '../../src/tf/robot-frames.js';
import { bagOf, bytesOf, sqliteBagOf, type Recorded } from '../formats/bags.js';
import { cameraInfo } from '../formats/camera-messages.js';
import { BUD, capture, CORRECTION, FOCAL, HEIGHT, npyOf, POSE, RIPE, WIDTH } from './scene.js';
import { scratchFolder } from '../formats/scratch.js';

const { folder, save } = scratchFolder();
const PLAIN = capture();
const { heads, millimetres } = PLAIN;
const parametersWith = (overrides = {}) => resolveParameters(POSE, { 'detections.classes': ['0', 'ripe'] }, overrides);

function opened(files = {}, overrides = {}, options = {}, depthName = 'depth') {
  const [root, notes] = [folder(), []];
  const all = { boxes: PLAIN.table, depth: PLAIN.png, cameraInfo: stringify(PLAIN.info), ...files };
  const pathOf = (name: string) => join(root, name === 'depth' ? depthName : name);
  for (const [name, contents] of Object.entries(all)) writeFileSync(pathOf(name), contents);
  const paths = { boxes: pathOf('boxes'), depth: pathOf('depth'), cameraInfo: pathOf('cameraInfo') };
  const parameters = parametersWith(overrides);
  const { frames, cloud } = readCapture(paths, {
    parameters,
    note: (note) => notes.push(note),
    report() {},
    ...options,
  });
  return { ...frames.at(-1), frames, cloud, notes: notes.join('\n') };
}

const errorOf = (points, truth = RIPE) =>
  points.length === truth.length ? Math.max(...truth.map((at, k) => distance(points[k], at))) : Infinity;
const budIn = ({ xyz }: Cloud) => centroidOf(pointsIn(xyz).filter((at) => distance(at, BUD) < 0.08));

function expectTruth({ points, unripe }) {
  expect(errorOf(points)).toBeLessThan(0.001);
  expect(errorOf(unripe, [BUD])).toBeLessThan(0.001);
}

const rows = (row: (head: (typeof heads)[0]) => unknown[], mark = ',') =>
  heads.map((head) => row(head).join(mark)).join('\n');
const shares = (h) => [h.column / WIDTH, h.row / HEIGHT, h.size / WIDTH, h.size / HEIGHT];
const corner = (h) => [h.left, h.top, h.size, h.size];
const annotations = (image_id = 7) => heads.map((h) => ({ image_id, category_id: h.kind + 1, bbox: corner(h) }));
const coco = (images: object[], extra = []) =>
  JSON.stringify({
    images,
    categories: [{ id: 1, name: 'ripe' }, { id: 2, name: 'bud' }], // prettier-ignore
    annotations: [...annotations(), ...extra],
  });

describe('boxes', () => {
  it.each([
    ['a table', PLAIN.table],
    ['corners, beside the size of the picture', `filename,width,height,class,xmin,ymin,xmax,ymax\n${rows((h) => ['a.jpg', WIDTH, HEIGHT, h.kind, h.left, h.top, h.left + h.size, h.top + h.size])}`],
    ['centres and scores', `X center (px);Y center (px);W;H;Confidence;Name\n${rows((h) => [h.column, h.row, h.size, h.size, h.kind ? 0.49 : 0.5, 'ripe'], ';').replaceAll('.', ',')}`],
    ['shares', `cls,cx,cy,w,h\n${rows((h) => [`${h.kind}.0`, ...shares(h)])}`],
    ['YOLO labels', rows((h) => [h.kind, ...shares(h)], ' ')],
    ['YOLO with scores and track ids', rows((h) => [0, ...shares(h), h.kind ? 0.3 : 0.8, 12], ' ')],
    ['COCO annotations', coco([{ id: 7, file_name: 'a.jpg', width: WIDTH, height: HEIGHT }])],
    ['COCO results', JSON.stringify(heads.map((h) => ({ image_id: 1, category_id: 0, bbox: corner(h), score: h.kind ? 0.2 : 0.9 })))],
  ])('are read from %s', (_, boxes) => expectTruth(opened({ boxes }))); // prettier-ignore

  it('are left, top, width and height with no header, and none in an empty file', () => {
    expect(
      errorOf(opened({ boxes: rows(corner) }, { 'detections.classes': ['*'] }).points, [...RIPE, BUD]),
    ).toBeLessThan(0.001);
    expect(opened({ boxes: '' })).toMatchObject({ points: [], notes: '' });
  });

  it("take YOLO's class names from classes.txt, and warn if no class is wanted", () => {
    const boxes = rows((h) => [2 + h.kind, ...shares(h)], ' ');
    expectTruth(opened({ boxes, 'classes.txt': 'leaf\nwire\nripe\nbud\n' }));
    expect(opened({ boxes }).notes).toMatch(/no box has a class of detections.classes .* its classes are: "2", "3"/);
  });

  it('are those of one picture, by --image or by the name of the depth image', () => {
    const boxes = coco([{ id: 7, file_name: 'rgb/0042.jpg' }, { id: 8, file_name: 'rgb/0043.jpg' }], annotations(8).slice(1)); // prettier-ignore
    expect(() => opened({ boxes })).toThrow(/2 images, such as "rgb\/0042.jpg".* choose one with --image/);
    expect(() => opened({ boxes }, {}, { image: '9' })).toThrow(/names 0 of its images/);
    for (const image of ['7', '0042.jpg']) expectTruth(opened({ boxes }, {}, { image }));
    expect(opened({ boxes }, {}, {}, '0043.png').points).toHaveLength(2);
  });

  it("are frames where a column numbers them, and a crowd's is never picked", () => {
    const boxes = `frame,left,top,width,height,class\n${[2, 1].map((frame) => rows((h) => [frame, ...corner(h), h.kind])).join('\n')}`;
    expect(opened({ boxes }, { 'fusion.frames': 5 }).frames).toHaveLength(2);
    expect(opened({ boxes }).notes).toMatch(/set fusion.frames/);
    expect(opened({ boxes: coco([], [{ ...annotations()[0], iscrowd: 1 }]) }).unripe).toHaveLength(2);
  });

  it('of a larger picture go through detections.box_to_depth, which shares do not need', () => {
    const halving = { 'detections.box_to_depth': [0.5, 0, 0] };
    expectTruth(
      opened({ boxes: `left,top,w,h,class\n${rows((h) => [...corner(h).map((v) => 2 * v), h.kind])}` }, halving),
    );
    expectTruth(opened({ boxes: rows((h) => [h.kind, ...shares(h)], ' ') }, halving));
  });

  it.each([
    [/corner or its centre/, 'x,y,w,h\n1,2,3,4'],
    [/line 2: the box is -3 wide/, 'x1,y1,x2,y2\n5,2,2,4'],
    [/line 1: "x,y,z" is no box/, 'x,y,z\n1,2,3'],
    [/boxes in pixels need a header/, '10 20 30 40 0.9'],
    [/polygon, keypoints or an oriented box/, '0 0.1 0.1 0.2 0.1 0.2 0.2'],
    [/not in pixels/, '0.5 0.5 0.1 0.1'],
    [/outside the 320 x 240 depth image/, '900,20,30,40'],
    [/of a 640 x 480 picture/, 'filename,width,height,xmin,ymin,xmax,ymax\na.jpg,640,480,1,2,30,40'],
    [/not COCO: annotations.0.bbox/, '[{"bbox": [1, 2, 3]}]'],
    [/of a 1280 x 720 picture, but the depth image is 320 x 240/, coco([{ id: 7, width: 1280, height: 720 }])],
  ])('are refused: %s', (cause, boxes) => expect(() => opened({ boxes })).toThrow(cause));
});

function chunk(type: string, data: Uint8Array) {
  const body = Buffer.concat([Buffer.from(type), data]);
  const word = (value: number) => Buffer.from(Uint32Array.of(value).buffer).swap32();
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

function pngOf(width: number, height: number, pixels: Uint8Array, interlace = 0) {
  const header = Buffer.concat([
    Buffer.from(Uint32Array.of(width, height).buffer).swap32(),
    Buffer.of(16, 0, 0, 0, interlace),
  ]);
  const chunks = [chunk('IHDR', header), chunk('IDAT', deflateSync(pixels)), chunk('IEND', Buffer.of())];
  return Buffer.concat([PLAIN.png.subarray(0, 8), ...chunks]);
}

describe('a depth file', () => {
  const metres = Float64Array.from(millimetres, (value) => value / 1000);
  const picture = (channels: number, depth: 8 | 16) =>
    encode({ width: 4, height: 4, channels, depth, data: new (depth === 8 ? Uint8Array : Uint16Array)(16 * channels) });
  const byColumn = millimetres.map((_, k) => millimetres[(k % HEIGHT) * WIDTH + Math.floor(k / HEIGHT)]);

  it.each([
    ['uint16', npyOf(millimetres, '<u2')],
    ['float32 with one channel', npyOf(Float32Array.from(metres), '<f4', `${HEIGHT}, ${WIDTH}, 1`)],
    ['big-endian float64', npyOf(Buffer.from(metres.slice().buffer).swap64(), '>f8')],
    ['Fortran order', npyOf(byColumn, '<u2', undefined, 'True')],
  ])('is read from NPY: %s', (_, depth) => expectTruth(opened({ depth })));

  it('is read from an interlaced PNG', () => {
    const passes = Buffer.of(0, 0, 1, 0, 0, 2, 0, 0, 3, 1, 0);
    expect([...(readRaster(pngOf(2, 2, passes, 1)).values as Uint16Array)]).toEqual([1, 2, 3, 256]);
  });

  it.each([
    [0.001, npyOf(Float32Array.from(millimetres), '<f4')],
    [0.0001, npyOf(millimetres.map((value) => 10 * value), '<u2')],
    [0.01, npyOf(millimetres.map((value) => value / 10), '<u2')],
  ])('in units of %f m is refused until that is stated', (depthUnit, depth) => {
    expect(() => opened({ depth })).toThrow(`the reach lies 1.00 to 1.70 m from the camera; give its unit in metres, such as --depth-unit ${depthUnit},`);
    expectTruth(opened({ depth }, {}, { depthUnit }));
  }); // prettier-ignore

  it.each([
    [/an 8-bit picture/, picture(1, 8)],
    [/a colour picture/, picture(3, 8)],
    [/a colour picture/, picture(4, 16)],
    [/a JPEG/, Buffer.of(0xff, 0xd8, 0xff, 0xe0)],
    [/an 8-bit picture/, npyOf(new Uint8Array(4), '|u1', '2, 2')],
    [/shape is \(2, 2, 3\), of a colour picture/, npyOf(new Uint8Array(12), '|u1', '2, 2, 3')],
    [/dtype is "\|O"/, npyOf(new Uint8Array(4), '|O', '2, 2')],
    [/NPY file is cut short/, npyOf(millimetres, '<u2').subarray(0, 999)],
    [/PNG is cut short/, PLAIN.png.subarray(0, -20)],
    [/pixels are missing/, pngOf(2, 2, Buffer.alloc(8))],
    [/PNG is damaged/, pngOf(2, 2, Buffer.alloc(2 ** 22))],
    [/60000 x 60000, more pixels than the limit/, pngOf(60_000, 60_000, Buffer.of())],
    [/is 240 x 320, but its CameraInfo is for 320 x 240/, npyOf(millimetres, '<u2', `${WIDTH}, ${HEIGHT}`)],
    [/no pixel .* has a depth/, npyOf(millimetres.map(() => 65535), '<u2')], // prettier-ignore
  ])('is refused: %s', (cause, depth) => expect(() => opened({ depth })).toThrow(cause));

  it("is refused with a pose that is missing, or not the optical frame's", () => {
    const level = { 'camera.orientation': [0, 0, 0, 1] };
    expect(() => opened({}, level)).toThrow(/faces away/);
    expect(() => opened({}, { ...level, 'camera.position': [0, 0, 0] })).toThrow(/need camera.position/);
  });
});

describe('intrinsics', () => {
  const { png: depth, table: boxes, info } = capture({ k1: -0.1 });
  const matrix = (rows: number, data: number[]) => ({ rows, cols: data.length / rows, data });
  const size = { width: WIDTH, height: HEIGHT };
  const realSense = { ...size, fx: FOCAL, fy: FOCAL, ppx: 160, ppy: 120, coeffs: info.d };
  const calibrated = stringify({
    image_width: WIDTH,
    image_height: HEIGHT,
    camera_matrix: matrix(3, info.k),
    distortion_model: 'plumb_bob',
    distortion_coefficients: matrix(1, info.d),
    projection_matrix: matrix(3, [190, 0, 161, 0, 0, 190, 120, 0, 0, 0, 1, 0]),
  });

  it.each([
    ['camera_calibration', calibrated],
    ['ros2 topic echo', `${stringify(info)}---\n${stringify(info)}---\n`],
    ['rostopic echo', stringify({ ...size, D: info.d, K: info.k, P: info.p })],
    ['pyrealsense2', JSON.stringify({ ...realSense, model: 'distortion.inverse_brown_conrady' })],
    ['librealsense', JSON.stringify({ ...realSense, model: 'Brown Conrady' })],
    [
      'two streams',
      JSON.stringify({ depth: { ...realSense, fx: 150 }, color: { intrinsics: { ...realSense, model: 4 } } }),
    ],
  ])('are read as %s writes them, with the distortion', (_, cameraInfo) =>
    expectTruth(opened({ depth, boxes, cameraInfo })),
  );

  it("are read from Open3D's JSON with its unit, and from RealSense Viewer's table", () => {
    const open3d = { ...size, intrinsic_matrix: [FOCAL, 0, 0, 0, FOCAL, 0, 160, 120, 1], depth_scale: 10_000 };
    expectTruth(opened({ cameraInfo: JSON.stringify(open3d), depth: npyOf(millimetres.map((value) => 10 * value), '<u2') })); // prettier-ignore
    const entries = [{ ...realSense, width: 640, fx: 400 }, realSense].flatMap((entry, k) =>
      Object.entries(entry).map(([name, value]) => [`rectified.${k}.${name}`, String(value)]),
    );
    expectTruth(opened({ cameraInfo: JSON.stringify(Object.fromEntries(entries)) }));
  });

  it('are not applied twice to an image that is rectified', () => {
    const cameraInfo = stringify(info);
    expect(errorOf(opened({ cameraInfo }).points)).toBeGreaterThan(0.02);
    expectTruth(opened({ cameraInfo }, {}, {}, 'depth_rect.png'));
    expectTruth(opened({ cameraInfo }, { 'depth.rectified': 'always' }));
    expectTruth(opened({ cameraInfo, depth, boxes }, { 'depth.rectified': 'never' }, {}, 'depth_rect.png'));
  });

  it.each([-0.1, 0.1])('give a cloud that is a pinhole image, with k1 = %f and a depth error', (k1) => {
    const { png, table, info } = capture({ k1, isLong: true });
    const { cloud, ...frame } = opened({ depth: png, boxes: table, cameraInfo: stringify(info) }, CORRECTION);
    expectTruth(frame);
    expect(distance(budIn(cloud), BUD)).toBeLessThan(0.002);
    // A pinhole shows level ground as an even grid.
    const step = (column: number) => distance(...[0, 1].map((k) => pointAt(cloud.xyz, 110 * cloud.width + column + k)));
    expect([step(40), step(130)]).toEqual([0, 1].map(() => expect.closeTo(2 / FOCAL, 5)));
    expect(Math.sign(cloud.width - WIDTH)).toBe(-Math.sign(k1));
  });

  it.each([
    [/no camera_matrix, k or fx/, stringify({ '/**': { ros__parameters: POSE } })],
    [/not valid YAML/, 'k: [1, 2'],
    [/k is not a list of 9 numbers/, stringify({ ...info, k: [1, 2] })],
    [/ppy is missing/, JSON.stringify({ ...realSense, ppy: undefined })],
    [/"omni" is none of plumb_bob/, stringify({ ...info, distortion_model: 'omni' })],
    [/those of no plumb_bob lens/, stringify({ ...info, d: [-90, 0, 0, 0] })],
    [/centre \(640, 360\) is not that of a 320 x 240 image/, '{"fx": 600, "fy": 600, "cx": 640, "cy": 360}'],
  ])('are refused: %s', (cause, cameraInfo) => expect(() => opened({ cameraInfo })).toThrow(cause));
});

describe('the depth in a box round a fruit', () => {
  /** A ball of 40 mm radius with its top at 1 m, in a box of 40 pixels. `cover` may put something else in a pixel. */
  function depthWith(cover: (u: number, v: number, isFruit: boolean) => number | undefined) {
    const data = Float32Array.from({ length: 100 * 100 }, (_, pixel) => {
      const [u, v] = [(pixel % 100) - 50, Math.floor(pixel / 100) - 50];
      const fruit = 1.04 - 0.002 * Math.sqrt(400 - u * u - v * v);
      return cover(u, v, fruit > 0) ?? (fruit || 1.5);
    });
    const size = { width: 100, height: 100 };
    const image = { ...PLAIN.image, ...size, encoding: '32FC1', is_bigendian: 0, data: Buffer.from(data.buffer) };
    return depthInBox(
      new DepthImage(image, cameraInfo({ ...size, k: [500, 0, 50, 0, 500, 50, 0, 0, 1] })),
      50,
      50,
      40,
      40,
    );
  }
  const where = (holds: boolean, depth: number) => (holds ? depth : undefined);

  it.each([
    ['nothing', () => undefined],
    ['a leaf over half of it', (u) => where(u < 1, 0.9)],
    ['a stake across it', (u, v) => where(Math.abs(u + 0.2 * v) < 5, 0.8)],
    ['a glare in its middle', (u, v) => where(Math.abs(u) < 12 && Math.abs(v) < 12, 0)],
    ['holes, and a leaf', (u, v) => (v > 3 ? 0.9 : where((u + 50) % 4 === 0, 0))],
    ['neighbours all round', (u, v, isFruit) => where(!isFruit, 1.03)],
  ])("is the fruit's, with %s", (_, cover) => expect(Math.abs(depthWith(cover) - 1.007)).toBeLessThan(0.012));

  it('is unknown where only the ground shows through a hole', () => {
    expect(depthWith((u, v, isFruit) => where(isFruit, u === 0 && v < 0 ? 1.5 : 0))).toBeNaN();
  });
});

describe('boxes in a bag', () => {
  const { image, info, boxes } = capture({ k1: -0.1, isLong: true });
  const parameters = parametersWith({ ...CORRECTION, 'camera.frame': 'optical' });
  const pose = { translation: POSE['camera.position'], rotation: POSE['camera.orientation'] };
  const at = (message: object, sec: number, frame_id = 'optical') => ({
    ...message,
    header: { frame_id, stamp: { sec, nanosec: 0 } },
  });
  const picture = (message: object, topic = '/cam/aligned/image_raw'): Recorded => ({
    topic,
    type: 'sensor_msgs/msg/Image',
    message,
  });
  const recording = (frame = 'optical', topic?: string): Recorded[] => [
    {
      topic: '/tf_static',
      type: 'tf2_msgs/msg/TFMessage',
      message: { transforms: [transformMessage('base_link', frame, pose)] },
    },
    { topic: '/cam/aligned/camera_info', type: 'sensor_msgs/msg/CameraInfo', message: at(info, 1, frame) },
    picture(at({ ...image, encoding: 'rgb8' }, 1, frame), '/cam/color/image_raw'),
    picture(at(image, 1, frame), topic),
    picture(at(PLAIN.image, 2, frame), topic),
    { topic: '/boxes', type: 'vision_msgs/msg/Detection2DArray', message: at(boxes, 1, '') },
  ];
  async function read(bag: Buffer, options = {}) {
    const [images, unripe]: [Cloud[], Point[]] = [[], []];
    const rest = { add: (x, y, z) => unripe.push([x, y, z]) };
    const [{ points }] = await readFrameFile(save(bag), {
      parameters,
      rest,
      takeImage: (cloud) => images.push(cloud),
      ...options,
    });
    return { points, unripe, images };
  }

  it.each([
    ['MCAP', bagOf],
    ['SQLite', (messages: Recorded[]) => sqliteBagOf(messages, join(folder(), 'bag.db3')).file],
  ])('are placed and corrected by the depth image of their stamp, which gives the obstacles: %s', async (_, write) => {
    const { images, ...frame } = await read(await write(recording()));
    expectTruth(frame);
    expect(images.map((cloud) => distance(budIn(cloud), BUD) < 0.002)).toEqual([true]);
  });

  it("are corrected as a bag's obstacles are, and only if they are the calibrated camera's", async () => {
    const [cloud] = await readCloudFile(save(await bagOf(recording())), {
      parameters,
      topic: '/cam/aligned/image_raw',
      message: 0,
    });
    expect(distance(budIn(cloud), BUD)).toBeLessThan(0.002);
    expect((await read(await bagOf(recording('other')))).points[1][2]).toBeCloseTo(0.7 - 0.036, 4);
  });

  it('need one depth topic that is aligned, near in time', async () => {
    const twice = await bagOf([...recording(), picture(at(image, 1), '/cam/aligned/filtered')]);
    await expect(read(twice)).rejects.toThrow(/choose one with --depth-topic/);
    expectTruth(await read(twice, { depthTopic: 'cam/aligned/filtered' }));
    await expect(read(await bagOf(recording().toSpliced(3, 2)))).rejects.toThrow(/need a depth image/);
    await expect(read(await bagOf(recording().toSpliced(3, 1)))).rejects.toThrow(/is 1.* s away .*max_lag/);
    const elsewhere = recording().with(5, { ...recording()[5], message: at(boxes, 1, 'colour') });
    await expect(read(await bagOf(elsewhere))).rejects.toThrow(/in the frame "colour", but the images/);
  });

  it('are refused if a definition or a compressed size is damaged', async () => {
    const plain = (await bagOf(recording(), { useChunks: false })).toString('latin1');
    await expect(read(Buffer.from(plain.replaceAll('Point2D position', 'Point2D posotion'), 'latin1'))).rejects.toThrow(
      'has no detections.bbox.center.position.x',
    );
    const huge = Buffer.from('28b52ffda00000007009000000', 'hex');
    for (const bag of [huge, await bagOf(recording().with(5, { ...recording()[5], message: huge }))])
      await expect(read(bag)).rejects.toThrow('claims an impossible size');
  });

  it('give a result or an InputError, whichever bytes of their messages change', async () => {
    const [random, messages] = [seededRandom(1), recording().filter((_, k) => k !== 2 && k !== 4)];
    for (let trial = 0; trial < 120 * SCALE; trial++) {
      const which = trial % messages.length;
      const message = mutated(Buffer.from(bytesOf(messages[which])), random, which === 2 ? 60 : 600);
      await read(await bagOf(messages.with(which, { ...messages[which], message }))).catch(expectInputError);
    }
  });
});

const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);
const expectInputError = (error: Error) => expect(error, error.stack).toBeInstanceOf(InputError);

/** With a few of its first `span` bytes changed, and now and then cut short. */
function mutated(file: Buffer, random: () => number, span = file.length) {
  const copy = Buffer.from(file.subarray(0, random() < 0.1 ? random() * file.length : undefined));
  for (let count = 1 + 3 * random(); count >= 1; count--)
    copy[Math.floor(random() * Math.min(span, copy.length))] = [0, 0x39, 0x7f, 0xff, 256 * random()][
      Math.floor(5 * random())
    ];
  return copy;
}

it('a damaged PNG gives its true pixels or an InputError, and a damaged NPY never crashes', () => {
  const [random, data] = [seededRandom(1), Uint16Array.from({ length: 64 }, (_, k) => 997 * k)];
  const png = Buffer.from(encode({ width: 8, height: 8, data, depth: 16, channels: 1 }));
  const attempt = (file: Buffer) => {
    try {
      return readRaster(file).values;
    } catch (error) {
      return void expectInputError(error);
    }
  };
  for (let trial = 0; trial < 1000 * SCALE; trial++) {
    expect(attempt(mutated(png, random)) ?? data).toEqual(data);
    expect(attempt(mutated(npyOf(data, '<u2', '8, 8'), random, 128))?.length ?? 64).toBe(64);
    // With true checksums, so that the decoder sees the damage.
    expect(attempt(pngOf(8, 8, mutated(Buffer.alloc(8 * 17), random), trial % 3))?.length ?? 64).toBe(64);
  }
});
