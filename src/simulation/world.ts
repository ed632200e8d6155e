import { minus, perAxis, plus, type Box, type Point } from '../model/geometry.js';
import { seededRandom, type Random } from '../model/random.js';
import type { Frame } from '../model/sensing.js';
import type { Parameters } from '../parameters/index.js';
import { wholeReachOf } from '../parameters/robot.js';
import { SelfFilter } from '../perception/depth/self-filter.js';
import { cloudOf, misplace, STEREO_CAMERA, type Camera, type CameraError } from './camera.js';
import { flowersAt, growStrip, LEAFY_CROP, STRIP, stripsIn, type CropSettings, type GrownHead } from './canopy.js';
import { flowerAt, ToolContact } from './contact.js';
import { normal } from './dice.js';
import type { World } from './row-world.js';
import { CameraView } from './view.js';

export interface RowSettings {
  /** In metres. */
  readonly length: number;
  readonly seed?: number;
  readonly crop?: Partial<Omit<CropSettings, 'bed'>>;
  /** For one station: bare flowers at these places in the robot frame, and no crop. */
  readonly flowers?: readonly Point[];
  /** The camera's error grows linearly to this over `seconds`, and then stays constant. */
  readonly drift?: CameraError & { readonly seconds: number };
  /** The share of the attempts at which the camera sees the tool's tip. */
  readonly tipSeen?: number;
}

/** What really happened in the part of the row that the reach has covered. */
export interface RowScore {
  ripe: number;
  /** Those on which the tool can come straight down and meet no other head. */
  free: number;
  harvested: number;
  /** Attempts at a place where no flower was. */
  wasted: number;
  struckHeads: number;
}

export const FRAMES_PER_SECOND = 15;
/** In seconds, even with few frames. */
const LOOK_TIME = 2;
/** One flower in five is tough. So one first try in five fails, and more of the second ones. */
const FAILING = { toughShare: 0.2, tough: 0.55, easy: 0.11 };
/** Errors in sightings of the tip. The noises are in metres, and outliers stand for sightings of something else. */
const TIP = { noise: 0.0025, outlierShare: 0.04, outlierNoise: 0.06 };
/** In metres: the side and the top of the default robot's reach, for which the crop and the camera are laid out. */
const [SIDE, TOP] = [1.2, 1];
/** In metres: plants are grown this far before and behind the reach, as they or their branches are in view. */
const MARGIN = 0.5;
const MAX_PIXELS = 1920;

/** A camera over the middle of the reach. For a larger reach it hangs higher and has more pixels. */
export function cameraOver({ min, max }: Box): Camera {
  const { pose, width, height, focal } = STEREO_CAMERA;
  const size = Math.max(1, (max[0] - min[0]) / SIDE, (max[1] - min[1]) / SIDE);
  const zoom = Math.min(size, MAX_PIXELS / width);
  const middle: Point = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, max[2]];
  return {
    ...STEREO_CAMERA,
    pose: { ...pose, translation: plus(middle, minus(pose.translation, [SIDE / 2, SIDE / 2, TOP]), size) },
    width: Math.round(width * zoom),
    height: Math.round(height * zoom),
    focal: focal * zoom,
  };
}

/**
 * A row of the made-up crop, as wide as a robot's reach, with a stereo camera, a base, and tools that sometimes fail.
 * Only the plants near the robot exist, so a long row needs no more memory than a short one.
 */
export class CropWorld implements World {
  readonly length: number;
  /** With `fusion.frames` at 1 nothing averages out the detector's noise, so looks give the true positions. */
  readonly isExact: boolean;
  readonly score: RowScore = { ripe: 0, free: 0, harvested: 0, wasted: 0, struckHeads: 0 };
  /** The heads near the robot. */
  heads: readonly GrownHead[] = [];
  travelled = 0;
  private readonly reach: Box;
  private readonly camera: Camera;
  private readonly crop: CropSettings;
  private readonly tool: ToolContact;
  private readonly random: Random;
  private strips = new Map<number, GrownHead[]>();
  private readonly counted = new WeakSet<GrownHead>();
  private readonly struck = new WeakSet<GrownHead>();

  constructor(
    private readonly parameters: Parameters,
    private readonly settings: RowSettings,
  ) {
    const { length, seed = 1 } = settings;
    const { min, max } = (this.reach = wholeReachOf(parameters));
    const { bed } = LEAFY_CROP;
    const corner = plus(bed.max, [max[0] - min[0] - SIDE, length - SIDE, 0]);
    this.length = length;
    this.isExact = parameters['fusion.frames'] === 1;
    this.camera = cameraOver(this.reach);
    this.crop = { ...LEAFY_CROP, ...settings.crop, bed: { min: bed.min, max: corner } };
    this.tool = new ToolContact(parameters.tool_body);
    this.random = seededRandom(-seed);
    this.travelTo(0);
  }

  /** The robot frame's origin among the plants. */
  get base(): Point {
    const { min, max } = this.reach;
    return [-min[0], this.travelled - min[1], TOP - max[2]];
  }

  /** Moves the base to `metres` along the row. It must not go back, as the plants behind it are discarded. */
  travelTo(metres: number): void {
    this.travelled = metres;
    const front = metres + this.reach.max[1] - this.reach.min[1];
    const strips = new Map<number, GrownHead[]>();
    const end = Math.min(stripsIn(this.crop.bed), (front + MARGIN) / STRIP);
    for (let strip = Math.max(0, Math.floor((metres - MARGIN) / STRIP)); strip < end; strip++)
      strips.set(strip, this.strips.get(strip) ?? growStrip(this.settings.seed ?? 1, strip, this.crop));
    this.strips = strips;
    const placed = this.settings.flowers?.map((at) => plus(at, this.base));
    this.heads = placed ? flowersAt(placed) : [...strips.values()].flat();
    for (const head of this.heads.filter((each) => each.isRipe && each.at[1] <= front && !this.counted.has(each))) {
      this.counted.add(head);
      this.score.ripe++;
      this.score.free += Number(this.tool.canTake(head, this.heads));
    }
  }

  /** What the camera has before it, with the tools at these places, or else at home. */
  view(time: number, tools: readonly Point[] = []): CameraView {
    const robot = { ...this.parameters, 'depth.remove_robot': true };
    const { boxes } = new SelfFilter(
      robot,
      tools.map((at) => [at]),
    );
    return new CameraView({ heads: this.heads, boxes, base: this.base }, this.cameraAt(time), this.random);
  }

  /** What a perfect detector would say: the flowers that are free to take, and every other head. */
  exactFrame(): Frame & { readonly points: readonly Point[] } {
    const { heads, base } = this;
    const free = new Set(heads.filter((head) => head.isRipe && this.tool.canTake(head, heads)));
    const places = (isFree: boolean): Point[] =>
      heads.filter((head) => free.has(head) === isFree).map(({ at }) => minus(at, base));
    return { points: places(true), unripe: places(false) };
  }

  look({ time, frames, images, tools }: Request<'look'>): Answer<'look'> {
    const seconds = Math.max(LOOK_TIME, Math.max(frames, images) / FRAMES_PER_SECOND);
    if (this.isExact) return { seconds, frames: [this.exactFrame()], clouds: [] };
    const view = this.view(time, tools);
    return {
      seconds,
      frames: Array.from({ length: frames }, (_, frame) => view.frame(frame)),
      clouds: Array.from({ length: images }, () => ({
        ...cloudOf(view.image(), view.camera),
        tools: tools.map((at) => [at]),
      })),
    };
  }

  /** The drive and the next look together take `base.stop_time`. */
  drive({ metres }: Request<'drive'>): Answer<'drive'> {
    this.travelTo(this.travelled + metres);
    return { seconds: Math.max(1, this.parameters['base.stop_time'] - LOOK_TIME), odometry: this.travelled };
  }

  pick({ time, at }: Request<'pick'>): Answer<'pick'> {
    const { random, score } = this;
    const flower = flowerAt(plus(at, this.base), this.heads);
    const success =
      flower !== undefined && random() >= (flower.toughness > 1 - FAILING.toughShare ? FAILING.tough : FAILING.easy);
    if (success) flower.isRipe = false;
    score.harvested += Number(success);
    score.wasted += Number(!flower);
    const noise = random() < TIP.outlierShare ? TIP.outlierNoise : TIP.noise;
    const isSeen = !this.isExact && random() < (this.settings.tipSeen ?? 0.5);
    const error = perAxis(() => noise * normal(random));
    return {
      seconds: this.parameters.pick_time,
      success,
      tip: isSeen ? plus(misplace(at, this.cameraAt(time)), error) : undefined,
    };
  }

  moved({ path }: Request<'moved'>): void {
    const { base, heads, struck, tool } = this;
    const amongPlants = path.map((corner) => plus(corner, base));
    for (const head of tool.struck(amongPlants, heads)) {
      this.score.struckHeads += Number(!struck.has(head));
      struck.add(head);
    }
  }

  private cameraAt(time: number): Camera {
    if (!this.settings.drift) return this.camera;
    const { scale, lean, seconds } = this.settings.drift;
    const grown = time < seconds ? time / seconds : 1;
    return { ...this.camera, error: { scale: grown * scale, lean: [grown * lean[0], grown * lean[1]] } };
  }
}

type Member = Exclude<keyof World, 'length'>;
type Request<Name extends Member> = globalThis.Parameters<World[Name]>[0];
type Answer<Name extends Member> = ReturnType<World[Name]>;
