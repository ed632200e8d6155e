import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { correctorOf } from '../../model/depth-correction.js';
import { InputError } from '../../model/errors.js';
import type { Point } from '../../model/geometry.js';
import type { Cloud, Frame } from '../../model/sensing.js';
import { counted, quoted } from '../../model/text.js';
import type { Parameters } from '../../parameters/index.js';
import { frameName } from '../../tf/buffer.js';
import { correctionAt, fromCamera, requiredCameraPose } from '../../tf/camera.js';
import { decodeText } from '../decode-text.js';
import { DepthImage, isRectified } from '../depth-image.js';
import { detectedIn2D, type Detection2DArray } from '../detections.js';
import { inFile, MEGABYTE, readInput } from '../input-file.js';
import { readBoxTable } from './box-table.js';
import { choosePicture, framesOf, type BoxLabel, type LabelledPicture } from './boxes.js';
import { readCoco } from './coco.js';
import { imageMessageOf, readRaster, unitProblem } from './depth-file.js';
import { readIntrinsics } from './intrinsics.js';

/** The files that a camera and a detector or labelling tool saved of one moment. */
interface CaptureFiles {
  readonly boxes: string;
  readonly depth: string;
  readonly cameraInfo: string;
}

interface CaptureOptions {
  readonly parameters: Parameters;
  /** The metres in one unit of the depth image. By default integers are millimetres, and floats are metres. */
  readonly depthUnit?: number;
  /** Which picture's boxes to take, from a file that has several. */
  readonly image?: string;
  /** Called with warnings for the user. */
  note(message: string): void;
  /** Called with a line on how each file was read. */
  report(message: string): void;
}

function parsed<T>(path: string, megabytes: number, parse: (bytes: Buffer) => T): T {
  const bytes = readInput(path, megabytes * MEGABYTE);
  return about(path, () => parse(bytes));
}

function about<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw inFile(path, error);
  }
}

function readDepth({ depth, cameraInfo }: CaptureFiles, options: CaptureOptions): DepthImage {
  const { parameters, depthUnit } = options;
  const camera = requiredCameraPose(parameters);
  const raster = parsed(depth, 128, readRaster);
  const note = (message: string): void => options.note(`${cameraInfo}: ${message}`);
  const { info, unit: stated } = parsed(cameraInfo, 1, (bytes) => readIntrinsics(decodeText(bytes), raster, note));
  const [frame, calibrated] = [frameName(info.header.frame_id), parameters['camera.frame']];
  if (frame && calibrated !== 'camera' && frame !== frameName(calibrated))
    note(`it is of the frame ${quoted(frame)}, but the pose is that of ${quoted(calibrated)}`);

  const unit = depthUnit ?? (raster.isWhole ? (stated ?? 0.001) : 1);
  const problem = about(depth, () => unitProblem(raster, unit, camera, parameters));
  if (problem && depthUnit === undefined) throw new InputError(`${depth}: ${problem}`);
  if (problem) options.note(`${depth}: ${problem}`);
  // Assume the camera's raw image, unless the file's name says that it is rectified.
  const rectified = isRectified(info, parameters, depth) ?? false;
  const image = about(
    `${depth} and ${cameraInfo}`,
    () => new DepthImage(imageMessageOf(raster, unit), info, rectified),
  );
  const lens = image.isDistorted ? `${info.distortion_model || 'plumb_bob'} distortion undone` : 'taken as rectified';
  options.report(`Read ${image.width} x ${image.height} depths from ${depth}: unit ${+unit.toPrecision(6)} m; ${lens}`);
  return image;
}

/** Reads the class names from classes.txt, which LabelImg saves beside the labels. */
function classNamesBeside(path: string): string[] {
  const list = join(dirname(path), 'classes.txt');
  return existsSync(list) ? parsed(list, 1, decodeText).split('\n').map((name) => name.trim()) : []; // prettier-ignore
}

function checkPictureSize({ width, height }: LabelledPicture, image: DepthImage, parameters: Parameters): void {
  const isMapped = parameters['detections.box_to_depth'].join() !== '1,0,0';
  if (!width || !height || isMapped || (width === image.width && height === image.height)) return;
  throw new InputError(
    `its boxes are of a ${width} x ${height} picture, but the depth image is ${image.width} x ${image.height}; ` +
      'align the depth with that picture, or set detections.box_to_depth',
  );
}

/** The labels as the message that a detector would send. */
function messageOfLabels(
  labels: readonly BoxLabel[],
  [across, down]: number[],
  wanted: readonly string[],
): Detection2DArray {
  return {
    detections: labels.map(({ box: [x, y, width, height], classes, score = Infinity }) => ({
      results: [{ hypothesis: { class_id: classes.find((name) => wanted.includes(name)) ?? classes[0] ?? '', score } }],
      bbox: { center: { position: { x: x * across, y: y * down } }, size_x: width * across, size_y: height * down },
    })),
  };
}

function readFrames({ boxes, depth }: CaptureFiles, image: DepthImage, options: CaptureOptions): Frame[] {
  const { parameters } = options;
  const note = (message: string): void => options.note(`${boxes}: ${message}`);
  const file = parsed(boxes, 64, (bytes) => {
    const text = decodeText(bytes);
    return /^\s*[[{]/.test(text) ? readCoco(text) : readBoxTable(text, () => classNamesBeside(boxes));
  });
  return about(boxes, () => {
    const picture = choosePicture(file, options.image, depth);
    if (picture) checkPictureSize(picture, image, parameters);
    const labels = file.labels.filter((label) => label.picture === picture?.name);
    const frames = framesOf(labels, parameters['fusion.frames']);
    if (frames.flat().length < labels.length)
      note(`only its last ${counted(frames.length, 'frame')} can be used; set fusion.frames to fuse more`);

    // Normalised boxes fit a picture of any size.
    const scale = file.isNormalised ? [image.width, image.height] : [1, 1];
    const placing: Parameters = file.isNormalised
      ? { ...parameters, 'detections.box_to_depth': [1, 0, 0] }
      : parameters;
    const wanted = parameters['detections.classes'];
    const placed = frames.map((own) => detectedIn2D(messageOfLabels(own, scale, wanted), image, placing));
    const all = placed.flat();
    const [ripe, blind] = [all.filter(({ isRipe }) => isRipe), all.filter(({ at }) => Number.isNaN(at[2]))];
    options.report(
      `Read ${all.length} box${all.length === 1 ? '' : 'es'} from ${boxes}: ${file.format}; ${ripe.length} to pick`,
    );
    if (blind.length > 0) note(`the depth image has no depth for ${blind.length} of its boxes`);
    if (all.length > 0 && ripe.length === 0) {
      const classes = [...new Set(labels.flatMap((label) => label.classes))].slice(0, 10).map(quoted).join(', ');
      note(
        `no box has a class of detections.classes (${wanted.join(', ')}) and a score of detections.min_score ` +
          `(${parameters['detections.min_score']}); its classes are: ${classes || 'none'}`,
      );
    }
    const inRobotFrame = (at: Point): Point | null => (Number.isNaN(at[2]) ? null : fromCamera(at, parameters));
    return placed.map((own) => ({
      points: own.filter(({ isRipe }) => isRipe).map(({ at }) => inRobotFrame(at)),
      unripe: own.flatMap(({ at, isRipe }) => (isRipe ? [] : [inRobotFrame(at)])).filter((at) => at !== null),
    }));
  });
}

/** Places the boxes by the depth image, which is the cloud of obstacles too. Both come out in the robot frame. */
export function readCapture(files: CaptureFiles, options: CaptureOptions): { frames: Frame[]; cloud: Cloud } {
  const image = readDepth(files, options);
  const frames = readFrames(files, image, options);
  const pose = requiredCameraPose(options.parameters);
  const cloud = image.cloud(pose);
  correctorOf(correctionAt(pose, options.parameters))(cloud.xyz);
  return { frames, cloud };
}
