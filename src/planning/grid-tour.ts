import { DIALECTS } from '../gcode/dialect.js';
import { moveLines } from '../gcode/write.js';
import { between, toMetres, type Box, type Point } from '../model/geometry.js';
import { PLAN_FORMAT, type Plan, type Step, type StepReference } from '../model/plan.js';
import { robotSignature, type Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import { verified } from '../safety/verify.js';
import { workingBoxes } from './site.js';

/** The grid keeps this share of each side away from the ends of travel. */
const INSET = 0.02;

export interface GridTour {
  readonly plan: Plan;
  /** In metres, where each arm stands in each of its steps that only waits. */
  readonly stations: readonly { readonly arm: string; readonly step: number; readonly at: Point }[];
}

/** The grid's points from the top layer down, in a zigzag, so that each move is short. */
function gridIn({ min, max }: Box, size: number): Point[] {
  const along = (axis: number, place: number): number =>
    between(min, max, INSET + ((1 - 2 * INSET) * place) / (size - 1))[axis];
  const winding = (count: number): number => (Math.floor(count / size) % 2 ? size - 1 - (count % size) : count % size);
  return Array.from({ length: size ** 3 }, (_, k) => [
    along(0, winding(k)),
    along(1, winding(Math.floor(k / size))),
    along(2, size - 1 - Math.floor(k / size ** 2)),
  ]);
}

/**
 * A verified plan that takes each arm in turn over a grid of `size` places a side, while the others wait at home.
 * It stands at each for `seconds`, and its tool stays off. It knows of no plants: the work area must be empty.
 */
export function planGridTour(parameters: Parameters, size: number, seconds: number): GridTour {
  const robot = robotOf(parameters);
  const boxes = workingBoxes(
    robot,
    robot.arms.map(({ home }) => [home[0], home[0]]),
  );
  const dwell = `G4 P${+(seconds * DIALECTS[robot.dialect].dwellUnitsPerSecond).toFixed(3)}`;
  const stations: GridTour['stations'][number][] = [];
  let after: StepReference[] = [];
  const arms = robot.arms.map((arm, index) => {
    const steps: Step[] = [];
    let at = arm.home;
    const moveTo = (to: Point): void => {
      steps.push({ pick: null, after: steps.length ? [] : after, gcode: moveLines([at, to], arm, robot) });
      at = to;
    };
    for (const place of gridIn(boxes[index], size)) {
      moveTo(place);
      stations.push({
        arm: arm.name,
        step: steps.push({ pick: null, after: [], gcode: [dwell] }) - 1,
        at: toMetres(place),
      });
    }
    moveTo(arm.home);
    after = [{ arm: arm.name, step: steps.length - 1 }];
    return { name: arm.name, steps };
  });
  const plan: Plan = {
    format: PLAN_FORMAT,
    frame_id: parameters.frame_id,
    cycle_time: 0,
    arms,
    skipped: [],
    field: { points: [] },
    robot: robotSignature(parameters),
  };
  return { plan: verified(plan, parameters).plan, stations };
}
