import type { Point } from '../model/geometry.js';
import type { Plan } from '../model/plan.js';
import { toControllerFrame, type Arm, type Robot } from '../model/robot.js';
import { DIALECTS } from './dialect.js';
import { moveLine } from './move-line.js';
import { waitsForMotion } from './tool-lines.js';

/** Moves along a path from its first point. Each line names all axes, so none depends on the line before it. */
export function moveLines(path: readonly Point[], arm: Arm, robot: Robot): string[] {
  const lines: string[] = [];
  const feed = ` F${Math.floor(robot.speed * 60 * 100 + 1e-6) / 100}`;
  // A step of 1/80 mm takes a fourth decimal.
  const decimals = robot.stepsPerMm ? 4 : 3;
  const scale = 10 ** decimals;
  const units = [NaN, NaN, NaN];
  for (let i = 0; i < path.length; i++) {
    const point = toControllerFrame(arm, path[i]);
    let moves = false;
    for (let axis = 0; axis < 3; axis++) {
      const rounded = Math.round(point[axis] * scale);
      moves ||= rounded !== units[axis];
      units[axis] = rounded;
    }
    if (i > 0 && moves) lines.push(moveLine(units, decimals) + (lines.length === 0 ? feed : ''));
  }
  return lines;
}

export function pickLines({ dialect, toolOn, toolOff, pickTime }: Robot): string[] {
  const { waitForMotion, dwellUnitsPerSecond } = DIALECTS[dialect];
  const milliseconds = Math.max(0, Math.ceil(pickTime * 1000 - 1e-6));
  const wait = dialect === 'grbl' && waitsForMotion(toolOn[0]) ? [] : [waitForMotion];
  return [...wait, ...toolOn, `G4 P${(milliseconds * dwellUnitsPerSecond) / 1000}`, ...toolOff];
}

// Grbl acts on ! ~ ? and on bytes above 127 even inside a comment.
const comment = (text: string): string => `; ${text.replace(/[^\w ,.:-]/g, '_')}`;

/**
 * One arm's whole program. It has no interlock, so arms that run such files together may collide.
 *
 * @throws Nothing. An arm that the plan does not name gets a program with no moves.
 * @example
 * const parameters = resolveParameters();
 * const plan = planField({ points: [[0.2, 0.3, 0.7]] }, parameters);
 * gcodeFile(plan, 'left', robotOf(parameters)).includes('G1 X200 Y300 Z700'); // => true
 */
export function gcodeFile(plan: Plan, armName: string, robot: Robot): string {
  const steps = plan.arms.find((arm) => arm.name === armName)?.steps ?? [];
  const lines = [
    comment('NO INTERLOCK in this file. Run plan.json to keep the arms apart.'),
    comment(`Arm ${armName}, from home to home`),
    ...DIALECTS[robot.dialect].preamble,
    ...steps.flatMap(({ pick, after, gcode }, index) => [
      comment(pick === null ? `step ${index}` : `step ${index}: flower ${pick}`),
      ...after.map(({ arm, step }) => comment(`waits for ${arm} step ${step}`)),
      ...gcode,
    ]),
  ];
  return `${lines.join('\n')}\n`;
}
