import { BaseWatch } from '../../src/harvest/base-watch.js';
import type { Point } from '../../src/model/geometry.js';
import { seededRandom, type Random } from '../../src/model/random.js';
import type { Parameters } from '../../src/parameters/index.js';

const TWIST_NOISE = 0.015;
const ROCKING = (0.1 * Math.PI) / 180;

/** Odometry with 1.5 cm/s of noise on each axis of its twist, on a frame that rocks by 0.1° about two axes. */
export function noisyOdometry(random: Random) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const paces = [0, 1].map(() => 2 * Math.PI * (0.3 + 3 * random()));
  return (stamp: number, y: number, speed: number) => {
    const [roll, pitch] = paces.map((pace) => ROCKING * Math.sin(pace * stamp));
    const [rollRate, pitchRate] = paces.map((pace) => ROCKING * pace * Math.cos(pace * stamp));
    const noisy = (...rates: number[]) => rates.map((rate) => rate + TWIST_NOISE * normal()) as unknown as Point;
    const pose = { translation: [0, y, 0], rotation: [roll / 2, pitch / 2, 0, 1] } as const;
    return { stamp, pose, linear: noisy(0, speed, 0), angular: noisy(rollRate, pitchRate, 0) };
  };
}

/** A watch on such a base. */
export class NoisyBase {
  private time = 100;
  private readonly watch: BaseWatch;
  private readonly odometry;

  constructor(
    private readonly parameters: Parameters,
    private readonly hertz: number,
    seed: number,
  ) {
    this.watch = new BaseWatch(() => parameters, { now: () => this.time, steady: () => this.time });
    this.odometry = noisyOdometry(seededRandom(seed));
  }

  /** Whether it is taken to stand within five seconds, and then for all of that time. */
  standFor(seconds: number): boolean {
    for (let k = 0; this.report(0, 0); k++) if (k > 5 * this.hertz) return false;
    for (let k = 0; k < seconds * this.hertz; k++) if (this.report(0, 0)) return false;
    return true;
  }

  /** The seconds from its having moved base.max_shift until that is noticed. */
  driveOff(speed: number): number {
    let seconds = 0;
    do seconds += 1 / this.hertz;
    while (!this.report(speed * seconds, speed));
    return seconds - this.parameters['base.max_shift'] / speed;
  }

  private report(y: number, speed: number) {
    this.watch.hear(this.odometry((this.time += 1 / this.hertz), y, speed));
    return this.watch.objection();
  }
}
