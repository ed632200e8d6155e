import type { Point } from '../../model/geometry.js';
import type { ReportData } from '../data.js';
import type { Moment } from '../moment.js';
import { all, one } from './dom.js';
import type { Pixel } from './labels.js';
import { View } from './view.js';

/** The map, and the 3-D view wherever WebGL works. */
export class Stage {
  private view?: View;
  private moments?: readonly Moment[];
  private heads = all<SVGElement>('#map [data-order]');

  constructor(private data: ReportData) {}

  /** Adds the 3-D view. `tell` is called when the view becomes available, and with the reason when it does not. */
  addView(tell?: (lack?: string) => void, togglePlay?: () => void): void {
    const use = (lack?: string): void => {
      one('#view').classList.toggle('is-3d', !lack);
      one('#view-controls').hidden = Boolean(lack);
      tell?.(lack);
      if (this.moments) this.show(this.moments);
    };
    const canvas = document.createElement('canvas');
    const context = canvas.getContext('webgl2', { antialias: true, alpha: true });
    if (context) this.view = new View(this.data, canvas, context, togglePlay);
    canvas.addEventListener('webglcontextlost', () => use('WebGL has stopped'));
    canvas.addEventListener('webglcontextrestored', () => use());
    use(context ? undefined : 'This browser has no WebGL 2 for the 3-D view');
  }

  /** Takes another plan, whose map is in the page already. */
  load(data: ReportData): void {
    [this.data, this.heads, this.moments] = [data, all<SVGElement>('#map [data-order]'), undefined];
    this.view?.load(data);
  }

  show(moments: readonly Moment[]): void {
    this.moments = moments;
    this.view?.show(moments);
    all<SVGElement>('#map .tool').forEach((tool, arm) => {
      const [x, y] = moments[arm].position;
      tool.setAttribute('transform', `translate(${x} 0)`);
      one('circle', tool).setAttribute('cy', String(y));
    });
    for (const { classList, dataset } of this.heads)
      classList.toggle('picked', Number(dataset.order) <= moments[Number(dataset.arm)].picked);
  }

  /** Where a point lies in the window, in whichever of the two pictures holds `target`. */
  pixelOf(point: Point, target: Element): Pixel {
    if (this.view && target.closest('#space')) {
      const [{ left, top }, [x, y]] = [one('#space').getBoundingClientRect(), this.view.pixelOf(point)];
      return [left + x, top + y];
    }
    const { x, y } = new DOMPoint(point[0], point[1]).matrixTransform(one<SVGGElement>('#map g').getScreenCTM() ?? {});
    return [x, y];
  }
}
