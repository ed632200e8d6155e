import { InputError } from '../model/errors.js';
import { compose, IDENTITY, interpolate, invert, normalised, type Transform } from '../model/rigid-transform.js';
import { quoted } from '../model/text.js';

export interface Stamp {
  readonly sec: number;
  readonly nanosec: number;
}

/** geometry_msgs/TransformStamped. */
export interface TransformStamped {
  readonly header: { readonly stamp: Stamp; readonly frame_id: string };
  readonly child_frame_id: string;
  readonly transform: {
    readonly translation: { readonly x: number; readonly y: number; readonly z: number };
    readonly rotation: { readonly x: number; readonly y: number; readonly z: number; readonly w: number };
  };
}

export class TransformError extends InputError {
  override name = 'TransformError';

  /** `notYet` says that later messages may bring the transform. Otherwise there is no use in waiting. */
  constructor(
    message: string,
    readonly notYet: boolean,
  ) {
    super(message);
  }
}

interface Sample {
  readonly time: bigint;
  readonly parent: string;
  readonly transform: Transform;
}

interface History {
  readonly isStatic: boolean;
  /** Oldest first, and never empty. */
  readonly samples: Sample[];
}

/** Why a frame's place is not known at some time. */
interface Gap {
  readonly cause: string;
  readonly notYet: boolean;
}

const MAX_FRAMES = 2000;
const MAX_SAMPLES = 20_000;
/** tf2 allows this much error in a quaternion's squared length. */
const QUATERNION_TOLERANCE = 0.01;

// A double cannot hold today's date to the nanosecond.
export const nanosecondsOf = ({ sec, nanosec }: Stamp): bigint => BigInt(sec) * 1_000_000_000n + BigInt(nanosec);
const seconds = (nanoseconds: bigint): string => `${+(Number(nanoseconds) / 1e9).toPrecision(3)} s`;

/** tf2 drops the leading slash of a ROS 1 frame name. */
export const frameName = (name: string): string => name.replace(/^\//, '');

/** The index of the first sample at or after `time`. */
function search(samples: readonly Sample[], time: bigint): number {
  let [low, high] = [0, samples.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (samples[middle].time < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

function sampleAt(frame: string, { isStatic, samples }: History, time: bigint): Sample | Gap {
  if (isStatic) return samples[0];
  const at = search(samples, time);
  const [before, after] = [samples[at - 1], samples[at]];
  if (after?.time === time) return after;
  if (!after)
    return {
      notYet: true,
      cause: `the newest transform of ${quoted(frame)} is ${seconds(time - before.time)} too old`,
    };
  if (!before)
    return { notYet: false, cause: `the transforms of ${quoted(frame)} start ${seconds(after.time - time)} too late` };
  if (before.parent !== after.parent) return before;
  const share = Number(time - before.time) / Number(after.time - before.time);
  return { time, parent: before.parent, transform: interpolate(before.transform, after.transform, share) };
}

/** What /tf and /tf_static have said. It has no clock: the caller does the waiting. */
export class TransformBuffer {
  private readonly frames = new Map<string, History>();
  /** Why the latest transform of a frame was not taken. */
  private readonly refusals = new Map<string, string>();
  private readonly span: bigint;

  constructor(historySeconds = 10) {
    this.span = BigInt(Math.round(historySeconds * 1e9));
  }

  /** Throws an InputError, and keeps nothing, if the transform makes no sense. */
  add(
    { header, child_frame_id, transform: { translation: t, rotation: q } }: TransformStamped,
    isStatic = false,
  ): void {
    const [parent, child] = [frameName(header.frame_id), frameName(child_frame_id)];
    const refusal = (cause: string): InputError => {
      const message = `the transform from ${quoted(child)} to ${quoted(parent)} ${cause}`;
      if (this.refusals.size < MAX_FRAMES) this.refusals.set(child, message);
      return new InputError(message);
    };
    if (!parent || !child || parent === child) throw refusal('needs two different frame names');
    if (![t.x, t.y, t.z, q.x, q.y, q.z, q.w].every(Number.isFinite)) throw refusal('holds NaN or infinity');
    if (Math.abs(q.x ** 2 + q.y ** 2 + q.z ** 2 + q.w ** 2 - 1) > QUATERNION_TOLERANCE)
      throw refusal('has a rotation that is not a unit quaternion');

    const time = nanosecondsOf(header.stamp);
    const transform: Transform = { translation: [t.x, t.y, t.z], rotation: normalised([q.x, q.y, q.z, q.w]) };
    const sample = { time, parent, transform };
    const known = this.frames.get(child);
    const age = known && !known.isStatic && !isStatic ? known.samples[known.samples.length - 1].time - time : 0n;
    if (age > this.span) throw refusal(`is ${seconds(age)} older than the newest of that frame, and is dropped`);
    this.refusals.delete(child);
    if (!known || isStatic || known.isStatic) {
      if (!known && this.frames.size >= MAX_FRAMES) this.forgetStalestFrame(refusal);
      this.frames.set(child, { isStatic, samples: [sample] });
      return;
    }
    const { samples } = known;
    const at = search(samples, time);
    samples.splice(at, samples[at]?.time === time ? 1 : 0, sample);
    while (samples.length > MAX_SAMPLES || samples[0].time < time - this.span) samples.shift();
  }

  /** Forgets all but the static transforms. Call it when the clock jumps back. */
  clear(): void {
    for (const [frame, { isStatic }] of this.frames) if (!isStatic) this.frames.delete(frame);
  }

  /** Takes points from `source` to `target` as they stood at `stamp`. Zero means the latest time that all links have. */
  lookup(target: string, source: string, stamp: Stamp): Transform {
    const [to, from] = [frameName(target), frameName(source)];
    const failure = ({ cause, notYet }: Gap): TransformError => {
      const refused = [...this.lineage(from), ...this.lineage(to)].flatMap((frame) => this.refusals.get(frame) ?? []);
      return new TransformError(
        `no transform from ${quoted(from)} to ${quoted(to)}: ${[...refused.slice(0, 1), cause].join('; so ')}`,
        notYet,
      );
    };
    if (!from || !to) throw failure({ notYet: false, cause: 'a frame_id is empty' });

    const time = nanosecondsOf(stamp) || this.latestCommonTime(to, from);
    const [up, down] = [this.ancestors(from, time), this.ancestors(to, time)];
    for (const [frame, sourceToFrame] of up.reached) {
      const targetToFrame = down.reached.get(frame);
      if (targetToFrame) return compose(invert(targetToFrame), sourceToFrame);
    }
    // A missing transform above the frame where the two chains meet does not matter.
    const [above, below] = [this.lineage(from), this.lineage(to)];
    const gaps = [up.gap && !below.includes(up.end) && up.gap, down.gap && !above.includes(down.end) && down.gap];
    if (above.some((frame) => below.includes(frame))) {
      const gap = gaps.find((each) => each && !each.notYet) || gaps.find(Boolean) || up.gap || down.gap;
      if (gap) throw failure(gap);
    }
    const unknown = [from, to].find((frame) => !this.isKnown(frame));
    const cause = unknown
      ? `neither /tf nor /tf_static has named ${quoted(unknown)}`
      : `they lie in separate trees, under ${quoted(above[above.length - 1])} and ${quoted(below[below.length - 1])}`;
    throw failure({ notYet: true, cause });
  }

  /**
   * Whether `frame` is fixed to something above `base` in the tree, as odom and map are, and if so whether `base`
   * moves in it. What is given in such a frame stays put while the base drives.
   */
  worldOf(base: string, frame: string): 'fixed' | 'moving' | undefined {
    const [own, other] = [this.lineage(frameName(base)), this.lineage(frameName(frame))];
    const areStatic = (frames: string[]): boolean => frames.every((name) => this.frames.get(name)?.isStatic);
    const meeting = own.findIndex((name) => other.includes(name));
    if (meeting <= 0 || !areStatic(other.slice(0, other.indexOf(own[meeting])))) return undefined;
    return areStatic(own.slice(0, meeting)) ? 'fixed' : 'moving';
  }

  /** Whether `frame` is `root`, or lies below it in the tree. */
  isWithin(frame: string, root: string): boolean {
    return this.lineage(frameName(frame)).includes(frameName(root));
  }

  /** The top of the tree that `frame` is in, which is `frame` itself if it has no parent. */
  rootOf(frame: string): string {
    return this.lineage(frameName(frame)).at(-1) as string;
  }

  /** Each frame above `start` with the transform into it, as far as they are known at `time`. */
  private ancestors(start: string, time: bigint): { reached: Map<string, Transform>; end: string; gap?: Gap } {
    const reached = new Map([[start, IDENTITY]]);
    for (let end = start, transform = IDENTITY; ; reached.set(end, transform)) {
      const history = this.frames.get(end);
      if (!history) return { reached, end };
      const link = sampleAt(end, history, time);
      if ('cause' in link) return { reached, end, gap: link };
      if (reached.has(link.parent)) return { reached, end };
      [end, transform] = [link.parent, compose(link.transform, transform)];
    }
  }

  /** `start` and the frames above it, by their newest links. */
  private lineage(start: string): string[] {
    const frames = new Set([start]);
    for (const frame of frames) frames.add(this.frames.get(frame)?.samples.at(-1)?.parent ?? frame);
    return [...frames];
  }

  private latestCommonTime(a: string, b: string): bigint {
    const [aboveA, aboveB] = [this.lineage(a), this.lineage(b)];
    const links = [...aboveA, ...aboveB].filter((frame) => aboveA.includes(frame) !== aboveB.includes(frame));
    const times = links.flatMap((frame) => this.newestTime(frame) ?? []);
    return times.reduce((least, time) => (time < least ? time : least), times[0] ?? 0n);
  }

  private newestTime(frame: string): bigint | undefined {
    const history = this.frames.get(frame);
    return history?.isStatic ? undefined : history?.samples.at(-1)?.time;
  }

  private isKnown(frame: string): boolean {
    return this.frames.has(frame) || [...this.frames.values()].some(({ samples }) => samples.at(-1)?.parent === frame);
  }

  /** Bounds the memory, since a detector may name a new frame for each object that it ever sees. */
  private forgetStalestFrame(refusal: (cause: string) => InputError): void {
    let stalest: { frame: string; time: bigint } | undefined;
    for (const frame of this.frames.keys()) {
      const time = this.newestTime(frame);
      if (time !== undefined && (!stalest || time < stalest.time)) stalest = { frame, time };
    }
    if (!stalest) throw refusal(`is beyond the limit of ${MAX_FRAMES} static frames`);
    this.frames.delete(stalest.frame);
  }
}
