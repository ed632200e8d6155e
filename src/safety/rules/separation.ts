import type { Robot } from '../../model/robot.js';
import type { ArmTimeline, Timeline } from '../timeline.js';
import { TOLERANCE } from '../tolerance.js';

/** A part of an arm's program: a step, or the time that it stands before, between or after steps. */
interface Phase {
  readonly low: number;
  readonly high: number;
  /** Steps of the neighbour that are sure to be over before it begins. */
  readonly neighbourDone: number;
  /** It is sure to be over once its own arm has finished this many steps. */
  readonly overAfter: number;
  readonly label: string;
}

function phasesOf({ name, start, steps }: ArmTimeline, neighbour: number): Phase[] {
  const phases = [{ low: start[0], high: start[0], neighbourDone: 0, overAfter: 1, label: `${name} at its start` }];
  steps.forEach(({ span, to, sureDone }, k) => {
    const neighbourDone = sureDone[neighbour];
    phases.push(
      { low: span[0], high: span[1], neighbourDone, overAfter: k + 1, label: `${name} step ${k}` },
      { low: to[0], high: to[0], neighbourDone, overAfter: k + 2, label: `${name} after step ${k}` },
    );
  });
  return phases;
}

/** Rule 4: two phases that come too close must be ordered by the `after` lists. No clock is consulted. */
export function* separationFaults({ arms }: Timeline, robot: Robot): Generator<string> {
  for (let arm = 0; arm + 1 < arms.length; arm++) {
    const rights = phasesOf(arms[arm + 1], arm);
    let first = 0;
    for (const left of phasesOf(arms[arm], arm + 1)) {
      // `overAfter` and `neighbourDone` only grow along a program, so the phases that can overlap this one form a
      // window.
      while (first < rights.length && rights[first].overAfter <= left.neighbourDone) first++;
      for (let i = first; i < rights.length && rights[i].neighbourDone < left.overAfter; i++) {
        const gap = rights[i].low - left.high;
        if (gap >= robot.separation - TOLERANCE) continue;
        yield `${left.label} and ${rights[i].label} can come within ${gap.toFixed(1)} mm in x, under the separation of ${robot.separation} mm`;
        break;
      }
    }
  }
}
