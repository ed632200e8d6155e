import type { Point } from '../../model/geometry.js';
import { channelsOf, type Colour } from '../../report/scene/palette.js';
import type { Header } from '../../harvest/scene/stamp.js';

export const MARKER_TYPE = { sphere: 2, strip: 4, lines: 5, cubes: 6, spheres: 7, text: 9 } as const;
export const MARKER_ACTION = { add: 0, deleteAll: 3 } as const;

export interface Vector {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export const UPRIGHT = { x: 0, y: 0, z: 0, w: 1 } as const;

export const vectorOf = ([x, y, z]: Point): Vector => ({ x, y, z });

/** A visualization_msgs/Marker. Its mesh and texture members differ between distributions, and keep their defaults. */
export interface Marker {
  readonly header: Header;
  readonly ns: string;
  readonly id: number;
  readonly type: number;
  readonly action: number;
  readonly pose: { readonly position: Vector; readonly orientation: typeof UPRIGHT };
  readonly scale: Vector;
  readonly color: { readonly r: number; readonly g: number; readonly b: number; readonly a: number };
  readonly lifetime: { readonly sec: number; readonly nanosec: number };
  readonly frame_locked: boolean;
  readonly points: readonly Vector[];
  readonly colors: readonly never[];
  readonly text: string;
}

export interface MarkerArray {
  readonly markers: readonly Marker[];
}

export interface Look {
  readonly colour: Colour;
  /** The width of a line, sphere or cube, or the height of text. */
  readonly size: number;
  readonly alpha?: number;
}

/** Collects markers that replace all earlier ones on their topic. RViz has a tick box for each `ns`. */
export class Drawing {
  readonly markers: Marker[] = [];

  constructor(
    private readonly header: Header,
    private readonly isFrameLocked = false,
  ) {
    this.add('', { colour: '#000000', size: 1 }, { action: MARKER_ACTION.deleteAll });
  }

  list(type: 'strip' | 'lines' | 'cubes' | 'spheres', ns: string, points: readonly Point[], look: Look): void {
    const isLine = type === 'strip' || type === 'lines';
    if (points.length < (isLine ? 2 : 1)) return;
    this.add(ns, look, { type: MARKER_TYPE[type], points: points.map(vectorOf) });
  }

  sphere(ns: string, centre: Point, look: Look): void {
    this.add(ns, look, { pose: { position: vectorOf(centre), orientation: UPRIGHT } });
  }

  text(ns: string, centre: Point, text: string, look: Look): void {
    const pose = { position: vectorOf(centre), orientation: UPRIGHT };
    // RViz takes scale.x as the width of a space.
    this.add(ns, look, { type: MARKER_TYPE.text, pose, text, scale: vectorOf([look.size / 3, look.size, look.size]) });
  }

  private add(ns: string, { colour, size, alpha = 1 }: Look, members: Partial<Marker>): void {
    const [r, g, b] = channelsOf(colour);
    this.markers.push({
      header: this.header,
      ns,
      id: this.markers.length,
      type: MARKER_TYPE.sphere,
      action: MARKER_ACTION.add,
      pose: { position: vectorOf([0, 0, 0]), orientation: UPRIGHT },
      scale: vectorOf([size, size, size]),
      color: { r, g, b, a: alpha },
      lifetime: { sec: 0, nanosec: 0 },
      frame_locked: this.isFrameLocked,
      points: [],
      colors: [],
      text: '',
      ...members,
    });
  }
}
