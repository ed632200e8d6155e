export { InputError } from './model/errors.js';
export { gcodeFile } from './gcode/write.js';
export type { Point } from './model/geometry.js';
export { resolveParameters, type Overrides, type Parameters } from './parameters/index.js';
export { readParameterFile } from './formats/parameter-file/read.js';
export { planInTime as planField, solveMinMax } from './runtime/planner.js';
export { SKIP_REASONS } from './model/plan.js';
export type {
  ArmPlan,
  Certainty,
  Column,
  Field,
  Plan,
  Skipped,
  SkipReason,
  Step,
  StepReference,
} from './model/plan.js';
export { HeightMap } from './perception/height-map.js';
export { MAX_POINTS, type PlanOptions } from './planning/planner.js';
export type { MinMaxProblem, MinMaxSolution } from './planning/routing/min-max.js';
export { pathOf, timelineOf, type Action, type ArmTimeline, type TimedStep, type Timeline } from './safety/timeline.js';
export { checkPlan, verifyPlan, type Verdict } from './safety/verify.js';
export { type Arm, type Robot } from './model/robot.js';
export { robotOf } from './parameters/robot.js';
export { calibrate, type Calibration, type Pair } from './perception/calibration/calibrate.js';
export type { FusedFlower, Fusion } from './perception/fusion/index.js';
export { perceive, type Evidence, type Observation, type Perceived } from './perception/perceive.js';
export { transformPoint, type Transform } from './model/rigid-transform.js';
export { fromCamera } from './tf/camera.js';
export type { Cloud, Frame, ToolPositions } from './model/sensing.js';
export { simulateRow, type SimulationOptions } from './simulation/simulate-row.js';
export type { RowSummary, TimeSpent } from './simulation/row-summary.js';
export type { World } from './simulation/row-world.js';
export type { RowResult, StationReport } from './harvest/results.js';
