import { InputError } from '../../model/errors.js';
import { checkPointCount } from '../../model/limits.js';
import { quoted } from '../../model/text.js';

/** A box as a file gives it. */
export interface BoxLabel {
  /** The column and row of its centre, its width and its height. */
  readonly box: readonly number[];
  /** Its class, by number and by name. `detections.classes` may list either. */
  readonly classes: readonly string[];
  readonly score?: number;
  /** The `name` of the picture that it is in. */
  readonly picture?: string;
  /** The number of the detector's frame. */
  readonly frame?: number;
}

export interface LabelledPicture {
  readonly name: string;
  readonly fileName?: string;
  readonly width?: number;
  readonly height?: number;
}

export interface BoxLabels {
  readonly format: string;
  readonly labels: readonly BoxLabel[];
  /** Whether boxes are in shares of the picture's size, not in pixels. */
  readonly isNormalised: boolean;
  /** Empty if the file names no pictures. */
  readonly pictures: readonly LabelledPicture[];
}

export const fromCorner = ([left, top, width, height]: readonly number[]): number[] => [
  left + width / 2,
  top + height / 2,
  width,
  height,
];

export function checkedBox(box: number[]): number[] {
  if (box[2] < 0 || box[3] < 0) throw new InputError(`the box is ${box[2]} wide and ${box[3]} high`);
  return box;
}

const stemOf = (path: string): string => path.replace(/^.*[\\/]/, '').replace(/\.[a-z]\w*$/i, '');

/** The picture that `wanted` names; or else the only one, or the one named as the depth image is. */
export function choosePicture(
  { pictures }: BoxLabels,
  wanted: string | undefined,
  depthPath: string,
): LabelledPicture | undefined {
  if (wanted === undefined && pictures.length <= 1) return pictures[0];
  const exact = pictures.filter(({ name, fileName }) => wanted !== undefined && [name, fileName].includes(wanted));
  const alike = pictures.filter(({ name, fileName = name }) => stemOf(fileName) === stemOf(wanted ?? depthPath));
  const found = exact.length > 0 ? exact : alike;
  if (found.length === 1) return found[0];
  const some = pictures.slice(0, 5).map(({ name, fileName = name }) => quoted(fileName));
  const has = pictures.length > 0 ? `${pictures.length} images, such as ${some.join(', ')}` : 'no names of images';
  throw new InputError(
    wanted === undefined
      ? `it has ${has}; choose one with --image`
      : `--image ${quoted(wanted)} names ${found.length} of its images; it has ${has}`,
  );
}

/** The labels of each frame, oldest first. */
export function framesOf(labels: readonly BoxLabel[], most: number): BoxLabel[][] {
  const numbers = [...new Set(labels.map(({ frame }) => frame))].sort((a = 0, b = 0) => a - b).slice(-most);
  const frames = numbers.map((number) => labels.filter(({ frame }) => frame === number));
  for (const { length } of frames) checkPointCount(length);
  return frames.length > 0 ? frames : [[]];
}
