import type { Clock } from '../../src/control/clock.js';
import type { SimulatedArm } from '../../src/control/sim/index.js';
import type { Parameters } from '../../src/parameters/index.js';

type Point = readonly number[];

/** Millimetres, as the safety rules are promised. */
const SLACK = 0.5;
const SAMPLE_SECONDS = 0.05;
/** Lines that were on their way at a stop may still start an arm, and the stop may wait for them. */
const STOP_SECONDS = 0.3;

const mm = (point: Point) => point.map((value) => value * 1000);
const apart = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
const flatApart = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The lowest height of a straight move within `radius` of a head, seen from above. */
function lowestNear(a: Point, b: Point, head: Point, radius: number) {
  const [dx, dy, fx, fy] = [b[0] - a[0], b[1] - a[1], a[0] - head[0], a[1] - head[1]];
  const [squared, dot, outside] = [dx * dx + dy * dy, fx * dx + fy * dy, fx * fx + fy * fy - radius * radius];
  if (squared < 1e-12) return outside < 0 ? Math.min(a[2], b[2]) : Infinity;
  const root = Math.sqrt(dot * dot - squared * outside);
  const [enter, leave] = [Math.max(0, (-dot - root) / squared), Math.min(1, (-dot + root) / squared)];
  return enter < leave ? Math.min(a[2] + (b[2] - a[2]) * enter, a[2] + (b[2] - a[2]) * leave) : Infinity;
}

/** Watches where the simulated tools really are. It shares no code with the verifier, and hears of the machine only when it stops and starts. */
export class Judge {
  readonly breaches = new Set<string>();
  /** For each flower, how often a tool stood on it, switched on, for the whole pick time. */
  readonly fullPicks: number[];
  /** For each flower, how often a tool was switched on there at all. */
  readonly attempts: number[];
  /** Millimetres that the tools have moved in all. */
  travelled = 0;
  leastGap = Infinity;
  private heads: Point[];
  private readonly last: Point[];
  private stoppedAt = Infinity;
  /** Where each arm first stood still after the stop. */
  private stood: (Point | undefined)[] = [];
  private readonly toolOn: ({ since: number; flower: number } | undefined)[] = [];

  constructor(
    private readonly parameters: Parameters,
    flowers: readonly Point[],
    private readonly arms: readonly SimulatedArm[],
    private readonly clock: Clock,
  ) {
    this.heads = flowers.map(mm);
    this.fullPicks = flowers.map(() => 0);
    this.attempts = flowers.map(() => 0);
    this.last = arms.map((arm) => arm.position());
    for (const { board } of arms) board.watch = () => this.look();
    const sample = () => {
      this.look();
      if (clock.now() > this.stoppedAt + STOP_SECONDS)
        arms.forEach(({ board }, index) => board.motion.isMoving || (this.stood[index] ??= this.last[index]));
      clock.after(SAMPLE_SECONDS, sample);
    };
    sample();
  }

  /** The base has driven on. Picks are no longer counted. */
  standAmong(heads: readonly Point[]) {
    this.heads = heads.map(mm);
  }

  /** From now on, an arm that has come to rest must stay there. */
  stop() {
    this.stoppedAt = Math.min(this.stoppedAt, this.clock.now());
  }

  /** The arms are told to move. */
  release() {
    [this.stoppedAt, this.stood] = [Infinity, []];
  }

  /** Called at every corner of every path, so each tool has moved in a straight line since the last time. */
  look() {
    const now = this.arms.map((arm) => arm.position());
    now.forEach((at, index) => {
      const gap = index > 0 ? at[0] - now[index - 1][0] : Infinity;
      this.leastGap = Math.min(this.leastGap, gap);
      if (gap < this.parameters.min_separation * 1000 - SLACK) this.breaches.add('separation');
      const moved = apart(this.last[index], at);
      if (moved > 1e-6) this.judgeMove(index, this.last[index], at);
      if (apart(this.stood[index] ?? at, at) > SLACK) this.breaches.add('moved again after a stop');
      this.travelled += moved;
      this.last[index] = at;
      this.judgeTool(index, at);
    });
  }

  private judgeMove(index: number, from: Point, to: Point) {
    const { clearance_radius: radius, clearance_height: height, arms, arm } = this.parameters;
    const [low, high] = [arm[arms[index]].reach_min, arm[arms[index]].reach_max];
    if (to.some((value, axis) => value < low[axis] * 1000 - SLACK || value > high[axis] * 1000 + SLACK))
      this.breaches.add('reach');
    if (this.toolOn[index]) this.breaches.add('moved with the tool on');
    const isOver = (at: Point, head: Point) => flatApart(at, head) <= SLACK && at[2] >= head[2] - SLACK;
    const isTooLow = (head: Point) =>
      lowestNear(from, to, head, radius * 1000 - SLACK) < head[2] + height * 1000 - SLACK;
    if (this.heads.some(isTooLow) && !this.heads.some((head) => isOver(from, head) && isOver(to, head)))
      this.breaches.add('canopy');
  }

  private judgeTool(index: number, at: Point) {
    const began = this.toolOn[index];
    if (this.arms[index].board.isToolOn === Boolean(began)) return;
    if (began) {
      if (this.clock.now() - began.since >= this.parameters.pick_time - 1e-6) this.fullPicks[began.flower]++;
      this.toolOn[index] = undefined;
      return;
    }
    const flower = this.heads.findIndex((head) => apart(head, at) <= SLACK);
    if (flower < 0) this.breaches.add('tool on away from a flower');
    this.attempts[flower]++;
    this.toolOn[index] = { since: this.clock.now(), flower };
  }
}
