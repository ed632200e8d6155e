import type { Point } from '../../model/geometry.js';
import { toControllerFrame, toRobotFrame, type Robot } from '../../model/robot.js';
import type { Parameters } from '../../parameters/index.js';
import { robotOf } from '../../parameters/robot.js';
import { homingSide } from '../../parameters/values/homing-sequence.js';
import { declaredOffset } from '../../parameters/values/work-offset.js';
import type { Clock } from '../clock.js';
import { controllerReach } from '../setup/axis-limits.js';
import type { Board, BoardSetup } from './board.js';
import { Cable } from './cable.js';
import { GrblBoard } from './grbl-board.js';
import { MarlinBoard } from './marlin-board.js';

export interface SimulatedArm {
  readonly board: Board;
  readonly cable: Cable;
  /** Where the tool really is, in millimetres in the robot frame. */
  position(): Point;
}

/** As far towards its own end of the rail as the arm can go, with its outer neighbours already there. */
function switchX(robot: Robot, index: number): number {
  const side = homingSide(index, robot.arms.length);
  const end = robot.arms[index][side < 0 ? 'min' : 'max'][0];
  if (!robot.arms[index + side]) return end;
  return Math[side < 0 ? 'max' : 'min'](end, switchX(robot, index + side) - side * robot.separation);
}

/** A homed controller that is set up to suit the robot, with its arm at home. */
export function simulateArm(
  parameters: Parameters,
  name: string,
  clock: Clock,
  changes: Partial<BoardSetup> = {},
): SimulatedArm {
  const robot = robotOf(parameters);
  const index = parameters.arms.indexOf(name);
  const arm = robot.arms[index];
  const { speed, axisSpeed, acceleration, axisAcceleration, junctionDeviation, toolOn, toolOff } = robot;
  const setup: BoardSetup = {
    firmware: parameters.dialect === 'marlin' ? 'marlin' : parameters['sim.grbl'],
    ...{ speed, axisSpeed, acceleration, axisAcceleration, junctionDeviation, toolOn, toolOff },
    name: parameters.arm[name].board,
    stepsPerMm: robot.stepsPerMm,
    start: toControllerFrame(arm, arm.home),
    switches: toControllerFrame(arm, [switchX(robot, index), arm.min[1], arm.max[2]]),
    homingDirection: [homingSide(index, robot.arms.length) * arm.axisSign[0], -arm.axisSign[1], arm.axisSign[2]],
    lowest: controllerReach(arm).min,
    workOffset: declaredOffset(parameters.arm[name].work_offset),
    travel: [arm.max[0] - arm.min[0], arm.max[1] - arm.min[1], arm.max[2] - arm.min[2]],
    ...changes,
  };
  const board = setup.firmware === 'marlin' ? new MarlinBoard(clock, setup) : new GrblBoard(clock, setup);
  const cable = new Cable(clock, board, parameters.arm[name].baud);
  return { board, cable, position: () => toRobotFrame(arm, board.truePosition) };
}
