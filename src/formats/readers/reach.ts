import type { Box } from '../../model/geometry.js';
import { PER_METRE, UNITS, type Unit } from './units.js';

const SCALES = UNITS.map((unit) => PER_METRE[unit]);
/** Other ways to write a camera's points: RealSense Viewer's and OpenGL's, and with x forward as in camera_link. */
const TURNS = ['x,-y,-z', '-y,-z,x'];
/** A point up to this many reach heights above the reach counts as near it, as it can still block a tool. */
export const NEAR_ABOVE = 2;

/** Counts the points in the arms' reach as they were read, and as they would be in each other unit or with other axes. */
export class Reach {
  /** From the file's frame to the robot's. */
  matrix?: Float64Array;
  /** Whether any point lies where the arms work, or not far above. */
  isAnyNear = false;
  private total = 0;
  private asRead = 0;
  private readonly scaled = UNITS.map(() => 0);
  private readonly turned = TURNS.map(() => 0);

  constructor(private readonly box: Box) {}

  /** For a point in metres in the file's frame. `above` lets it stand so many times the box's height above it. */
  holds(a: number, b: number, c: number, above = 0): boolean {
    const { box: { min, max }, matrix: m } = this; // prettier-ignore
    const x = m ? m[0] * a + m[1] * b + m[2] * c + m[3] : a;
    const y = m ? m[4] * a + m[5] * b + m[6] * c + m[7] : b;
    const z = m ? m[8] * a + m[9] * b + m[10] * c + m[11] : c;
    const top = max[2] + above * (max[2] - min[2]);
    return x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z >= min[2] && z <= top;
  }

  /** Takes a point that was read with `usedPerMetre` of its units to the metre. */
  add(a: number, b: number, c: number, usedPerMetre: number): void {
    // Zero is the same in any unit.
    if (a === 0 && b === 0 && c === 0) return;
    this.total++;
    this.isAnyNear ||= this.holds(a, b, c, NEAR_ABOVE);
    if (this.holds(a, b, c)) return void this.asRead++;
    for (let k = 0; k < SCALES.length; k++) {
      const factor = usedPerMetre / SCALES[k];
      if (this.holds(a * factor, b * factor, c * factor)) this.scaled[k]++;
    }
    if (this.holds(a, -b, -c)) this.turned[0]++;
    if (this.holds(-b, -c, a)) this.turned[1]++;
  }

  likelierUnit(used: Unit): Unit | undefined {
    const unit = UNITS[this.scaled.indexOf(Math.max(...this.scaled))];
    // Part of a wide cloud may fall into reach by chance when scaled by 10 or 100, but hardly by 1000. So cm needs more
    // evidence.
    return this.isLikelier(this.scaled, unit === 'cm' || used === 'cm' ? 0.5 : 0) ? unit : undefined;
  }

  /** The axes that would put far more points in reach, if any, as a choice of columns such as x,-y,-z. */
  likelierAxes(): string | undefined {
    return this.isLikelier(this.turned, 0.02) ? TURNS[this.turned.indexOf(Math.max(...this.turned))] : undefined;
  }

  private isLikelier(counts: readonly number[], leastShare: number): boolean {
    return Math.max(...counts) > Math.max(10 * this.asRead, leastShare * this.total);
  }
}
