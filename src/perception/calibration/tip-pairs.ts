import { distance, type Point } from '../../model/geometry.js';
import type { Frame } from '../../model/sensing.js';
import type { Parameters } from '../../parameters/index.js';
import { fuseFrames } from '../fusion/index.js';
import type { Pair } from './rigid-fit.js';

/** What the detector saw, in its own frame, while an arm stood at one place. */
export interface GridPlace {
  readonly arm: string;
  readonly at: Point;
  readonly frames: readonly Frame[];
}

/** In metres: detections this close together, with the arm at two different places, are one fixed object. */
const SAME_THING = 0.02;

/** The tip is the only detection that moved with the arm. A place with none or several gives no pair. */
export function tipPairs(places: readonly GridPlace[], parameters: Parameters): Pair[] {
  const seen = places.map(({ frames }) =>
    fuseFrames(frames, parameters).flowers.flatMap(({ at, doubt }) => (doubt ? [] : [at])),
  );
  return places.flatMap(({ arm, at: robot }, place) => {
    // Fixed objects include the tips of the arms that wait at home.
    const staysPut = (point: Point): boolean =>
      seen.some(
        (others, k) =>
          k !== place && places[k].arm === arm && others.some((other) => distance(point, other) < SAME_THING),
      );
    const tips = seen[place].filter((point) => !staysPut(point));
    return tips.length === 1 ? [{ camera: tips[0], robot }] : [];
  });
}
