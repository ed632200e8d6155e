import { enclosingBox, type Box, type Point } from '../../model/geometry.js';
import type { Parameters } from '../../parameters/index.js';
import { PER_METRE, UNITS, type Unit } from './units.js';

/** The box round all arms' reach, by which a wrong unit or a wrong column is noticed. */
export class Reach {
  private readonly box: Box;

  constructor({ arms, arm }: Parameters) {
    this.box = enclosingBox(arms.map((name) => ({ min: arm[name].reach_min, max: arm[name].reach_max })));
  }

  holds(x: number, y: number, z: number): boolean {
    const { min, max } = this.box;
    return x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z >= min[2] && z <= max[2];
  }

  /** As `holds`, but also for what stands up to twice the box's height above it, and blocks the way there. */
  liesUnder(x: number, y: number, z: number): boolean {
    const { min, max } = this.box;
    return this.holds(x, y, Math.min(z, max[2])) && z <= max[2] + 2 * (max[2] - min[2]);
  }
}

/** Counts the points in reach as they were read, and as they would be in each other unit. */
export class UnitCheck {
  private total = 0;
  private asRead = 0;
  private readonly otherwise = UNITS.map(() => 0);
  private readonly perMetre = UNITS.map((unit) => PER_METRE[unit]);

  constructor(
    private readonly reach: Reach,
    /** The place of the file's own zero. */
    private readonly zero: Point,
  ) {}

  /** Takes a point in the robot frame, which was read with `usedPerMetre` of its units to the metre. */
  add(x: number, y: number, z: number, usedPerMetre: number): void {
    const { zero, reach } = this;
    const dx = x - zero[0];
    const dy = y - zero[1];
    const dz = z - zero[2];
    // Cameras put a point that they could not measure at zero, which is the same in any unit.
    if (dx === 0 && dy === 0 && dz === 0) return;
    this.total++;
    if (reach.holds(x, y, z)) this.asRead++;
    else
      for (let k = 0; k < this.perMetre.length; k++) {
        const factor = usedPerMetre / this.perMetre[k];
        if (reach.holds(zero[0] + dx * factor, zero[1] + dy * factor, zero[2] + dz * factor)) this.otherwise[k]++;
      }
  }

  likelierThan(used: Unit): Unit | undefined {
    const most = Math.max(...this.otherwise);
    const unit = UNITS[this.otherwise.indexOf(most)];
    // A part of a wide cloud may fall into reach when it is scaled by ten or a hundred, but hardly by a thousand.
    const least = unit === 'cm' || used === 'cm' ? this.total / 2 : 0;
    return most > Math.max(10 * this.asRead, least) ? unit : undefined;
  }
}
