import { InputError } from '../../model/errors.js';

/** The numbers of an image file, row by row, in the file's own unit. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly values: ArrayLike<number>;
  /** Whether the file holds integers. */
  readonly isWhole: boolean;
}

const [MAX_WIDTH, MAX_HEIGHT] = [3840, 2160];

export function checkImageSize(width: number, height: number): void {
  if (width < 2 || height < 2) throw new InputError(`it is ${width} x ${height} pixels, which is no image`);
  if (width * height > MAX_WIDTH * MAX_HEIGHT)
    throw new InputError(`it is ${width} x ${height}, more pixels than the limit of ${MAX_WIDTH} x ${MAX_HEIGHT}`);
}
