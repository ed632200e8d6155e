import { PARTS, type GantryPart } from '../../model/gantry-parts.js';
import { shapeOf, type ArmShape, type GantryShape, type PartShape } from '../../parameters/gantry-shape.js';
import type { Parameters } from '../../parameters/index.js';
import { armColour, COLOURS, type Colour } from './palette.js';

export interface Solid extends PartShape {
  readonly colour: Colour;
}

export interface GantryArm extends ArmShape {
  readonly colour: Colour;
  /** Each part has one colour, as RViz paints a whole link in the colour of its first visual. */
  readonly parts: Readonly<Record<GantryPart, readonly Solid[]>>;
}

export interface Gantry extends GantryShape {
  readonly frame: readonly Solid[];
  readonly arms: readonly GantryArm[];
}

const painted = (shapes: readonly PartShape[], colour: Colour): Solid[] =>
  shapes.map((shape) => ({ ...shape, colour }));

/** The robot in its colours, for RViz and the report. */
export function gantryOf(parameters: Parameters): Gantry {
  const gantry = shapeOf(parameters);
  const arms = gantry.arms.map((arm, index) => {
    const colour = armColour(index);
    const parts = PARTS.map((part) => [part, painted(arm.parts[part], part === 'sleeve' ? COLOURS.steel : colour)]);
    return { ...arm, colour, parts: Object.fromEntries(parts) };
  });
  return { ...gantry, frame: painted(gantry.frame, COLOURS.frame), arms };
}
