import { toMetres } from '../model/geometry.js';
import type { Plan } from '../model/plan.js';
import { seededRandom } from '../model/random.js';
import type { Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import { SelfFilter } from '../perception/depth/self-filter.js';
import type { Observation } from '../perception/perceive.js';
import { pathOf, timelineOf } from '../safety/timeline.js';
import { cloudOf, STEREO_CAMERA, type Camera } from './camera.js';
import { growCrop, LEAFY_CROP, stakesAmong, wiresOver, type CropSettings, type GrownHead } from './canopy.js';
import { flowerAt, ToolContact } from './contact.js';
import type { Rod } from './shapes.js';
import { CameraView } from './view.js';

export interface StationSettings {
  readonly crop?: Partial<CropSettings>;
  readonly camera?: Partial<Camera>;
  /** How many of each. */
  readonly wires?: number;
  readonly stakes?: number;
  readonly frames?: number;
  readonly images?: number;
  /** The share of the other heads that the detector reports, as a second class. */
  readonly budsKnown?: number;
  /** The robot whose gantry is in the picture, with its arms at home. */
  readonly robot?: Parameters;
}

/** One station of the made-up crop: what is there, and what the camera makes of it. */
export interface MadeUpStation {
  readonly heads: readonly GrownHead[];
  readonly trellis: readonly Rod[];
  readonly view: CameraView;
  readonly observation: Required<Observation>;
}

/** What a plan would really do. */
export interface StationScore {
  readonly ripe: number;
  /** Flowers that show half of their tuft, and on which the tool can come straight down and meet nothing hard. */
  readonly inSight: number;
  readonly takenInSight: number;
  readonly taken: number;
  /** Picks that get no flower. */
  readonly wasted: number;
  readonly struckHeads: number;
  /** Wires and stakes. */
  readonly touched: number;
}

export function makeStation(seed: number, settings: StationSettings = {}): MadeUpStation {
  const { wires = 0, stakes = 0, frames = 30, images = 3, budsKnown, robot } = settings;
  const [crop, camera] = [
    { ...LEAFY_CROP, ...settings.crop },
    { ...STEREO_CAMERA, ...settings.camera },
  ];
  const [heads, random] = [growCrop(seed, crop), seededRandom(-seed)];
  const trellis = [...wiresOver(heads, wires, crop.bed, random), ...stakesAmong(heads, stakes, crop.bed, random)];
  const view = new CameraView(
    { heads, trellis, boxes: robot && new SelfFilter(robot).boxes },
    camera,
    random,
    budsKnown,
  );
  const observation = {
    frames: Array.from({ length: frames }, (_, frame) => view.frame(frame)),
    clouds: Array.from({ length: images }, () => cloudOf(view.image(), camera)),
  };
  return { heads, trellis, view, observation };
}

/** Follows the plan's G-code through the true crop, with a tool of that `body`. */
export function scorePlan(
  { heads, trellis, view }: MadeUpStation,
  plan: Plan,
  parameters: Parameters,
  body: readonly number[] = parameters.tool_body,
): StationScore {
  const [{ arms }, tool] = [timelineOf(plan, robotOf(parameters)), new ToolContact(body)];
  const paths = arms.map((arm) => pathOf(arm).map(toMetres));
  const picks = arms
    .flatMap(({ steps }) => steps)
    .filter(({ pick }) => pick !== null)
    .map(({ actions, to }) => toMetres(actions.find(({ kind }) => kind !== 'move')?.to ?? to));
  const taken = new Set(picks.flatMap((tip) => flowerAt(tip, heads) ?? []));
  const inSight = view.sights.filter(
    ({ head, visible }) => head.isRipe && visible >= 0.5 && tool.canTake(head, heads, trellis),
  );
  return {
    ripe: heads.filter(({ isRipe }) => isRipe).length,
    inSight: inSight.length,
    takenInSight: inSight.filter(({ head }) => taken.has(head)).length,
    taken: taken.size,
    wasted: picks.length - taken.size,
    struckHeads: new Set(paths.flatMap((path) => tool.struck(path, heads))).size,
    touched: new Set(paths.flatMap((path) => tool.touched(path, trellis))).size,
  };
}
