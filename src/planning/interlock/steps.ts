import { moveLines, pickLines } from '../../gcode/write.js';
import type { ArmPlan, Step } from '../../model/plan.js';
import type { Robot } from '../../model/robot.js';
import type { Piece, Schedule } from './schedule.js';

/** Writes a schedule as G-code steps. `indices` turns the schedule's flowers into the field's points. */
export function stepsOf({ arms }: Schedule, robot: Robot, indices: readonly number[]): ArmPlan[] {
  const awaited = new Set(arms.flat().flatMap((piece) => piece.after));
  // A pick shares a step with the hop to it, unless a neighbour waits for the hop alone.
  const picksApart = (piece: Piece): boolean => piece.pick !== null && awaited.has(piece);
  const stepNumbers = arms.map((pieces) => {
    let count = 0;
    return pieces.map((piece) => {
      const number = count;
      count += picksApart(piece) ? 2 : 1;
      return number;
    });
  });
  const picking = pickLines(robot);
  return robot.arms.map((arm, index) => ({
    name: arm.name,
    steps: arms[index].flatMap((piece): Step[] => {
      const after = piece.after.map(({ move, index }) => ({
        arm: robot.arms[move.arm].name,
        step: stepNumbers[move.arm][index],
      }));
      const gcode = moveLines(piece.path, arm, robot);
      if (piece.pick === null) return [{ pick: null, after, gcode }];
      const pick = indices[piece.pick];
      if (!picksApart(piece)) return [{ pick, after, gcode: [...gcode, ...picking] }];
      return [
        { pick: null, after, gcode },
        { pick, after: [], gcode: [...picking] },
      ];
    }),
  }));
}
