import { between, clamp, minus, plus, scaled, type Box, type Point } from '../model/geometry.js';
import type { Random } from '../model/random.js';
import type { Frame } from '../model/sensing.js';
import { detect, expose, render, truePose, type Camera } from './camera.js';
import { shapesOf, type GrownHead } from './canopy.js';
import { mapping, RayCaster } from './raster.js';
import type { Rod } from './shapes.js';
import { match, smoothNoise } from './stereo.js';

/** What stands before the camera. */
export interface Scenery {
  readonly heads: readonly GrownHead[];
  /** Wires and stakes. */
  readonly trellis?: readonly Rod[];
  /** The robot's own parts, in its frame. */
  readonly boxes?: readonly Box[];
  /** The robot frame's origin among the plants. */
  readonly base?: Point;
}

/** A head as the detector sees it. */
export interface Sight {
  readonly head: GrownHead;
  /** The share of its tuft that shows, or of its ball if it has none. */
  readonly visible: number;
  /** In the robot frame, with the errors that every frame shares. */
  readonly at: Point;
  /** The detector's class for it. */
  readonly kind: 'ripe' | 'unripe' | 'unknown';
}

/** In metres: a surface less than this far in front of a tuft is its own florets, and does not hide it. */
const SAME_SURFACE = 0.006;
/** The detector never finds a head that shows less than the first share, and is at its best from the second. */
const [LEAST_VISIBLE, WELL_VISIBLE] = [0.2, 0.6];
/** A detector boxes only the visible part, so a detection shifts this share of the way to that part's centre. */
const PULL = 0.5;
const WITHERED_TAKEN_FOR_RIPE = 0.6;

/** One standing scene as a camera and its detector see it, for as many frames and images as are wanted. */
export class CameraView {
  readonly sights: readonly Sight[];
  private readonly scene: Float32Array;

  /** `budsKnown` is the share of the other heads that the detector reports, as a second class. */
  constructor(
    { heads, trellis = [], boxes = [], base = [0, 0, 0] }: Scenery,
    readonly camera: Camera,
    private readonly random: Random,
    private readonly budsKnown = 0,
  ) {
    const { translation, rotation } = truePose(camera);
    const placed = { ...camera, error: undefined, pose: { rotation, translation: plus(translation, base) } };
    const parts = boxes.map(({ min, max }) => ({ min: plus(min, base), max: plus(max, base) }));
    const exact = render([...heads.flatMap(shapesOf), ...trellis], parts, placed);
    const { stereo } = camera;
    const error = stereo ? smoothNoise(camera, stereo.grain, random) : new Float32Array(exact.length);
    this.scene = stereo ? match(exact, camera, stereo, error, random) : exact;

    const [raster, toRobot] = [new RayCaster(placed), mapping({ rotation, translation })];
    this.sights = heads.flatMap((head): Sight[] => {
      const { visible, shift, pixel } = this.partInSight(head, raster, exact);
      if (!(visible > 0)) return [];
      const seen = raster.toCamera(head.at);
      const longer = 1 + (stereo?.lastingNoise ?? 0) * error[pixel] * seen[2];
      const at = toRobot(scaled(plus(seen, shift, (PULL * seen[2]) / camera.focal), longer));
      return [{ head, visible, at, kind: this.classOf(head) }];
    });
  }

  /** One frame of the detector, in the camera's frame. */
  detections(frame: number): { points: Point[]; unripe: Point[] } {
    const found = (wanted: Sight['kind']): Point[] => {
      const noticed = this.sights.filter(
        ({ kind, visible }) =>
          kind === wanted && this.random() < clamp((visible - LEAST_VISIBLE) / (WELL_VISIBLE - LEAST_VISIBLE), 0, 1),
      );
      const heads = noticed.map(({ at }) => ({ at, isRipe: true }));
      return detect(heads, this.camera, frame, this.random);
    };
    return { points: found('ripe'), unripe: this.budsKnown > 0 ? found('unripe') : [] };
  }

  /** The same in the robot frame. */
  frame(frame: number): Frame {
    const [{ points, unripe }, toRobot] = [this.detections(frame), mapping(this.camera.pose)];
    return { points: points.map(toRobot), ...(this.budsKnown > 0 && { unripe: unripe.map(toRobot) }) };
  }

  image(): Float32Array {
    return expose(this.scene, this.camera, this.random);
  }

  private classOf({ isRipe, isWithered }: GrownHead): Sight['kind'] {
    const luck = this.random();
    if (isRipe || (isWithered && luck < WITHERED_TAKEN_FOR_RIPE)) return 'ripe';
    return luck < this.budsKnown ? 'unripe' : 'unknown';
  }

  /** A head's visible share, the offset in pixels from its centre to the visible part's, and one of its pixels. */
  private partInSight(
    { isRipe, isWithered, tuft, ball }: GrownHead,
    raster: RayCaster,
    exact: Float32Array,
  ): { visible: number; shift: Point; pixel: number } {
    const { width } = this.camera;
    let [all, shown, last] = [0, 0, 0];
    let [middle, middleShown]: Point[] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    raster.shape(isRipe || isWithered ? tuft[0] : ball, (pixel, depth) => {
      const place: Point = [pixel % width, Math.floor(pixel / width), 0];
      middle = between(middle, place, 1 / ++all);
      if (exact[pixel] > depth - SAME_SURFACE) middleShown = between(middleShown, place, 1 / ++shown);
      last = pixel;
    });
    return { visible: shown / all, shift: minus(middleShown, middle), pixel: last };
  }
}
