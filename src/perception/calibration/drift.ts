import { inverse, Matrix } from 'ml-matrix';
import {
  between,
  distance,
  minus,
  MM_PER_METRE,
  ORIGIN,
  perAxis,
  withHeight,
  type Box,
  type Point,
} from '../../model/geometry.js';
import type { Cloud } from '../../model/sensing.js';
import { median } from '../../model/statistics.js';
import type { Observation } from '../perceive.js';

/** Takes a point as the camera saw it to where it is: three rows of four numbers. Straight rays stay straight. */
export type Correction = readonly number[];

/** How far a camera has gone out of true since it was calibrated. */
export interface Drift {
  readonly correction: Correction;
  /** The most that the correction moves a point of the reach, in metres. */
  readonly shift: number;
  /** The share by which depths have grown. */
  readonly scale: number;
  /** By how much the camera has turned, in radians. */
  readonly lean: number;
  /** How many sightings the filter accepted. */
  readonly sightings: number;
}

/** Where an arm's tip stood, and where the camera saw it, uncorrected. In metres in the robot frame, and seconds. */
export interface TipSighting {
  readonly time: number;
  readonly arm: string;
  readonly tool: Point;
  readonly seen: Point;
}

export const NO_DRIFT: Drift = {
  correction: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0],
  shift: 0,
  scale: 0,
  lean: 0,
  sightings: 0,
};

const AXES = [0, 1, 2];
const along = (axis: number, length: number): Point => perAxis((k) => (k === axis ? length : 0));

/**
 * The modes of drift. `moves` is a mode's effect on a point, given relative to the lens and to the middle of the reach.
 * `size` is its prior deviation. The tips lie in a thin slab, so the priors decide the correction outside it.
 */
const MODES: readonly { size: number; moves: (fromLens: Point, fromMiddle: Point) => Point }[] = [
  ...AXES.map((axis) => ({ size: 0.006, moves: () => along(axis, 1) })),
  { size: 0.008, moves: (ray) => ray },
  { size: 0.005, moves: ([, y, z]) => [0, -z, y] },
  { size: 0.005, moves: ([x, , z]) => [z, 0, -x] },
  { size: 0.003, moves: ([x, y]) => [-y, x, 0] },
  ...AXES.flatMap((axis) => AXES.map((by) => ({ size: 0.002, moves: (_: Point, p: Point) => along(axis, p[by]) }))),
];
const [SCALE, TURNS] = [3, 4];
const PRIOR = Matrix.diag(MODES.map(({ size }) => size * size));
/** In metres over the reach. A guess is enough: the translation modes make up for a camera mounted elsewhere. */
const LENS_HEIGHT = 1;
/** In this many seconds a camera wanders by the likely size of each mode. */
const WANDER_TIME = 3600;
/** A sighting is an outlier if its squared error is this many variances: chance does that once in a thousand. */
const OUTLIER = 16;
/** In metres: a sighting's assumed noise until it has been measured, and the floor of the measured noise. */
const [FIRST_NOISE, LEAST_NOISE] = [0.004, 0.001];
const NOISE_SAMPLES = 60;
const LEAST_SIGHTINGS = 4;
/** If `AGREEING` of the last `RUN` sightings are outliers with a similar error, that error is real. */
const [AGREEING, RUN] = [6, 8];

/** The log likelihood ratio that proves drift. With no drift, it is reached at most once in e^PROOF sightings. */
const PROOF = 9;

interface Miss {
  readonly arm: string;
  readonly error: Point;
  readonly isOutlier: boolean;
}

const millimetres = (metres: number): string => `${Math.round(metres * MM_PER_METRE)} mm`;

/** The error that the last sightings share, if they are outliers and yet agree. */
function sharedError(misses: readonly Miss[]): Point | undefined {
  const outliers = misses.slice(-RUN).flatMap(({ error, isOutlier }) => (isOutlier ? [error] : []));
  const middle = perAxis((axis) => median(outliers.map((error) => error[axis])));
  const agreeing = outliers.filter((error) => distance(error, middle) < distance(middle, ORIGIN) / 2);
  return agreeing.length >= AGREEING ? middle : undefined;
}

/** Follows a camera's drift from its sightings of the tools' tips, with a Kalman filter that leaves out outliers. */
export class DriftTracker {
  /** The last estimate that was within the limit. */
  drift = NO_DRIFT;
  /** Why the harvest should stop, if it should. */
  problem: string | undefined;
  /** Whether the sightings prove that the camera has drifted. Until they do, `drift` is only their noise. */
  isProven = false;
  /** How much better the estimate has foretold the sightings than no drift would have: Page's CUSUM. */
  private evidence = 0;
  private state = Matrix.zeros(MODES.length, 1);
  private covariance = PRIOR.clone();
  private misses: Miss[] = [];
  private sightings = 0;
  private time: number | undefined;

  /** `limit` is the most that a correction may move a point of the reach, in metres. */
  constructor(
    private readonly reach: Box,
    private readonly limit: number,
  ) {}

  add({ time, arm, tool, seen }: TipSighting): void {
    if (![time, ...tool, ...seen].every(Number.isFinite)) return;
    this.covariance.add(Matrix.mul(PRIOR, Math.min(1, Math.abs(time - (this.time ?? time)) / WANDER_TIME)));
    this.time = time;

    const effects = this.effectsAt(tool);
    const error = Matrix.columnVector([...minus(seen, tool)]).sub(effects.mmul(this.state));
    const shared = this.covariance.mmul(effects.transpose());
    const weight = inverse(effects.mmul(shared).add(this.noise()));
    const isOutlier = error.transpose().mmul(weight).mmul(error).get(0, 0) > OUTLIER;
    this.misses = [...this.misses.slice(1 - NOISE_SAMPLES), { arm, error: perAxis((k) => error.get(k, 0)), isOutlier }];
    if (isOutlier) this.followKnock();
    else {
      this.weigh(Matrix.columnVector([...minus(seen, tool)]), error);
      const gain = shared.mmul(weight);
      this.state.add(gain.mmul(error));
      const narrowed = this.covariance.sub(gain.mmul(shared.transpose()));
      this.covariance = narrowed.add(narrowed.transpose()).div(2);
      this.sightings++;
    }
    this.judge();
  }

  /** How each mode moves a point: a row for each axis. */
  private effectsAt(point: Point): Matrix {
    const middle = between(this.reach.min, this.reach.max, 0.5);
    const lens = withHeight(middle, this.reach.max[2] + LENS_HEIGHT);
    return new Matrix(MODES.map(({ moves }) => [...moves(minus(point, lens), minus(point, middle))])).transpose();
  }

  private noise(): Matrix {
    const deviation = (axis: number): number =>
      this.misses.length < 2 * RUN
        ? FIRST_NOISE
        : 1.4826 * median(this.misses.map(({ error }) => Math.abs(error[axis])));
    return Matrix.diag(AXES.map((axis) => Math.max(LEAST_NOISE, deviation(axis)) ** 2));
  }

  private weigh(uncorrected: Matrix, corrected: Matrix): void {
    const weight = inverse(this.noise());
    const misfit = (error: Matrix): number => error.transpose().mmul(weight).mmul(error).get(0, 0) / 2;
    this.evidence = Math.max(0, this.evidence + misfit(uncorrected) - misfit(corrected));
    this.isProven ||= this.evidence > PROOF;
  }

  /** A knock to the camera makes every sighting an outlier. The filter then jumps by their common error. */
  private followKnock(): void {
    const jump = sharedError(this.misses);
    if (!jump) return;
    for (const axis of AXES) this.state.set(axis, 0, this.state.get(axis, 0) + jump[axis]);
    this.covariance.add(Matrix.mul(PRIOR, 4));
    this.misses = this.misses.filter(({ isOutlier }) => !isOutlier);
    this.sightings += AGREEING;
    this.isProven = true;
  }

  private judge(): void {
    if (this.sightings < LEAST_SIGHTINGS) return;
    const drift = this.estimate();
    if (drift.shift <= this.limit) this.drift = drift;
    this.problem =
      drift.shift > this.limit
        ? `${describeDrift(drift)}, which is past the limit of ${millimetres(this.limit)}; check its mount, and calibrate it again`
        : this.strayArm();
  }

  /** One arm whose tips alone are out of place has lost steps, or has a bent tool. */
  private strayArm(): string | undefined {
    for (const arm of new Set(this.misses.map((miss) => miss.arm))) {
      const own = this.misses.filter((miss) => miss.arm === arm);
      const others = this.misses.filter((miss) => miss.arm !== arm).slice(-RUN);
      const error = others.filter(({ isOutlier }) => isOutlier).length <= RUN - AGREEING && sharedError(own);
      if (error)
        return `the camera sees the tip of ${arm} ${millimetres(distance(error, ORIGIN))} from where the other arms' tips say it should be; home the arms, and check for a bent tool`;
    }
    return undefined;
  }

  private estimate(): Drift {
    const errorAt = (point: Point): number[] => this.effectsAt(point).mmul(this.state).to1DArray();
    const [offset, ends] = [errorAt(ORIGIN), AXES.map((axis) => errorAt(along(axis, 1)))];
    const rows = AXES.map((k) => [...AXES.map((axis) => ends[axis][k] - offset[k] + Number(axis === k)), offset[k]]);
    const correction = inverse(new Matrix([...rows, [0, 0, 0, 1]]))
      .to1DArray()
      .slice(0, 12);
    const corners = Array.from({ length: 8 }, (_, bits) =>
      perAxis((axis) => ((bits >> axis) & 1 ? this.reach.max : this.reach.min)[axis]),
    );
    const sizes = this.state.to1DArray();
    return {
      correction,
      shift: Math.max(...corners.map((corner) => distance(corner, correctPoint(correction, corner)))),
      scale: sizes[SCALE],
      lean: Math.hypot(...sizes.slice(TURNS, TURNS + 3)),
      sightings: this.sightings,
    };
  }
}

export const describeDrift = ({ shift, scale, lean }: Drift): string =>
  `the camera has drifted by up to ${millimetres(shift)} (depths by ${(100 * scale).toFixed(1)}%, a turn of ${((lean * 180) / Math.PI).toFixed(1)}°)`;

export const correctPoint = (m: Correction, [x, y, z]: Point): Point =>
  perAxis((k) => m[4 * k] * x + m[4 * k + 1] * y + m[4 * k + 2] * z + m[4 * k + 3]);

/** Leaves `tools`, which the arms report, and 0, 0, 0, which some cameras give for a pixel with no depth. */
export function correctCloud(m: Correction, cloud: Cloud): Cloud {
  const xyz = cloud.xyz.slice();
  for (let at = 0; at < xyz.length; at += 3) {
    const x = xyz[at];
    const y = xyz[at + 1];
    const z = xyz[at + 2];
    if (x === 0 && y === 0 && z === 0) continue;
    xyz[at] = m[0] * x + m[1] * y + m[2] * z + m[3];
    xyz[at + 1] = m[4] * x + m[5] * y + m[6] * z + m[7];
    xyz[at + 2] = m[8] * x + m[9] * y + m[10] * z + m[11];
  }
  return { ...cloud, xyz, ...(cloud.viewpoint && { viewpoint: correctPoint(m, cloud.viewpoint) }) };
}

export function correctObservation(correction: Correction, { frames, clouds }: Observation): Observation {
  const correct = (point: Point): Point => correctPoint(correction, point);
  return {
    frames: frames.map((frame) => ({
      ...frame,
      points: frame.points.map((point) => point && correct(point)),
      ...(frame.unripe && { unripe: frame.unripe.map(correct) }),
    })),
    clouds: clouds?.map((cloud) => correctCloud(correction, cloud)),
  };
}
