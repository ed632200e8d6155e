import { PerspectiveCamera, Vector3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { between, clamp, distance, type Box } from '../../model/geometry.js';
import type { Viewpoint } from '../data.js';
import { boxEdges } from '../scene/outlines.js';

/** Radians round from the front, and up from the horizon. */
const ANGLES: Record<Viewpoint, readonly [turn: number, rise: number]> = {
  Corner: [0.35, 0.28],
  Front: [0, 0.04],
  Side: [Math.PI / 2, 0.04],
  Top: [0, 1.56],
};
const [KEY_TURN, KEY_ZOOM] = [0.1, 1.15];

/** A camera that circles the robot. */
export class Orbit {
  readonly camera = new PerspectiveCamera(24);
  private readonly controls: OrbitControls;
  /** Until the user moves the camera, a change of size frames the robot again. */
  private viewpoint?: Viewpoint = 'Corner';

  constructor(
    private readonly bounds: Box,
    element: HTMLElement,
    onChange: () => void,
  ) {
    const size = distance(bounds.min, bounds.max);
    this.camera.up.set(0, 0, 1);
    [this.camera.near, this.camera.far] = [size / 100, size * 100];
    this.controls = new OrbitControls(this.camera, element);
    [this.controls.minDistance, this.controls.maxDistance] = [size / 20, size * 30];
    this.controls.addEventListener('change', onChange);
    this.controls.addEventListener('start', () => (this.viewpoint = undefined));
    // Until the view has focus, the wheel and vertical swipes scroll the page instead of moving the camera.
    const capture = (isFocused: boolean): void => {
      this.controls.enableZoom = isFocused;
      element.style.touchAction = isFocused ? 'none' : 'pan-y';
    };
    element.addEventListener('focus', () => capture(true));
    element.addEventListener('blur', () => capture(false));
    capture(false);
  }

  resize(aspect: number): void {
    this.camera.aspect = aspect;
    this.camera.updateProjectionMatrix();
    if (this.viewpoint) this.lookFrom(this.viewpoint);
  }

  lookFrom(viewpoint: Viewpoint): void {
    const { camera, controls, bounds } = this;
    this.viewpoint = viewpoint;
    controls.target.set(...between(bounds.min, bounds.max, 0.5));
    this.place(...ANGLES[viewpoint], controls.maxDistance);
    const slope = Math.tan((camera.fov * Math.PI) / 360) * 0.96;
    const toCamera = camera.quaternion.clone().invert();
    const needed = boxEdges(bounds).map((corner) => {
      const { x, y, z } = new Vector3(...corner).sub(controls.target).applyQuaternion(toCamera);
      return z + Math.max(Math.abs(x) / camera.aspect, Math.abs(y)) / slope;
    });
    this.place(...ANGLES[viewpoint], Math.max(...needed));
  }

  /** Says whether the key is one of the camera's. */
  press(key: string): boolean {
    const turn = { ArrowLeft: -KEY_TURN, ArrowRight: KEY_TURN }[key] ?? 0;
    const rise = { ArrowDown: -KEY_TURN, ArrowUp: KEY_TURN }[key] ?? 0;
    const zoom = { '+': 1 / KEY_ZOOM, '=': 1 / KEY_ZOOM, '-': KEY_ZOOM }[key] ?? 1;
    if (turn === 0 && rise === 0 && zoom === 1) return false;
    const offset = this.camera.position.clone().sub(this.controls.target);
    const height = clamp(Math.asin(offset.z / offset.length()) + rise, -ANGLES.Top[1], ANGLES.Top[1]);
    this.viewpoint = undefined;
    this.place(Math.atan2(offset.x, -offset.y) + turn, height, offset.length() * zoom);
    return true;
  }

  private place(turn: number, rise: number, range: number): void {
    const direction = new Vector3(Math.sin(turn) * Math.cos(rise), -Math.cos(turn) * Math.cos(rise), Math.sin(rise));
    this.camera.position.copy(this.controls.target).addScaledVector(direction, range);
    this.controls.update();
  }
}
