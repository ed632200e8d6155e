import { Vector3, type Camera } from 'three';
import { withHeight, type Point } from '../../model/geometry.js';
import type { ReportData } from '../data.js';
import { picksAhead, type Moment } from '../moment.js';
import { drawablePositions } from '../scene/flowers.js';
import { COLOURS } from '../scene/palette.js';
import { seconds } from '../wording.js';

// In pixels.
const [LINE_HEIGHT, POINTER_REACH] = [13, 12];

export type Pixel = readonly [x: number, y: number];

/** Writes on a flat canvas over the 3-D view: arm names, picking order, axes, and the flower under the pointer. */
export class Labels {
  pointer?: Pixel;
  private readonly captions: { readonly head: Point; readonly text: string }[];
  private taken: { x: number; y: number; width: number }[] = [];

  constructor(
    private readonly data: ReportData,
    private readonly camera: Camera,
    private readonly pen: CanvasRenderingContext2D,
  ) {
    const planned = data.arms.flatMap(({ flowers }, arm) =>
      flowers.map((flower) => ({
        ...flower,
        note: `pick ${flower.order} of ${data.gantry.arms[arm].name}, at ${seconds(flower.pickedAt)}${flower.crowded ? ', crowded' : ''}`,
      })),
    );
    const skipped = data.skipped.map((flower) => ({
      ...flower,
      note: `skipped as ${flower.reason}${flower.blocker ? ` (${flower.blocker.what})` : ''}`,
    }));
    this.captions = [...planned, ...skipped].flatMap((flower) =>
      drawablePositions([flower]).map((head) => ({ head, text: `Point ${flower.index}: ${flower.note}` })),
    );
  }

  draw(moments: readonly Moment[], shows: { readonly order: boolean; readonly names: boolean }): void {
    const { canvas } = this.pen;
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.taken = [];
    if (shows.names) this.drawNames(moments);
    if (shows.order) this.drawOrder(moments);
    this.drawAxes();
    if (this.pointer) this.drawCaption(this.pointer);
  }

  private drawNames(moments: readonly Moment[]): void {
    this.data.gantry.arms.forEach(({ name, colour, top }, arm) => {
      const [x, y] = this.pixelOf(withHeight(moments[arm].position, top));
      this.write(name, [x, Math.max(LINE_HEIGHT, y - LINE_HEIGHT)], colour, 13);
    });
  }

  /** Labels the arms' picks in rotation, so that where labels overlap, each arm's earliest picks win. */
  private drawOrder(moments: readonly Moment[]): void {
    const { arms, headSize } = this.data;
    for (let ahead = 0; ahead < picksAhead(this.data); ahead++)
      arms.forEach(({ flowers }, arm) => {
        const flower = flowers.at(moments[arm].picked + ahead);
        const head = flower && drawablePositions([flower]).at(0);
        if (!head) return;
        const [x, y] = this.pixelOf(withHeight(head, head[2] + headSize / 2));
        this.write(String(flower.order), [x, y - LINE_HEIGHT / 2], COLOURS.label, 11);
      });
  }

  private drawAxes(): void {
    const { pen } = this;
    const [x, y] = [40, pen.canvas.clientHeight - 36];
    ['x', 'y', 'z'].forEach((name, axis) => {
      const along = new Vector3().setComponent(axis, 1).transformDirection(this.camera.matrixWorldInverse);
      if (Math.abs(along.z) > 0.98) return;
      [pen.strokeStyle, pen.lineWidth] = [COLOURS.frame, 1.5];
      pen.stroke(new Path2D(`M${x} ${y}l${along.x * 20} ${-along.y * 20}`));
      this.write(name, [x + along.x * 29, y - along.y * 29], COLOURS.steel, 11);
    });
  }

  private drawCaption([x, y]: Pixel): void {
    let [nearest, least] = ['', POINTER_REACH];
    for (const { head, text } of this.captions) {
      const pixel = this.pixelOf(head);
      const away = Math.hypot(pixel[0] - x, pixel[1] - y);
      if (away < least) [nearest, least] = [text, away];
    }
    if (!nearest) return;
    const { pen } = this;
    pen.font = '600 13px system-ui, sans-serif';
    const half = pen.measureText(nearest).width / 2 + 8;
    const centre: Pixel = [Math.max(half, Math.min(x, pen.canvas.clientWidth - half)), Math.max(12, y - 26)];
    pen.fillStyle = COLOURS.label;
    pen.fillRect(centre[0] - half, centre[1] - 12, 2 * half, 24);
    pen.fillStyle = '#11151c';
    pen.fillText(nearest, ...centre);
  }

  /** NaN for a point behind the camera, which a canvas then ignores. */
  pixelOf(point: Point): Pixel {
    const { x, y, z } = new Vector3(...point).project(this.camera);
    const { clientWidth, clientHeight } = this.pen.canvas;
    return Math.abs(z) > 1 ? [NaN, NaN] : [((x + 1) / 2) * clientWidth, ((1 - y) / 2) * clientHeight];
  }

  /** Text that would cover earlier text is left out. */
  private write(text: string, [x, y]: Pixel, colour: string, size: number): void {
    const { pen } = this;
    pen.font = `600 ${size}px system-ui, sans-serif`;
    const width = pen.measureText(text).width + 4;
    if (
      this.taken.some(
        (other) => Math.abs(other.x - x) < (other.width + width) / 2 && Math.abs(other.y - y) < LINE_HEIGHT,
      )
    )
      return;
    this.taken.push({ x, y, width });
    Object.assign(pen, { textAlign: 'center', textBaseline: 'middle', lineJoin: 'round', lineWidth: 3 });
    [pen.strokeStyle, pen.fillStyle] = ['#11151c', colour];
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}
