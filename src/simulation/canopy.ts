import { between, distance, inBox, plus, scaled, withHeight, type Box, type Point } from '../model/geometry.js';
import { seededRandom, type Random } from '../model/random.js';
import type { CropHead } from './crop.js';
import { normal, uniform } from './dice.js';
import { cross, unit, type Ellipsoid, type Rod, type Shape } from './shapes.js';

// Made-up safflower, in metres. Its density and the sizes of heads and tufts are published; the rest is assumed.

export interface CropSettings {
  /** Where heads may stand. The row runs along y. */
  readonly bed: Box;
  readonly plantsPerSquareMetre: number;
  readonly headsPerPlant: number;
  /** The share of the heads that is in flower. */
  readonly ripeShare: number;
  /** The share of the others that has withered, and which a detector often takes for ripe. */
  readonly witheredShare: number;
  readonly leavesPerBranch: number;
  readonly bractsPerHead: number;
  /** The mean. */
  readonly tuftRadius: number;
  /** The most that a head leans from upright, in radians. */
  readonly tilt: number;
  /** The least distance in x-y between two heads. With 0 one may stand over another. */
  readonly headSpacing: number;
}

export const LEAFY_CROP: CropSettings = {
  bed: { min: [0.02, 0.02, 0.4], max: [1.18, 1.18, 0.92] },
  plantsPerSquareMetre: 22,
  headsPerPlant: 16,
  ripeShare: 0.085,
  witheredShare: 0.005,
  leavesPerBranch: 4,
  bractsPerHead: 5,
  tuftRadius: 0.024,
  tilt: 0.5,
  headSpacing: 0,
};

/** Upright heads on bare stalks, none over another: every flower can be seen and taken. */
export const BARE_CROP: CropSettings = {
  ...LEAFY_CROP,
  plantsPerSquareMetre: 12,
  headsPerPlant: 7,
  ripeShare: 0.5,
  witheredShare: 0,
  leavesPerBranch: 0,
  bractsPerHead: 0,
  tuftRadius: 0.009,
  tilt: 0,
  headSpacing: 0.05,
};

/** A head with all that grows on its branch. Only the ball is hard. */
export interface GrownHead extends CropHead {
  /** Picking takes the tuft off. */
  isRipe: boolean;
  readonly isWithered: boolean;
  /** Uniform from 0 to 1. The higher it is, the harder the tuft is to pull. */
  readonly toughness: number;
  readonly ball: Rod;
  readonly tuft: readonly Shape[];
  readonly foliage: readonly Shape[];
}

/** A row is grown in strips of this length, each from a seed of its own. No branch is half as long. */
export const STRIP = 0.6;
const UP: Point = [0, 0, 1];
const FLORETS = 7;
const HEAD_GAP = 0.03;

/** Where a head is to grow, and where its branch leaves the stem. */
interface Shoot {
  readonly at: Point;
  readonly fork: Point;
  /** From 0 at the top of its plant to 1 at the bottom. The upper heads flower first. */
  readonly rank: number;
  readonly seed: number;
}

/** A unit vector tilted by `angle` from `axis`, and turned by `round` about it. */
function slanted(axis: Point, angle: number, round: number): Point {
  const side = unit(cross([0, 1, 0], axis));
  const out = plus(scaled(side, Math.cos(round)), cross(axis, side), Math.sin(round));
  return plus(scaled(axis, Math.cos(angle)), out, Math.sin(angle));
}

/** A flat oval that grows from `root`, rolled about its own length. */
function blade(root: Point, direction: Point, length: number, width: number, roll: number): Ellipsoid {
  const level = unit(cross(direction, UP));
  const across = plus(scaled(level, Math.cos(roll)), cross(level, direction), Math.sin(roll));
  return {
    centre: plus(root, direction, length / 2),
    axes: [scaled(direction, length / 2), scaled(across, width / 2), scaled(cross(direction, across), 0.001)],
  };
}

/** Each plant is a dome: a terminal head on the stem, and side heads that stand lower the further out they are. */
function shootsOf(seed: number, strip: number, { bed, plantsPerSquareMetre, headsPerPlant }: CropSettings): Shoot[] {
  const random = seededRandom(seed * 65537 + strip);
  const [start, low, high] = [bed.min[1] + strip * STRIP, bed.min[2], bed.max[2]];
  const count = Math.floor(plantsPerSquareMetre * STRIP * (bed.max[0] - bed.min[0]) + random());
  return Array.from({ length: count }, (_, plant) => {
    // Sown plants stand more evenly than chance would put them.
    const x = bed.min[0] + ((bed.max[0] - bed.min[0]) * (plant + random())) / count;
    const y = start + STRIP * ((plant * 0.382 + uniform(random, 0, 0.25)) % 1);
    const top: Point = [x, y, high - (high - low) * uniform(random, 0, 0.4)];
    const heads = Math.round(headsPerPlant * uniform(random, 0.6, 1.4));
    return Array.from({ length: heads }, (_, head): Shoot => {
      const [rank, round] = [head / heads, 2.4 * head + uniform(random, 0, 1.5) + plant];
      const out = 0.17 * Math.sqrt(rank) * uniform(random, 0.6, 1.2);
      const drop = (high - low) * rank * uniform(random, 0.1, 0.55);
      const at = plus(top, [out * Math.cos(round), out * Math.sin(round), -drop]);
      const fork = withHeight(top, head === 0 ? 0 : Math.max(0, at[2] - 0.08 - 1.3 * out));
      return { at, fork, rank, seed: Math.floor(random() * 2 ** 31) };
    });
  })
    .flat()
    .filter(({ at }) => inBox(bed, at));
}

/** A cushion on the top of the head, with a ragged rim of florets. */
function tuftOf(at: Point, axis: Point, radius: number, random: Random): Shape[] {
  const height = Math.min(uniform(random, 0.012, 0.019), 1.5 * radius);
  const across = (round: number): Point => scaled(slanted(axis, Math.PI / 2, round), 0.8 * radius);
  const cushion: Ellipsoid = {
    centre: plus(at, axis, 0.3 * height),
    axes: [across(0), across(Math.PI / 2), scaled(axis, 0.7 * height)],
  };
  const florets = Array.from({ length: FLORETS }, (_, floret) => {
    const direction = slanted(axis, uniform(random, 1.2, 1.6), (2 * Math.PI * (floret + random())) / FLORETS);
    return blade(at, direction, radius * uniform(random, 0.95, 1.15), 0.55 * radius, 0);
  });
  return [cushion, ...florets];
}

function growHead({ at, fork, rank, seed }: Shoot, settings: CropSettings): GrownHead {
  const random = seededRandom(seed);
  const isRipe = random() < settings.ripeShare * (1.6 - 1.3 * rank);
  const isWithered = !isRipe && random() < settings.witheredShare;
  const outwards = Math.atan2(at[1] - fork[1], at[0] - fork[0]);
  const axis = slanted(UP, settings.tilt * random(), outwards + normal(random));
  const radius = uniform(random, isRipe ? 0.0115 : 0.009, 0.0145);
  const [centre, base] = [plus(at, axis, -radius), plus(at, axis, -1.7 * radius)];
  const neck = plus(at, axis, -0.06);
  const bracts = Array.from({ length: settings.bractsPerHead }, (_, bract) => {
    const round = (2 * Math.PI * (bract + random())) / settings.bractsPerHead;
    return blade(base, slanted(axis, uniform(random, 0.9, 1.6), round), uniform(random, 0.022, 0.036), 0.011, 0);
  });
  const leaves = Array.from({ length: settings.leavesPerBranch }, () => {
    const root = between(neck, fork, Math.min(1, uniform(random, 0, 0.2) / distance(neck, fork)));
    const direction = slanted(UP, uniform(random, 0.6, 1.7), uniform(random, 0, 2 * Math.PI));
    const length = uniform(random, 0.045, 0.095);
    return blade(root, direction, length, 0.32 * length, 0.5 * normal(random));
  });
  const stalk = [centre, fork].map((to): Rod => ({ from: neck, to, radius: 0.002 }));
  const tuftRadius = settings.tuftRadius * (1 + 0.08 * normal(random)) * (isRipe ? 1 : 0.5);
  return {
    at,
    isRipe,
    isWithered,
    ball: { from: centre, to: centre, radius },
    tuft: isRipe || isWithered ? tuftOf(at, axis, tuftRadius, random) : [],
    foliage: [...stalk, ...bracts, ...leaves],
    toughness: random(),
  };
}

/** The heads of the plants that are rooted in one strip, counted from 0. A strip is the same whenever it is grown. */
export function growStrip(seed: number, strip: number, settings: CropSettings): GrownHead[] {
  const earlier = strip > 0 ? shootsOf(seed, strip - 1, settings) : [];
  const hasRoom = ({ at }: Shoot): boolean =>
    earlier.every(
      ({ at: other }) =>
        distance(at, other) >= HEAD_GAP && distance(withHeight(at, other[2]), other) >= settings.headSpacing,
    );
  return shootsOf(seed, strip, settings)
    .filter((shoot) => hasRoom(shoot) && earlier.push(shoot))
    .map((shoot) => growHead(shoot, settings));
}

export const stripsIn = ({ min, max }: Box): number => Math.ceil((max[1] - min[1]) / STRIP);

export const growCrop = (seed: number, settings = LEAFY_CROP): GrownHead[] =>
  Array.from({ length: stripsIn(settings.bed) }, (_, strip) => growStrip(seed, strip, settings)).flat();

/** A bare flower at each of these places. */
export const flowersAt = (places: readonly Point[]): GrownHead[] =>
  places.map((at, seed) => growHead({ at, fork: withHeight(at, 0), rank: 0, seed }, { ...BARE_CROP, ripeShare: 1 }));

/** What a depth camera can see of a head. */
export const shapesOf = ({ ball, tuft, foliage, isRipe, isWithered }: GrownHead): Shape[] => [
  ball,
  ...foliage,
  ...(isRipe || isWithered ? tuft : []),
];

/** 3 mm wires along the bed a little over the crop, each straight over a flower. */
export function wiresOver(heads: readonly CropHead[], count: number, { min, max }: Box, random: Random): Rod[] {
  const flowers = heads.filter(({ isRipe }) => isRipe);
  return Array.from({ length: flowers.length && count }, (): Rod => {
    const [x] = flowers[Math.floor(random() * flowers.length)].at;
    const z = max[2] + uniform(random, 0, 0.025);
    return { from: [x, min[1] - 0.3, z], to: [x + uniform(random, -0.005, 0.005), max[1] + 0.3, z], radius: 0.0015 };
  });
}

/** 12 mm canes that end near the top of the crop, each close beside a flower. */
export function stakesAmong(heads: readonly CropHead[], count: number, { max }: Box, random: Random): Rod[] {
  const flowers = heads.filter(({ isRipe }) => isRipe);
  return Array.from({ length: flowers.length && count }, (): Rod => {
    const { at } = flowers[Math.floor(random() * flowers.length)];
    const foot = plus(at, slanted(UP, Math.PI / 2, uniform(random, 0, 2 * Math.PI)), uniform(random, 0.02, 0.06));
    return { from: withHeight(foot, 0), to: withHeight(foot, max[2] + uniform(random, -0.05, 0.02)), radius: 0.006 };
  });
}
