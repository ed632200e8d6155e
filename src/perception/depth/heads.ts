import { distance, plus, type Point } from '../../model/geometry.js';
import { depthAt, unproject, type DepthBuffer, type Projection } from './depth-buffer.js';

/** Hidden and unmeasured pixels probably resemble the visible ones, so this share of their weight is ignored. */
const UNKNOWN_DISCOUNT = 0.6;
/** Favours pixels just behind the centre over those just in front, as a head is domed and a leaf is flat. */
const CROWN = 0.3;
/** A neighbour must fill this much more of its window to take a pixel's place as the middle. */
const TIE = 0.01;
/** Fewer pixels than this, with nothing round them, are a fault of the camera. */
const LEAST_PIXELS = 3;

export interface HeadShape {
  readonly radius: number;
  /** Anything narrower is not a head, unless nothing surrounds it. */
  readonly leastWidth: number;
  /** The standard deviation of a depth. */
  readonly noise: number;
}

/**
 * Finds heads that no detector reported. A pixel's fill is the share of the window round it that lies at its depth. The
 * fill peaks at the middle of a head with its bracts, and is lower on the edge of a leaf, a bract or a twig.
 */
export class HeadFinder {
  private readonly fills: Float32Array;
  private readonly window: number;
  private readonly band: number;
  private readonly leastFill: number;

  constructor(
    private readonly buffer: DepthBuffer,
    private readonly shape: HeadShape,
  ) {
    this.fills = new Float32Array(buffer.depths.length);
    this.window = 2 * shape.radius;
    this.band = Math.max(shape.radius, 2.5 * shape.noise);
    // What a flat disc of that width would fill.
    this.leastFill = 1 - Math.max(0, 1 - (shape.leastWidth / 2 / this.window) ** 2) ** 2;
  }

  /** The top of the head that has its middle at this pixel, if one does. */
  headAt(pixel: Projection): Point | undefined {
    const { buffer, shape, band } = this;
    const { column, row } = pixel;
    const depth = depthAt(buffer, column, row);
    if (!(Math.abs(depth - pixel.depth) < band)) return undefined;
    const fill = this.fillAt(column, row);
    if (fill < this.leastFill) return undefined;
    const reach = Math.max(1, Math.round((shape.radius * buffer.focal) / depth));
    for (let down = -reach; down <= reach; down++)
      for (let across = -reach; across <= reach; across++) {
        if (across * across + down * down > reach * reach + 1) continue;
        const isLevel = Math.abs(depthAt(buffer, column + across, row + down) - depth) < band;
        if (isLevel && this.fillAt(column + across, row + down) > fill + TIE) return undefined;
      }
    // The camera sees the near side of the ball.
    const [surface, { viewpoint }] = [unproject(buffer, pixel), buffer.lens];
    const centre = plus(surface, plus(surface, viewpoint, -1), shape.radius / distance(surface, viewpoint));
    return plus(centre, [0, 0, shape.radius]);
  }

  private fillAt(column: number, row: number): number {
    return (this.fills[row * this.buffer.width + column] ||= this.measureFill(column, row));
  }

  /** The share of the window round a pixel that lies at its depth, weighted towards the middle. */
  private measureFill(column: number, row: number): number {
    const { width, height, depths, focal } = this.buffer;
    const depth = depths[row * width + column];
    const pixels = Math.max(1.5, (this.window * focal) / depth);
    const [perSquare, perBand, reach] = [1 / (pixels * pixels), 1 / this.band, Math.floor(pixels)];
    let [whole, level, unknown, inner, rim] = [0, 0, 0, 0, 0];
    for (let down = -reach; down <= reach; down++) {
      const half = Math.floor(Math.sqrt(pixels * pixels - down * down));
      const isInRows = row + down >= 0 && row + down < height;
      for (let across = -half, at = (row + down) * width + column - half; across <= half; across++, at++) {
        const weight = 1 - (across * across + down * down) * perSquare;
        const isShown = isInRows && column + across >= 0 && column + across < width;
        const behind = isShown ? (depths[at] - depth) * perBand : NaN;
        whole += weight;
        if (behind > 2) continue;
        if (weight < 0.5 && behind <= 2) rim++;
        if (behind > 1) continue;
        if (behind > -1) {
          level += weight * (1 - behind * behind + CROWN * behind);
          inner++;
        } else unknown += weight;
      }
    }
    // Foliage is attached to something, so an isolated patch may be a bare bud or the top of a stake.
    const standsAlone = rim === 0 && inner >= LEAST_PIXELS;
    return level / (whole - UNKNOWN_DISCOUNT * unknown) + (standsAlone ? 1 : 0);
  }
}
