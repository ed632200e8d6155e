import { perAxis, type Box, type Point } from '../../model/geometry.js';
import { toControllerFrame, type Arm, type Dynamics } from '../../model/robot.js';

/** The most that plans ask of each axis, which is what its controller must allow. */
export const axisLimits = (dynamics: Dynamics): { axisSpeed: Point; axisAcceleration: Point } => ({
  axisSpeed: perAxis((axis) => Math.min(dynamics.speed, dynamics.axisSpeed?.[axis] ?? Infinity)),
  axisAcceleration: perAxis((axis) => Math.min(dynamics.acceleration, dynamics.axisAcceleration?.[axis] ?? Infinity)),
});

/** An arm's reach in the coordinates that G-code uses. */
export function controllerReach(arm: Arm): Box {
  const [a, b] = [toControllerFrame(arm, arm.min), toControllerFrame(arm, arm.max)];
  return { min: perAxis((axis) => Math.min(a[axis], b[axis])), max: perAxis((axis) => Math.max(a[axis], b[axis])) };
}

/** Whether every step of a motor with `planned` steps/mm is also a step of one with `own`. */
export const hasEachStep = (own: number, planned: number): boolean =>
  Math.abs(own / planned - Math.max(1, Math.round(own / planned))) < 1e-4;
