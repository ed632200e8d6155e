import { describedPart, PART_MOTION, PARTS, SKETCH, type GantryPart } from '../model/gantry-parts.js';
import { between, minus, type Box, type Point } from '../model/geometry.js';
import { sectionsOf, widestRadius } from '../model/tool-body.js';
import type { Parameters } from './index.js';
import { wholeReachOf } from './robot.js';

// The robot's body: what RViz and the report draw, and what is taken out of depth images.

/** A box, or an upright cylinder that fills that box. */
export interface PartShape {
  readonly shape: 'box' | 'cylinder';
  readonly centre: Point;
  readonly size: Point;
}

export interface ArmShape {
  readonly name: string;
  readonly home: Point;
  readonly reach: Box;
  /** The height of its highest solid. */
  readonly top: number;
  /** As they stand with the tool at the origin. */
  readonly parts: Readonly<Record<GantryPart, readonly PartShape[]>>;
}

/** In metres. */
export interface GantryShape {
  /** The depth of a beam. Everything drawn is sized by it, so that any robot looks in proportion. */
  readonly gauge: number;
  readonly floor: number;
  readonly bounds: Box;
  readonly frame: readonly PartShape[];
  readonly arms: readonly ArmShape[];
}

const box = (centre: Point, size: Point): PartShape => ({ shape: 'box', centre, size });

const tube = (bottom: number, length: number, width: number): PartShape => ({
  shape: 'cylinder',
  centre: [0, 0, bottom + length / 2],
  size: [width, width, length],
});

/** One rail, at the back, so that nothing stands between the viewer and the flowers. */
function sketchedFrame({ min, max }: Box, gauge: number): PartShape[] {
  const [y, thick] = [max[1], gauge * 1.6];
  return [
    box([(min[0] + max[0]) / 2, y, max[2]], [max[0] - min[0] + 2 * thick, thick, thick]),
    ...[min[0], max[0]].flatMap((x) => [
      box([x, y, (min[2] + max[2]) / 2], [gauge * 1.2, gauge * 1.2, max[2] - min[2]]),
      box([x, (min[1] + y) / 2, min[2] + gauge / 2], [thick, y - min[1] + thick, gauge]),
    ]),
  ];
}

function sketchedArm(rails: Box, gauge: number, reach: Box): ArmShape['parts'] {
  const [level, span] = [rails.max[2] + gauge, rails.max[1] - rails.min[1]];
  const length = (reach.max[2] - reach.min[2]) / 2 + gauge;
  const [head, raised] = [2 * gauge, reach.max[2]];
  const housing = Math.max(length + gauge, level - raised - head);
  return {
    beam: [
      box([0, rails.min[1] + span / 2, level], [gauge * 0.8, span, gauge]),
      box([0, rails.max[1], level - gauge / 2], [gauge * 2.4, gauge * 2.6, gauge * 3]),
    ],
    carriage: [
      box([0, 0, level], [gauge * 2, gauge * 3, gauge * 2]),
      tube(raised + head + gauge, housing, gauge * 1.2),
    ],
    sleeve: [tube(raised / 2 + head + gauge / 2, length + gauge, gauge * 0.85)],
    tool: [tube(head, length, gauge * 0.55), tube(head / 2, head / 2, gauge * 1.4), tube(0, head / 2, gauge * 0.8)],
  };
}

/** What `tool_body` and `carriage_width` say of a part. The tool's top section is as long as the sketch's tool. */
function declaredShapes(
  part: GantryPart,
  sketch: ArmShape['parts'],
  parameters: Parameters,
  gauge: number,
): PartShape[] {
  const { tool_body: pairs, carriage_width: width } = parameters;
  const [{ centre, size }] = sketch[part];
  if (part === 'carriage' && width > 0) return [box(centre, [width, size[1], size[2]])];
  if (part !== 'tool' || widestRadius(pairs) === 0) return [];
  return sectionsOf(pairs).map(({ height, radius }, i, sections) => {
    const top = sections[i + 1]?.height ?? Math.max(centre[2] + size[2] / 2, height + gauge);
    return tube(height, top - height, 2 * radius || gauge * 0.55);
  });
}

export function shapeOf(parameters: Parameters): GantryShape {
  const { arms: names, arm, min_separation: separation, 'gantry.parts': lines } = parameters;
  const { min, max } = wholeReachOf(parameters);
  const [short, middle] = max.map((high, axis) => high - min[axis]).sort((a, b) => a - b);
  const room = names.length > 1 ? separation / 2.5 : Infinity;
  const gauge = Math.max(0.002, Math.min((short + middle) / 80, room));
  const floor = min[2] >= 0 ? 0 : min[2] - 4 * gauge;
  const rails: Box = {
    min: [min[0] - 3 * gauge, min[1] - 3 * gauge, floor],
    max: [max[0] + 3 * gauge, max[1] + 3 * gauge, max[2] + 7 * gauge],
  };
  const described = lines.flatMap((line) => describedPart(line) ?? []);
  const shapesOf = (part: GantryPart | 'frame', sketched: readonly PartShape[]): PartShape[] => [
    ...(lines.includes(SKETCH) ? sketched : []),
    ...described.flatMap(({ part: own, box: { min: low, max: high } }) =>
      own === part ? [box(between(low, high, 0.5), minus(high, low))] : [],
    ),
  ];
  const arms = names.map((name): ArmShape => {
    const reach = { min: arm[name].reach_min, max: arm[name].reach_max };
    const sketch = sketchedArm(rails, gauge, reach);
    const parts = { ...sketch };
    for (const part of PARTS) {
      const declared = declaredShapes(part, sketch, parameters, gauge);
      // `tool_body` replaces the sketch's whole tool, and `carriage_width` only the first shape of its carriage.
      const kept = declared.length === 0 ? sketch[part] : part === 'tool' ? [] : sketch[part].slice(1);
      parts[part] = [...declared, ...shapesOf(part, kept)];
    }
    const tops = PARTS.flatMap((part) =>
      parts[part].map(({ centre, size }) => centre[2] + size[2] / 2 + reach.max[2] * PART_MOTION[part][2]),
    );
    return { name, home: arm[name].home, reach, top: Math.max(reach.max[2], ...tops), parts };
  });
  const bounds: Box = { min: rails.min, max: [rails.max[0], rails.max[1], Math.max(...arms.map(({ top }) => top))] };
  return { gauge, floor, bounds, frame: shapesOf('frame', sketchedFrame(rails, gauge)), arms };
}
