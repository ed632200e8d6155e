import { dot, plus, scaled, type Point } from '../../model/geometry.js';
import { depthAt, nearestPixel, project, shows, unproject, type DepthBuffer, type Projection } from './depth-buffer.js';

// Lengths are in metres.

/** The shortest line, and the shortest upright one. No leaf, head or twig runs straight for so long. */
const [LEAST_LENGTH, LEAST_UPRIGHT_LENGTH] = [0.2, 0.08];
/** The sine of the least slope that counts as upright. */
const UPRIGHT = 0.97;
/** A line's direction is taken from two of its points that lie about this far apart. */
const [BASELINE, BASELINE_SLACK] = [0.06, 0.004];
const STEP = 0.005;
/** The longest gap in a line where it has no depth, is occluded, or is so thin that the background shows. */
const [LONGEST_HOLE, LONGEST_HIDDEN, LONGEST_MISSING] = [0.12, 0.04, 0.011];
/** A depth hole is wide if it spans this many steps of this length. It could then pass for a gap in a wire. */
const [WIDE_HOLE_STEPS, HOLE_STEP] = [4, 0.01];
/** A thin thing has open space this far to both sides, along this share of its length. */
const [ASIDE, LEAST_THIN_SHARE] = [0.014, 0.55];
/** A broad line is flat: this share of its measured pixels has the depth that the line predicts. */
const LEAST_FLAT_SHARE = 0.95;
/** `thinPixels` scans one row and one column in this many. */
const SCAN = 6;
const LEAST_TOLERANCE = 0.006;

/**
 * Finds what is long and straight, and so is no plant: wires, stakes, pipes and boards. Heads and leaves that happen to
 * stand in a row are neither thin nor flat.
 */
export class LineFinder {
  private readonly tolerance: number;

  /** `noise` is the standard deviation of a depth. */
  constructor(
    private readonly buffer: DepthBuffer,
    noise: number,
  ) {
    this.tolerance = Math.max(LEAST_TOLERANCE, 2 * noise);
  }

  /** Pixels with open space to both sides, along every few rows and columns. */
  thinPixels(): Projection[] {
    const { width, height, depths, focal } = this.buffer;
    const found: Projection[] = [];
    const scan = (column: number, row: number, stride: number): void => {
      const at = row * width + column;
      const depth = depths[at];
      if (!(depth > 0)) return;
      const aside = stride * nearestPixel((ASIDE * focal) / depth);
      const open = depth + 2 * this.tolerance;
      // A hole on one side may be the wire's own shadow.
      const before = depths[at - aside];
      const after = depths[at + aside];
      if ((before > open && !(after <= open)) || (after > open && !(before <= open)))
        found.push({ column, row, depth });
    };
    for (let row = 0; row < height; row += SCAN) for (let column = 0; column < width; column++) scan(column, row, 1);
    for (let row = 0; row < height; row++)
      for (let column = 0; column < width; column += SCAN) scan(column, row, width);
    return found;
  }

  /** Whether a wide hole, or the picture's edge, begins within `reach` of a pixel. */
  isByHole({ column, row, depth }: Projection, reach: number): boolean {
    const pixels = (HOLE_STEP * this.buffer.focal) / depth;
    for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 4) {
      const [across, down] = [pixels * Math.cos(angle), pixels * Math.sin(angle)];
      for (let k = 1, blind = 0; k - blind <= reach / HOLE_STEP; k++) {
        const found = depthAt(this.buffer, nearestPixel(column + k * across), nearestPixel(row + k * down));
        blind = Number.isNaN(found) ? blind + 1 : 0;
        if (blind === WIDE_HOLE_STEPS) return true;
      }
    }
    return false;
  }

  /** Extends a line at both ends through pixels with no depth, up to `LEAST_LENGTH`, as it may continue there. */
  throughHoles(line: readonly Point[]): Point[] {
    const step = plus(line[1], line[0], -1);
    const onward = (end: Point, way: number): Point[] => {
      const points: Point[] = [];
      for (let k = 1; k * STEP <= LEAST_LENGTH; k++) {
        const point = plus(end, step, way * k);
        const pixel = project(this.buffer, point);
        if (pixel && !Number.isNaN(this.beyond(pixel))) break;
        points.push(point);
      }
      return points;
    };
    return [...onward(line[0], -1), ...line, ...onward(line[line.length - 1], 1)];
  }

  /** Points all along a line through this pixel, also where it does not show. None if there is no line. */
  lineThrough(pixel: Projection): Point[] {
    const { buffer } = this;
    const start = unproject(buffer, pixel);
    for (const step of this.directionsFrom(pixel, start)) {
      const least = (Math.abs(step[2]) > UPRIGHT * STEP ? LEAST_UPRIGHT_LENGTH : LEAST_LENGTH) / STEP;
      // Skip a direction that shows under half the least length. The opposite one is tried too, and finds the line.
      const ahead = this.stepsSeen(pixel, step, 1);
      if (ahead < least / 2) continue;
      const behind = this.stepsSeen(pixel, step, -1);
      if (ahead + behind < least) continue;
      const line = Array.from({ length: ahead + behind + 1 }, (_, k) => plus(start, step, k - behind));
      const pixels = line.flatMap((point) => project(buffer, point) ?? []);
      if (this.isThin(pixels) || this.isFlat(pixels)) return line;
    }
    return [];
  }

  /** Candidate directions: a vector `STEP` long towards each pixel that lies `BASELINE` from `start`. */
  private directionsFrom(pixel: Projection, start: Point): Point[] {
    const { lens, width, height, depths, focal } = this.buffer;
    const [[xu, xv, x1], [yu, yv, y1], [zu, zv, z1]] = lens.toRay;
    const [fromX, fromY, fromZ] = plus(lens.viewpoint, start, -1);
    const reach = Math.ceil((1.2 * BASELINE * focal) / pixel.depth) | 0;
    const [lastColumn, lastRow] = [Math.min(width - 1, pixel.column + reach), Math.min(height - 1, pixel.row + reach)];
    const steps: Point[] = [];
    for (let row = Math.max(0, pixel.row - reach); row <= lastRow; row++)
      // Every other pixel, as on a chessboard: even the thinnest line has several at that distance.
      for (let column = pixel.column - reach + (row & 1); column <= lastColumn; column += 2) {
        const depth = column < 0 ? NaN : depths[row * width + column];
        if (!(Math.abs(depth - pixel.depth) < BASELINE + BASELINE_SLACK)) continue;
        const x = fromX + depth * (xu * column + xv * row + x1);
        const y = fromY + depth * (yu * column + yv * row + y1);
        const z = fromZ + depth * (zu * column + zv * row + z1);
        const length = Math.sqrt(x * x + y * y + z * z);
        if (Math.abs(length - BASELINE) <= BASELINE_SLACK) steps.push(scaled([x, y, z], STEP / length));
      }
    return steps;
  }

  /** Follows a line until a gap is too long, and gives the number of steps to its last visible point. */
  private stepsSeen(start: Projection, step: Point, way: number): number {
    const { buffer } = this;
    const { toPixel } = buffer.lens;
    const across = way * dot(toPixel[0], step);
    const down = way * dot(toPixel[1], step);
    const deeper = way * dot(toPixel[2], step);
    let steps = 0;
    for (let k = 1, doubt = 0; doubt <= 1 && k * STEP <= LEAST_LENGTH; k++) {
      const depth = start.depth + k * deeper;
      const column = nearestPixel((start.column * start.depth + k * across) / depth);
      const row = nearestPixel((start.row * start.depth + k * down) / depth);
      if (shows(buffer, column, row, depth, this.tolerance)) {
        steps = k;
        doubt = 0;
      } else {
        const found = depthAt(buffer, column, row);
        doubt += STEP / (found > depth ? LONGEST_MISSING : found < depth ? LONGEST_HIDDEN : LONGEST_HOLE);
      }
    }
    return steps;
  }

  /** The measured depth minus the point's own, at the point's pixel moved by `across` and `down`. */
  private beyond({ column, row, depth }: Projection, across = 0, down = 0): number {
    return depthAt(this.buffer, column + across, row + down) - depth;
  }

  private isThin(pixels: readonly Projection[]): boolean {
    const measured = pixels.filter((pixel) => !Number.isNaN(this.beyond(pixel)));
    const [first, last] = [pixels[0], pixels[pixels.length - 1]];
    const angle = Math.atan2(last.row - first.row, last.column - first.column);
    const aside = (ASIDE * this.buffer.focal) / first.depth;
    const [across, down] = [Math.round(-Math.sin(angle) * aside), Math.round(Math.cos(angle) * aside)];
    const isOpen = (pixel: Projection, side: number): boolean =>
      !(this.beyond(pixel, side * across, side * down) < 2 * this.tolerance);
    const thin = pixels.filter(
      (pixel) =>
        shows(this.buffer, pixel.column, pixel.row, pixel.depth, this.tolerance) &&
        isOpen(pixel, 1) &&
        isOpen(pixel, -1),
    );
    return thin.length >= LEAST_THIN_SHARE * Math.max(measured.length, (2 / 3) * pixels.length);
  }

  private isFlat(pixels: readonly Projection[]): boolean {
    const errors = pixels.map((pixel) => Math.abs(this.beyond(pixel))).filter((error) => error >= 0);
    const exact = errors.filter((error) => error < this.tolerance).length;
    return exact >= LEAST_FLAT_SHARE * errors.length && exact > (2 / 3) * pixels.length;
  }
}
