import { InputError } from './errors.js';

export const MAX_POINTS = 5000;

export function checkPointCount(count: number): void {
  if (count > MAX_POINTS)
    throw new InputError(
      `${count} picking points exceed the limit of ${MAX_POINTS}: was a raw camera cloud wired in by mistake? ` +
        'Picking points are the detected flowers, one point each; a camera cloud belongs in obstacles.',
    );
}
