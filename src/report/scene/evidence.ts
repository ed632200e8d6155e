import type { Point } from '../../model/geometry.js';
import { pointAt } from '../../model/sensing.js';
import { sampleOf } from '../../model/statistics.js';
import type { Evidence } from '../../perception/perceive.js';
import { isDrawable } from './flowers.js';
import { COLOURS, type Colour } from './palette.js';

/** The most dots drawn of each kind. More would clutter the picture. */
const MAX_DOTS = 3000;

export interface Dots {
  readonly name: string;
  readonly meaning: string;
  readonly colour: Colour;
  /** How many there are, of which `points` are drawn. */
  readonly count: number;
  readonly points: readonly Point[];
}

/** What perception made of its input, as RViz and the report draw it. Kinds that have no points are left out. */
export function dotsOf({ fusion, removed, hidden }: Evidence): Dots[] {
  const listed = (points: readonly Point[] = []): Pick<Dots, 'count' | 'points'> => ({
    count: points.length,
    points: sampleOf(points, MAX_DOTS).filter(isDrawable),
  });
  const packed = (xyz: Float64Array): Pick<Dots, 'count' | 'points'> => {
    const count = xyz.length / 3;
    const shown = Math.min(count, MAX_DOTS);
    return { ...listed(Array.from({ length: shown }, (_, k) => pointAt(xyz, Math.floor((k * count) / shown)))), count };
  };
  return [
    { name: 'detections', meaning: 'detections that make up a head', colour: COLOURS.label, ...listed(fusion?.used) },
    {
      name: 'dropped',
      meaning: 'detections dropped as false, doubled or background',
      colour: COLOURS.dropped,
      ...listed(fusion?.dropped),
    },
    { name: 'wild', meaning: 'speckle in the depth image', colour: COLOURS.wild, ...packed(removed.wild) },
    { name: 'veil', meaning: 'flying pixels at depth edges', colour: COLOURS.veil, ...packed(removed.veil) },
    { name: 'tuft', meaning: "pixels of the flowers' own tufts", colour: COLOURS.tuft, ...packed(removed.tuft) },
    { name: 'robot', meaning: 'places where the robot shows', colour: COLOURS.frame, ...packed(removed.robot) },
    {
      name: 'hidden',
      meaning: 'obstacle columns for what the robot hides',
      colour: COLOURS.hidden,
      ...listed(hidden.map(([x, y, z]) => [x, y, z])),
    },
  ].filter(({ count }) => count > 0);
}
