import { enclosingBox, type Box, type Point } from '../../geometry.js';
import type { Parameters } from '../../parameters/index.js';
import { armColour, COLOURS, type Colour } from './palette.js';

// The parameters give only each tool's reach. The frame drawn round it is a sketch, shared by RViz and the report.

/** A box, or an upright cylinder that fills that box. */
export interface Solid {
  readonly shape: 'box' | 'cylinder';
  readonly centre: Point;
  readonly size: Point;
  readonly colour: Colour;
}

/** The share of the tool's x, y and z by which each part moves. The sleeve is the middle tube of a telescope. */
export const PART_MOTION = {
  beam: [1, 0, 0],
  carriage: [1, 1, 0],
  sleeve: [1, 1, 0.5],
  tool: [1, 1, 1],
} as const satisfies Record<string, Point>;

export type Part = keyof typeof PART_MOTION;
export const PARTS = Object.keys(PART_MOTION) as Part[];

export interface GantryArm {
  readonly name: string;
  readonly colour: Colour;
  readonly home: Point;
  readonly reach: Box;
  /** The height of its highest solid. */
  readonly top: number;
  /** As they stand with the tool at the origin. Each part has one colour, as RViz paints a link in its first. */
  readonly parts: Readonly<Record<Part, readonly Solid[]>>;
}

/** In metres. */
export interface Gantry {
  /** The depth of a beam. Everything drawn is sized by it, so that any robot looks in proportion. */
  readonly gauge: number;
  readonly floor: number;
  readonly bounds: Box;
  readonly frame: readonly Solid[];
  readonly arms: readonly GantryArm[];
}

const box = (centre: Point, size: Point, colour: Colour): Solid => ({ shape: 'box', centre, size, colour });

const tube = (bottom: number, length: number, width: number, colour: Colour): Solid => ({
  shape: 'cylinder',
  centre: [0, 0, bottom + length / 2],
  size: [width, width, length],
  colour,
});

/** One rail, at the back, so that nothing stands between the viewer and the flowers. */
function frameOf({ min, max }: Box, gauge: number): Solid[] {
  const [y, thick] = [max[1], gauge * 1.6];
  return [
    box([(min[0] + max[0]) / 2, y, max[2]], [max[0] - min[0] + 2 * thick, thick, thick], COLOURS.frame),
    ...[min[0], max[0]].flatMap((x) => [
      box([x, y, (min[2] + max[2]) / 2], [gauge * 1.2, gauge * 1.2, max[2] - min[2]], COLOURS.frame),
      box([x, (min[1] + y) / 2, min[2] + gauge / 2], [thick, y - min[1] + thick, gauge], COLOURS.frame),
    ]),
  ];
}

function armOn(rails: Box, gauge: number, reach: Box, colour: Colour): Pick<GantryArm, 'top' | 'parts'> {
  const [level, span] = [rails.max[2] + gauge, rails.max[1] - rails.min[1]];
  const length = (reach.max[2] - reach.min[2]) / 2 + gauge;
  const [head, raised] = [2 * gauge, reach.max[2]];
  const housing = Math.max(length + gauge, level - raised - head);
  return {
    top: raised + head + gauge + housing,
    parts: {
      beam: [
        box([0, rails.min[1] + span / 2, level], [gauge * 0.8, span, gauge], colour),
        box([0, rails.max[1], level - gauge / 2], [gauge * 2.4, gauge * 2.6, gauge * 3], colour),
      ],
      carriage: [
        box([0, 0, level], [gauge * 2, gauge * 3, gauge * 2], colour),
        tube(raised + head + gauge, housing, gauge * 1.2, colour),
      ],
      sleeve: [tube(raised / 2 + head + gauge / 2, length + gauge, gauge * 0.85, COLOURS.steel)],
      tool: [
        tube(head, length, gauge * 0.55, colour),
        tube(head / 2, head / 2, gauge * 1.4, colour),
        tube(0, head / 2, gauge * 0.8, colour),
      ],
    },
  };
}

export function gantryOf({ arms: names, arm, min_separation: separation }: Parameters): Gantry {
  const reaches = names.map((name) => ({ min: arm[name].reach_min, max: arm[name].reach_max }));
  const { min, max } = enclosingBox(reaches);
  const [short, middle] = max.map((high, axis) => high - min[axis]).sort((a, b) => a - b);
  const room = names.length > 1 ? separation / 2.5 : Infinity;
  const gauge = Math.max(0.002, Math.min((short + middle) / 80, room));
  const floor = min[2] >= 0 ? 0 : min[2] - 4 * gauge;
  const rails: Box = {
    min: [min[0] - 3 * gauge, min[1] - 3 * gauge, floor],
    max: [max[0] + 3 * gauge, max[1] + 3 * gauge, max[2] + 7 * gauge],
  };
  const arms = names.map((name, index) => {
    const [colour, reach] = [armColour(index), reaches[index]];
    return { name, colour, home: arm[name].home, reach, ...armOn(rails, gauge, reach, colour) };
  });
  const bounds: Box = { min: rails.min, max: [rails.max[0], rails.max[1], Math.max(...arms.map(({ top }) => top))] };
  return { gauge, floor, bounds, frame: frameOf(rails, gauge), arms };
}
