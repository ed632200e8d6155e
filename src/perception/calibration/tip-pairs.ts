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

/** In metres: things that are seen this near to each other from two places are one thing. */
const SAME_THING = 0.02;

/** The tip is the one thing that moved with the arm. A place where that is not clear gives no pair. */
export function tipPairs(places: readonly GridPlace[], parameters: Parameters): Pair[] {
  const seen = places.map(({ frames }) =>
    fuseFrames(frames, parameters).flowers.flatMap(({ at, doubt }) => (doubt ? [] : [at])),
  );
  return places.flatMap(({ arm, at: robot }, place) => {
    // Such as the tips of the arms that wait at home.
    const staysPut = (point: Point): boolean =>
      seen.some(
        (others, k) =>
          k !== place && places[k].arm === arm && others.some((other) => distance(point, other) < SAME_THING),
      );
    const tips = seen[place].filter((point) => !staysPut(point));
    return tips.length === 1 ? [{ camera: tips[0], robot }] : [];
  });
}
