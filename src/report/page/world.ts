import {
  BackSide,
  Color,
  DirectionalLight,
  Group,
  HemisphereLight,
  InstancedMesh,
  MeshBasicMaterial,
  MeshPhongMaterial,
  Scene,
  SphereGeometry,
  type BufferGeometry,
  type Material,
  type Mesh,
} from 'three';
import { PART_MOTION, PARTS } from '../../model/gantry-parts.js';
import type { Point } from '../../model/geometry.js';
import { LAYERS, type Layer, type ReportData } from '../data.js';
import { momentOf, picksAhead, type Moment } from '../moment.js';
import { drawablePositions, isPickedElsewhere, linesToBlockers } from '../scene/flowers.js';
import type { Gantry } from '../scene/gantry.js';
import { crossAt, reachEdges, stemOf } from '../scene/outlines.js';
import { COLOURS } from '../scene/palette.js';
import { boldLines, copiesOf, hairlines, obstaclesOf, placed, setEnds, solidsOf } from './shapes.js';

type Follower = (moment: Moment) => void;

const BALL = new SphereGeometry(0.5, 14, 10);

const ballAt = (centre: Point | undefined, size: number): ReturnType<typeof placed> =>
  centre ? placed(centre, [size, size, size]) : placed([0, 0, 0], [0, 0, 0]);

function groundLines({ bounds: { min, max }, floor }: Gantry): Point[] {
  const cell = 10 ** Math.round(Math.log10(Math.max(max[0] - min[0], max[1] - min[1]) / 15));
  const marks = (axis: number): number[] => {
    const [first, last] = [Math.floor(min[axis] / cell) - 1, Math.ceil(max[axis] / cell) + 1];
    return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * cell);
  };
  const [xs, ys] = [marks(0), marks(1)];
  return [
    ...xs.flatMap((x) => [ys[0], ys[ys.length - 1]].map((y): Point => [x, y, floor])),
    ...ys.flatMap((y) => [xs[0], xs[xs.length - 1]].map((x): Point => [x, y, floor])),
  ];
}

/** Everything in the 3-D view, in metres with z up. */
export class SceneGraph {
  readonly scene = new Scene();
  readonly layers = Object.fromEntries(LAYERS.map((name) => [name, new Group()])) as Record<Layer, Group>;
  private readonly followers: Follower[][];

  constructor(private readonly data: ReportData) {
    const { gantry, headSize } = data;
    const [sky, sun] = [new HemisphereLight('#ffffff', '#59637a', 2), new DirectionalLight('#ffffff', 1.4)];
    sky.position.set(0, 0, 1);
    sun.position.set(-1, -2, 2);
    this.scene.add(sky, sun, hairlines(groundLines(gantry), COLOURS.frame, 0.22), ...Object.values(this.layers));
    this.layers.Robot.add(solidsOf(gantry.frame));
    this.layers.Obstacles.add(obstaclesOf(data.obstacles, gantry.gauge));
    this.followers = data.arms.map((_, arm) => [this.addArm(arm), this.addPath(arm), this.addFlowers(arm)]);

    const left = drawablePositions(data.skipped.filter((flower) => !isPickedElsewhere(flower)));
    const crosses = left.flatMap((head) => crossAt(head, headSize * 0.45));
    if (left.length > 0) this.scene.add(boldLines(crosses, COLOURS.skipped, 2));
    const ends = linesToBlockers(data.skipped);
    const blockers = ends.filter((_, k) => k % 2).map((top) => ballAt(top, headSize * 0.6));
    this.scene.add(
      hairlines(ends, COLOURS.skipped, 1),
      copiesOf(BALL, new MeshPhongMaterial({ color: COLOURS.skipped }), blockers),
    );
    const others = drawablePositions(data.skipped.filter(isPickedElsewhere)).map((head) =>
      ballAt(head, headSize * 0.6),
    );
    this.scene.add(copiesOf(BALL, new MeshPhongMaterial({ color: COLOURS.picked }), others));
  }

  show(moments: readonly Moment[]): void {
    this.followers.forEach((followers, arm) => followers.forEach((follow) => follow(moments[arm])));
  }

  /** Frees the GPU's buffers, which garbage collection does not. */
  dispose(): void {
    this.scene.traverse((object) => {
      const { geometry, material } = object as Partial<Mesh<BufferGeometry, Material>>;
      geometry?.dispose();
      material?.dispose();
      if (object instanceof InstancedMesh) object.dispose();
    });
  }

  private addArm(arm: number): Follower {
    const { parts, reach, colour } = this.data.gantry.arms[arm];
    const groups = PARTS.map((part) => solidsOf(parts[part]));
    this.layers.Reach.add(hairlines(reachEdges(reach, arm, this.data.gantry.gauge), colour, 0.45));
    // The tool stays when the rest of the robot is hidden.
    PARTS.forEach((part, index) => (part === 'tool' ? this.scene : this.layers.Robot).add(groups[index]));
    return ({ position }) =>
      PARTS.forEach((part, index) =>
        groups[index].position.fromArray(position.map((v, axis) => v * PART_MOTION[part][axis])),
      );
  }

  /** The whole path is faint, and the way to the next picks bold. */
  private addPath(arm: number): Follower {
    const { gantry, headSize, arms } = this.data;
    const { colour } = gantry.arms[arm];
    const ends = arms[arm].path.flatMap((to, index, path) => (index > 0 ? [path[index - 1], to] : []));
    if (ends.length === 0) return () => {};
    const bold = boldLines(ends.slice(0, 2), colour, 1.6);
    this.layers.Paths.add(hairlines(ends, colour, 0.15 * (headSize / gantry.gauge) ** 2), bold);
    let [first, last, shown] = [0, 0, -1];
    return ({ passed, picked }) => {
      if (picked !== shown || passed < first) {
        const horizon = arms[arm].flowers.at(picked + picksAhead(this.data) - 1)?.pickedAt ?? Infinity;
        [first, last, shown] = [passed, momentOf(arms[arm], horizon).passed, picked];
        // Reversed, so that lowering `instanceCount` drops the segments that the tool has passed.
        if (last > first) setEnds(bold, ends.slice(2 * first, 2 * last).reverse());
      }
      bold.geometry.instanceCount = Math.max(0, last - passed);
    };
  }

  private addFlowers(arm: number): Follower {
    const { gantry, headSize } = this.data;
    const { flowers } = this.data.arms[arm];
    const heads = flowers.map((flower) => drawablePositions([flower]).at(0));
    const places = heads.map((head) => ballAt(head, headSize));
    const balls = copiesOf(BALL, new MeshPhongMaterial(), places);
    const ring = new MeshBasicMaterial({ color: COLOURS.crowded, side: BackSide });
    const halos = copiesOf(BALL, ring, places);
    const stems = drawablePositions(flowers).flatMap((head) => stemOf(head, gantry.floor));
    this.scene.add(balls, halos, hairlines(stems, COLOURS.stem, 0.25 * (headSize / gantry.gauge) ** 2));
    const [waiting, done] = [new Color(gantry.arms[arm].colour), new Color(COLOURS.picked)];
    let shown: number | undefined;
    return ({ picked }) => {
      if (picked === shown) return;
      shown = picked;
      heads.forEach((head, place) => {
        const isWaiting = place >= picked;
        balls.setColorAt(place, isWaiting ? waiting : done);
        balls.setMatrixAt(place, ballAt(head, isWaiting ? headSize : headSize * 0.7));
        halos.setMatrixAt(place, ballAt(isWaiting && flowers[place].crowded ? head : undefined, headSize * 1.35));
      });
      for (const changed of [balls.instanceColor, balls.instanceMatrix, halos.instanceMatrix])
        if (changed) changed.needsUpdate = true;
    };
  }
}
