import { PART_MOTION, PARTS, type GantryPart } from '../../model/gantry-parts.js';
import type { Point } from '../../model/geometry.js';
import type { Parameters } from '../../parameters/index.js';
import { gantryOf, type Solid } from '../../report/scene/gantry.js';
import { channelsOf } from '../../report/scene/palette.js';
import type { Stamp } from '../../tf/buffer.js';
import { partFrame } from '../../tf/robot-frames.js';
import type { Header } from '../../harvest/scene/stamp.js';
import { UPRIGHT, vectorOf, type Vector } from './marker.js';

/** One for each arm, in metres, and null where unknown. */
type Positions = readonly (Point | null)[];

export interface JointState {
  readonly header: Header;
  readonly name: readonly string[];
  readonly position: readonly number[];
  readonly velocity: readonly number[];
  readonly effort: readonly number[];
}

export interface TransformMessage {
  readonly transforms: readonly {
    readonly header: Header;
    readonly child_frame_id: string;
    readonly transform: { readonly translation: Vector; readonly rotation: typeof UPRIGHT };
  }[];
}

const AXES = ['x', 'y', 'z'];

/** The joint that carries each part. NAME_x, NAME_y and NAME_z read as the tool's position in frame_id. */
const JOINTS: Record<GantryPart, { readonly name: string; readonly parent?: GantryPart; readonly axis: number }> = {
  beam: { name: 'x', axis: 0 },
  carriage: { name: 'y', parent: 'beam', axis: 1 },
  sleeve: { name: 'telescope', parent: 'carriage', axis: 2 },
  tool: { name: 'z', parent: 'carriage', axis: 2 },
};

const linkName = ({ frame_id }: Parameters, prefix: string, arm: string, part?: GantryPart): string =>
  part ? partFrame(prefix, arm, part) : frame_id;

const numbers = (values: readonly number[]): string => values.map((value) => +value.toFixed(6)).join(' ');

const escaped = (text: string): string => text.replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function visual({ shape, centre, size, colour }: Solid): string {
  const geometry =
    shape === 'box'
      ? `<box size="${numbers(size)}"/>`
      : `<cylinder radius="${numbers([size[0] / 2])}" length="${numbers([size[2]])}"/>`;
  return `    <visual>
      <origin xyz="${numbers(centre)}"/>
      <geometry>${geometry}</geometry>
      <material name="colour_${colour.slice(1)}"><color rgba="${numbers(channelsOf(colour))} 1"/></material>
    </visual>`;
}

const link = (name: string, solids: readonly Solid[]): string =>
  [`  <link name="${escaped(name)}">`, ...solids.map(visual), '  </link>'].join('\n');

/** A gantry round the arms' reach, rooted in frame_id. `prefix` is the namespace, without slashes at its ends. */
export function urdfOf(parameters: Parameters, prefix = ''): string {
  const { frame, arms } = gantryOf(parameters);
  const moving = arms.flatMap(({ name: arm, reach, parts }) =>
    PARTS.flatMap((part) => {
      const { name, parent, axis } = JOINTS[part];
      const share = PART_MOTION[part][axis];
      const [lower, upper] = [reach.min, reach.max].map((corner) => numbers([corner[axis] * share]));
      const child = linkName(parameters, prefix, arm, part);
      return [
        link(child, parts[part]),
        `  <joint name="${arm}_${name}" type="prismatic">`,
        `    <parent link="${escaped(linkName(parameters, prefix, arm, parent))}"/>`,
        `    <child link="${escaped(child)}"/>`,
        `    <axis xyz="${numbers(AXES.map((_, k) => Number(k === axis)))}"/>`,
        `    <limit lower="${lower}" upper="${upper}" effort="0" velocity="${numbers([parameters.speed])}"/>`,
        ...(share === 1 ? [] : [`    <mimic joint="${arm}_${AXES[axis]}" multiplier="${share}"/>`]),
        '  </joint>',
      ];
    }),
  );
  const root = link(parameters.frame_id, frame);
  return ['<?xml version="1.0"?>', '<robot name="safflower_picker">', root, ...moving, '</robot>', ''].join('\n');
}

/** An arm whose position is unknown is left out, here and in the transforms: a guess would mislead. */
export function jointStateOf({ arms, frame_id }: Parameters, positions: Positions, stamp: Stamp): JointState {
  return {
    header: { stamp, frame_id },
    name: arms.flatMap((arm, index) => (positions[index] ? AXES.map((axis) => `${arm}_${axis}`) : [])),
    position: arms.flatMap((_, index) => positions[index] ?? []),
    velocity: [],
    effort: [],
  };
}

/** What robot_state_publisher would make of the model and the joint states. */
export function transformsOf(
  parameters: Parameters,
  positions: Positions,
  stamp: Stamp,
  prefix = '',
): TransformMessage {
  const transforms = parameters.arms.flatMap((arm, index) => {
    const position = positions[index];
    if (!position) return [];
    return PARTS.map((part) => {
      const { parent, axis } = JOINTS[part];
      const along = (k: number): number => (k === axis ? position[k] * PART_MOTION[part][k] : 0);
      return {
        header: { stamp, frame_id: linkName(parameters, prefix, arm, parent) },
        child_frame_id: linkName(parameters, prefix, arm, part),
        transform: { translation: vectorOf([along(0), along(1), along(2)]), rotation: UPRIGHT },
      };
    });
  });
  return { transforms };
}
