import { Matrix, solve } from 'ml-matrix';
import { distance, dot, minus, scaled, type Point } from '../../model/geometry.js';
import { pointAt } from '../../model/sensing.js';
import { median, sampleOf } from '../../model/statistics.js';

/** In metres: the least step between two points in a row that counts as a jump in depth. */
const JUMP = 0.08;
const [LEAST_JUMPS, MOST_JUMPS] = [40, 400];
/** In radians: how closely a jump must point at the camera, and how much the jumps' directions must differ. */
const [AIM, LEAST_FAN] = [0.06, 0.1];
const ROUNDS = 12;

interface Jump {
  readonly from: Point;
  readonly way: Point;
}

function missOf({ from, way }: Jump, target: Point): number {
  const offset = minus(target, from);
  return Math.sqrt(Math.max(0, 1 - dot(offset, way) ** 2 / dot(offset, offset)));
}

/** The place nearest to the lines, by weighted least squares. */
function meetingOf(jumps: readonly Jump[], weightOf: (jump: Jump) => number): Point {
  const [normal, sum] = [Matrix.zeros(3, 3), Matrix.zeros(3, 1)];
  for (const jump of jumps) {
    const way = Matrix.columnVector([...jump.way]);
    const across = Matrix.eye(3).sub(way.mmul(way.transpose())).mul(weightOf(jump));
    normal.add(across);
    sum.add(across.mmul(Matrix.columnVector([...jump.from])));
  }
  return solve(normal, sum, true).to1DArray() as unknown as Point;
}

/**
 * Where the camera stood, if an unorganised cloud is a depth image in pixel order. At a depth edge, consecutive points
 * then jump along a camera ray, and those rays meet at the camera. A list of objects has no such jumps.
 */
export function viewpointOf(xyz: ArrayLike<number>): Point | undefined {
  const all: number[] = [];
  for (let at = 3; at < xyz.length; at += 3) {
    const squared = (xyz[at] - xyz[at - 3]) ** 2 + (xyz[at + 1] - xyz[at - 2]) ** 2 + (xyz[at + 2] - xyz[at - 1]) ** 2;
    if (squared > JUMP * JUMP && squared < Infinity) all.push(at / 3);
  }
  // Most pixels of a picture lie on the same surface as the one before.
  if (all.length < LEAST_JUMPS || all.length > xyz.length / 6) return undefined;
  const jumps = sampleOf(all, MOST_JUMPS).map((index) => {
    const [from, to] = [pointAt(xyz, index - 1), pointAt(xyz, index)];
    return { from, way: scaled(minus(to, from), 1 / distance(from, to)) };
  });
  // The jump from the end of one row to the start of the next is level, and would lead the first guess astray.
  let viewpoint = meetingOf(jumps, ({ way }) => way[2] ** 4);
  for (let round = 0; round < ROUNDS; round++)
    viewpoint = meetingOf(jumps, (jump) => 1 / (AIM ** 2 + missOf(jump, viewpoint) ** 2) ** 2);
  const aimed = jumps.filter((jump) => missOf(jump, viewpoint) < AIM && jump.from[2] < viewpoint[2]);
  const fan = median(
    aimed.map(({ way }, k) => Math.sqrt(1 - dot(way, aimed[(k + (aimed.length >> 1)) % aimed.length].way) ** 2) || 0),
  );
  const hasWays = fan > LEAST_FAN && median(aimed.map(({ from }) => distance(from, viewpoint))) > 2 * JUMP;
  return aimed.length >= Math.max(LEAST_JUMPS, jumps.length / 4) && hasWays ? viewpoint : undefined;
}
