import { WebGLRenderer } from 'three';
import { enclosingBox, inBox, withHeight, type Box, type Point } from '../../model/geometry.js';
import type { Layer, ReportData, Viewpoint } from '../data.js';
import type { Moment } from '../moment.js';
import { drawablePositions } from '../scene/flowers.js';
import { Orbit } from './camera.js';
import { all, hasModifier, one } from './dom.js';
import { Labels, type Pixel } from './labels.js';
import { SceneGraph } from './world.js';

/** What the camera frames: the arms and the flowers under them. Stems and legs may run out of the picture. */
function subjectOf({ gantry: { arms, bounds }, skipped, arms: routes }: ReportData): Box {
  const { min, max } = enclosingBox(arms.map(({ reach }) => reach));
  const heads = drawablePositions([...skipped, ...routes.flatMap(({ flowers }) => flowers)]);
  const lowest = Math.min(
    (3 * min[2] + max[2]) / 4,
    ...heads.filter((head) => inBox(bounds, head)).map(([, , z]) => z),
  );
  return { min: withHeight(min, lowest), max: [max[0], bounds.max[1], (max[2] + 3 * bounds.max[2]) / 4] };
}

/** The 3-D view and its controls. It draws only when something has changed. */
export class View {
  private readonly renderer: WebGLRenderer;
  private world: SceneGraph;
  private readonly orbit: Orbit;
  private labels: Labels;
  private readonly pen: CanvasRenderingContext2D;
  private moments?: readonly Moment[];
  private isDue = false;

  constructor(data: ReportData, canvas: HTMLCanvasElement, context: WebGL2RenderingContext, togglePlay?: () => void) {
    const overlay = document.createElement('canvas');
    overlay.setAttribute('aria-hidden', 'true');
    canvas.tabIndex = 0;
    canvas.setAttribute('role', 'application');
    canvas.setAttribute(
      'aria-label',
      `3-D view. Arrow keys turn it, plus and minus zoom${togglePlay ? ', and space plays' : ''}.`,
    );
    one('#space').append(canvas, overlay);

    this.renderer = new WebGLRenderer({ canvas, context });
    this.renderer.setClearAlpha(0);
    this.world = new SceneGraph(data);
    this.orbit = new Orbit(subjectOf(data), canvas, () => this.redraw());
    this.pen = overlay.getContext('2d') as CanvasRenderingContext2D;
    this.labels = new Labels(data, this.orbit.camera, this.pen);

    new ResizeObserver(() => this.resize(canvas)).observe(canvas);
    this.listenToToolbar();
    this.listenToPointer(canvas);
    canvas.addEventListener('keydown', (event) => {
      if (hasModifier(event)) return;
      if (event.key === ' ') togglePlay?.();
      if (event.key === ' ' || this.orbit.press(event.key)) event.preventDefault();
    });
  }

  /** Takes another plan, and leaves the camera where it is. */
  load(data: ReportData): void {
    this.world.dispose();
    this.world = new SceneGraph(data);
    this.labels = new Labels(data, this.orbit.camera, this.pen);
    this.moments = undefined;
    this.applyLayers();
  }

  pixelOf(point: Point): Pixel {
    return this.labels.pixelOf(point);
  }

  show(moments: readonly Moment[]): void {
    this.moments = moments;
    this.redraw();
  }

  private listenToToolbar(): void {
    for (const button of all('[data-viewpoint]'))
      button.addEventListener('click', () => this.orbit.lookFrom(button.dataset.viewpoint as Viewpoint));
    for (const box of all('[data-layer]')) box.addEventListener('change', () => this.applyLayers());
    // A browser may have kept the ticks across a reload.
    this.applyLayers();
  }

  private applyLayers(): void {
    for (const box of all<HTMLInputElement>('[data-layer]'))
      this.world.layers[box.dataset.layer as Layer].visible = box.checked;
    this.redraw();
  }

  private listenToPointer(canvas: HTMLCanvasElement): void {
    const point = ({ type, offsetX, offsetY, buttons }: MouseEvent): void => {
      this.labels.pointer = type === 'mouseleave' || buttons ? undefined : [offsetX, offsetY];
      this.drawLabels();
    };
    canvas.addEventListener('mousemove', point);
    canvas.addEventListener('mouseleave', point);
  }

  private resize({ clientWidth, clientHeight }: HTMLCanvasElement): void {
    if (clientWidth === 0 || clientHeight === 0) return;
    this.renderer.setDrawingBufferSize(clientWidth, clientHeight, Math.min(2, devicePixelRatio));
    this.orbit.resize(clientWidth / clientHeight);
    this.draw();
  }

  private redraw(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.draw();
    });
  }

  private draw(): void {
    if (!this.moments || this.pen.canvas.clientWidth === 0) return;
    this.world.show(this.moments);
    this.renderer.render(this.world.scene, this.orbit.camera);
    this.drawLabels();
  }

  private drawLabels(): void {
    const { Order, Robot } = this.world.layers;
    if (this.moments) this.labels.draw(this.moments, { order: Order.visible, names: Robot.visible });
  }
}
