export { InputError } from './errors.js';
export { gcodeFile } from './gcode/write.js';
export type { Point } from './geometry.js';
export { resolveParameters, type Overrides, type Parameters } from './parameters/index.js';
export { readParameterFile } from './parameters/file.js';
export { planInTime as planField, solveMinMax } from './plan-in-time.js';
export { SKIP_REASONS } from './plan.js';
export type { ArmPlan, Certainty, Column, Field, Plan, Skipped, SkipReason, Step, StepReference } from './plan.js';
export { HeightMap } from './perception/height-map.js';
export { MAX_POINTS, type PlanOptions } from './planning/planner.js';
export type { MinMaxProblem, MinMaxSolution } from './planning/routing/min-max.js';
export {
  pathOf,
  timelineOf,
  type Action,
  type ArmTimeline,
  type TimedStep,
  type Timeline,
} from './planning/timeline.js';
export { checkPlan, verifyPlan, type Verdict } from './planning/verify.js';
export { robotOf, type Arm, type Robot } from './robot.js';
export { calibrate, type Calibration, type Pair } from './perception/calibration/calibrate.js';
export type { FusedFlower, Fusion } from './perception/fusion/index.js';
export { perceive, type Evidence, type Observation, type Perceived } from './perception/perceive.js';
export { transformPoint, type Transform } from './rigid-transform.js';
export type { Cloud, Frame, ToolPositions } from './sensing.js';
