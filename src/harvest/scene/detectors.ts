import { isDeepStrictEqual } from 'node:util';
import { median } from '../../model/statistics.js';
import { showSeconds, type Clocks } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import { Cadence, SILENCE } from './cadence.js';
import { ClassWatch } from './classes.js';
import type { DetectorFrames } from './frozen.js';
import { positionsProblem } from './plausibility.js';
import { lastOf, type Lack, type SensorReading, type StationTimes } from './sighting.js';
import { secondsOf } from './stamp.js';

export const POSES_TOPIC = 'picking_poses';
export const LEGACY_TOPIC = 'picking_points_legacy';

/** A stream's frames are discarded after a pause longer than both this many seconds and this many of its periods. */
const [PAUSE, PAUSE_PERIODS] = [2, 10];
/** In seconds. A topic with a longer period is taken to send one message per station, not a stream. */
const LONGEST_PERIOD = 2.5;
/** Unsynchronised streams are merged if their latest frames are at most this many periods apart. */
const OUT_OF_STEP = 1.5;

class Detector {
  frames: SensorReading[] = [];
  /** The frames are the tail of a burst whose plan has already started to run. */
  isLeftOver = false;
  readonly cadence = new Cadence();
  readonly classes = new ClassWatch();

  constructor(readonly topic: string) {}

  /** 0 for a topic that is no stream. */
  get period(): number {
    return this.cadence.period <= LONGEST_PERIOD ? this.cadence.period : 0;
  }
}

const listsOf = (parameters: Parameters): (readonly string[])[] => [
  parameters.point_topics,
  parameters.detection_topics,
  parameters.detection_2d_topics,
];

function topicsOf(parameters: Parameters): string[] {
  const [clouds, ...detections] = listsOf(parameters);
  return [...new Set([...clouds, POSES_TOPIC, LEGACY_TOPIC, ...detections.flat()])];
}

export const positionsIn = (streams: readonly (readonly SensorReading[])[]): DetectorFrames =>
  streams.map((frames) => frames.map(({ points = new Float64Array() }) => points));

/** Whether the stream paused before `next`. If so its earlier frames are useless, as the base may have moved. */
function hasPaused(frames: readonly SensorReading[], next: SensorReading, patience: number): boolean {
  const gap = next.arrived - lastOf(frames).arrived;
  const period = median(frames.slice(1).map(({ arrived }, k) => arrived - frames[k].arrived));
  return patience > 0 ? gap > patience : gap > Math.max(PAUSE, PAUSE_PERIODS * period);
}

/** The latest frames of each topic of picking points, and whether they make a field. */
export class Detectors {
  private readonly heard = new Map<string, Detector>();
  private isDoubted = false;

  constructor(
    private readonly clock: Clocks,
    private readonly hasPublisher: (topic: string) => boolean,
  ) {}

  /** Each topic's frames, for those that have some. */
  get streams(): SensorReading[][] {
    return [...this.heard.values()].flatMap(({ frames }) => (frames.length > 0 ? [frames] : []));
  }

  put(sighting: SensorReading, parameters: Parameters): void {
    const { topic, seen, points, columns, labels = [] } = sighting;
    const detector = this.heard.get(topic) ?? new Detector(topic);
    this.heard.set(topic, detector);
    this.isDoubted = false;
    detector.cadence.note(sighting.arrived);
    detector.classes.note(labels);
    if (detector.frames.length === 0 || hasPaused(detector.frames, sighting, parameters['fusion.patience']))
      [detector.frames, detector.isLeftOver] = [[], false];
    // A frame that arrives twice counts once.
    const isOther = (each: SensorReading): boolean =>
      !isDeepStrictEqual([each.seen, each.points, each.columns], [seen, points, columns]);
    detector.frames = [...detector.frames.filter(isOther), sighting].slice(-parameters['fusion.frames']);
  }

  /** Suspends the stored points until a good message comes: a newer one was refused, so they may be out of date. */
  doubt(): void {
    this.isDoubted = true;
  }

  forget(isOld: (frame: SensorReading) => boolean): void {
    for (const detector of this.heard.values()) detector.frames = detector.frames.filter((frame) => !isOld(frame));
  }

  /** Call it when a cycle starts. A triggered detector may now fall silent, which must not be reported as a fault. */
  excuse(): void {
    for (const detector of this.heard.values()) {
      detector.isLeftOver = true;
      detector.cadence.run = { began: this.clock.steady(), count: 0 };
    }
  }

  /** Whether the silence of these topics means that there is no flower. A detector that has died has no publisher. */
  seeBareGround(parameters: Parameters, times: StationTimes, topics = topicsOf(parameters)): boolean {
    const { 'detections.bare_after': patience } = parameters;
    const { stillSince, goalSince = Infinity } = times;
    if (patience === 0 || this.isDoubted || this.clock.now() - Math.max(stillSince, goalSince) < patience) return false;
    const isQuiet = (topic: string): boolean =>
      this.clock.steady() - (this.heard.get(topic)?.cadence.last ?? -Infinity) >= patience;
    return topics.every(isQuiet) && topics.some(this.hasPublisher);
  }

  /** Names a detector that should be sending and is not. */
  silence(parameters: Parameters, { goalSince }: StationTimes): Lack | undefined {
    if (this.isDoubted) return undefined;
    const [time, detectors] = [this.clock.steady(), [...this.heard.values()]];
    const mayBeBare = (topic: string): boolean => parameters['detections.bare_after'] > 0 && this.hasPublisher(topic);
    const silent = detectors.filter(({ period, cadence }) => period > 0 && cadence.isSilent(time));
    const named = ({ topic }: Detector): string => `${topic} has fallen silent; is its detector running?`;
    if (goalSince === undefined) {
      // With no goal, silence is a fault only under depth.required: otherwise a stream may end on purpose.
      if (!parameters['depth.required'] || detectors.some(({ cadence }) => !cadence.isSilent(time))) return undefined;
      const steady = silent.find(
        ({ topic, cadence: { run, last } }) =>
          last - run.began > SILENCE && run.count > parameters['fusion.frames'] && !mayBeBare(topic),
      );
      return steady && { lack: named(steady) };
    }
    if (this.streams.length > 0) return undefined;
    const isGathering = this.clock.now() - goalSince < SILENCE || topicsOf(parameters).some(mayBeBare);
    if (silent.length > 0) return { lack: named(silent[0]), isGathering };
    const lack = `no points came after the goal, on ${listsOf(parameters).flat().join(', ')} or ${POSES_TOPIC}`;
    return { lack, isGathering: isGathering || !parameters['depth.required'] };
  }

  /** The frames of one field, topic by topic; or what is lacking; or nothing if there are no points. */
  field(parameters: Parameters, times: StationTimes): SensorReading[][] | Lack | undefined {
    const { merge_window: window, 'fusion.frames': wanted } = parameters;
    const time = this.clock.steady();
    const newest = Math.max(...this.streams.map((frames) => lastOf(frames).arrived));
    if (this.isDoubted || time - newest > parameters.max_plan_age) return undefined;
    const isCurrent = ({ frames, period }: Detector): boolean =>
      frames.length > 0 && newest - lastOf(frames).arrived <= (window && Math.max(window, OUT_OF_STEP * period));
    const current = topicsOf(parameters)
      .flatMap((topic) => this.heard.get(topic) ?? [])
      .filter(isCurrent);
    const streams = current.map(({ frames }) =>
      frames.slice(-wanted).filter(({ seen }) => secondsOf(seen) >= times.stillSince),
    );
    if (streams.some(({ length }) => length === 0))
      return { lack: 'the points were seen before the base came to stand', isGathering: true };

    // Wait for every listed camera: the tools would not avoid heads that only the missing one can see.
    const missing = listsOf(parameters)
      .flatMap((cameras) => (cameras.length > 1 ? cameras : []))
      .find(
        (camera) => !current.some(({ topic }) => topic === camera) && !this.seeBareGround(parameters, times, [camera]),
      );
    if (missing) {
      const isDue = this.heard.get(missing)?.period && !this.heard.get(missing)?.cadence.isSilent(time);
      const lack = `${missing} sent no points within merge_window = ${showSeconds(window)} of the others`;
      return {
        lack,
        isGathering: Boolean(isDue) || (parameters['detections.bare_after'] > 0 && this.hasPublisher(missing)),
      };
    }
    const patience = parameters['fusion.patience'] || Infinity;
    const short = streams.findIndex((frames) => frames.length < wanted && time - lastOf(frames).arrived < patience);
    if (short >= 0) {
      const { topic, cadence, isLeftOver } = current[short];
      const lack = `${topic} has sent ${streams[short].length} of fusion.frames = ${wanted} frames`;
      if (!cadence.isSilent(time)) return { lack, isGathering: true };
      return isLeftOver && times.goalSince === undefined ? undefined : { lack: `${lack}, and has fallen silent` };
    }
    const problem = streams.map((frames) => this.problemWith(frames, parameters)).find(Boolean);
    return problem ? { lack: problem } : streams;
  }

  private problemWith(frames: readonly SensorReading[], parameters: Parameters): string | undefined {
    const { topic, origin, labels = [] } = lastOf(frames);
    const problem = frames.some(({ points = [] }) => points.length > 0)
      ? positionsProblem(positionsIn([frames])[0], origin ? [origin] : [], parameters)
      : this.heard.get(topic)?.classes.problemWith(labels, parameters);
    return problem && `${topic}: ${problem}`;
  }
}
