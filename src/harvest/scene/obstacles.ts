import { isDeepStrictEqual } from 'node:util';
import { showSeconds, type Clocks } from '../../model/time.js';
import { depthFramesOf } from '../../parameters/declarations/perception.js';
import { PLANNER_NODE } from '../../parameters/declarations/ros.js';
import type { Parameters } from '../../parameters/index.js';
import { Cadence, SILENCE } from './cadence.js';
import { lastOf, type Lack, type SensorReading } from './sighting.js';
import { secondsOf } from './stamp.js';

/** An obstacle cloud read this many seconds ago is good enough while the next one is on its way. */
const RECENT = 1;
/** A topic that changes this many times in quick succession is a sensor stream, not a map. */
const STREAM_CHANGES = 3;

class ObstacleTopic {
  clouds: SensorReading[] = [];
  readAt = -Infinity;
  /** Why the last message was refused. It holds planning until the steady clock shows `until`. */
  refusal?: { readonly cause: string; readonly until: number };
  readonly cadence = new Cadence();
  /** When the topic's content last changed, and how many times in quick succession. */
  private changes = { time: -Infinity, count: 0 };

  constructor(readonly topic: string) {}

  get isStream(): boolean {
    return this.changes.count >= STREAM_CHANGES;
  }

  noteChange(time: number): void {
    const goesOn = this.isStream || time - this.changes.time < SILENCE;
    this.changes = { time, count: goesOn ? this.changes.count + 1 : 1 };
  }

  get isMap(): boolean {
    const latest = this.clouds.at(-1);
    return Boolean(latest?.mayBeMap) && latest?.image?.share === undefined && !this.isStream;
  }

  get isCamera(): boolean {
    return this.clouds.at(-1)?.image !== undefined && !this.isMap;
  }
}

const topicsOf = (parameters: Parameters): string[] => [
  ...new Set([...parameters.obstacle_topics, ...parameters.depth_topics]),
];

const contentOf = ({ columns, view, image }: SensorReading): unknown =>
  view && image ? image.digest : [columns, view];

/** The latest clouds and depth images of each topic, and whether they can be trusted at this station. */
export class Obstacles {
  private readonly topics = new Map<string, ObstacleTopic>();

  /** `isComing` says whether a message on a topic has arrived and is not yet read. */
  constructor(
    private readonly clock: Clocks,
    private readonly isComing: (topic: string) => boolean,
  ) {}

  get topicCount(): number {
    return [...this.topics.values()].filter(({ clouds }) => clouds.length > 0).length;
  }

  /** The latest image of each depth camera. */
  get images(): SensorReading[] {
    return [...this.topics.values()].flatMap(({ isCamera, clouds }) => (isCamera ? [lastOf(clouds)] : []));
  }

  /** Returns whether the obstacles differ from the last on that topic. */
  put(sighting: SensorReading, parameters: Parameters): boolean {
    const own = this.of(sighting.topic);
    const before = own.clouds.at(-1);
    const isReadAgain = before?.arrived === sighting.arrived;
    const isNew = !before || !isDeepStrictEqual(contentOf(before), contentOf(sighting));
    const earlier = sighting.view ? own.clouds.filter(({ view, arrived }) => view && arrived !== sighting.arrived) : [];
    own.clouds = [...earlier, sighting].slice(-depthFramesOf(parameters));
    own.readAt = this.clock.steady();
    if (isReadAgain) return isNew || sighting.view !== undefined;
    own.refusal = undefined;
    own.cadence.note(sighting.arrived);
    if (isNew) own.noteChange(sighting.arrived);
    return isNew;
  }

  refuse(topic: string, cause: string, until: number): void {
    this.of(topic).refusal = { cause, until };
  }

  /** Makes planning wait for the clouds that are being read. */
  outdate(): void {
    for (const own of this.topics.values()) [own.readAt, own.clouds] = [-Infinity, own.clouds.slice(-1)];
  }

  /** Each topic's latest cloud, and the images before it that were taken since `time`. */
  since(time: number, parameters: Parameters): SensorReading[] {
    return topicsOf(parameters).flatMap((topic) =>
      this.of(topic).clouds.filter(({ seen }, index, all) => index === all.length - 1 || secondsOf(seen) >= time),
    );
  }

  /** With `imageSince`, there must be a depth camera, and each must have sent an image that was taken since then. */
  lack(parameters: Parameters, stillSince: number, imageSince?: number): Lack | undefined {
    const all = topicsOf(parameters).map((topic) => this.of(topic));
    const refused = ({ topic, refusal }: ObstacleTopic): Lack | undefined =>
      refusal && { lack: `the latest cloud on ${topic} was refused: ${refusal.cause}` };
    // Report a refusal first: a topic whose messages are refused also looks silent, which would mislead.
    const anyRefusal = all.map(refused).findLast(Boolean);
    if (imageSince !== undefined && this.images.length === 0) return anyRefusal ?? { lack: this.absence(parameters) };
    for (const own of all) {
      const isHeld = this.clock.steady() < (own.refusal?.until ?? -Infinity);
      const lack = this.lackOf(own, parameters, stillSince, imageSince);
      if (isHeld || lack) return refused(own) ?? anyRefusal ?? lack;
    }
    return undefined;
  }

  private of(topic: string): ObstacleTopic {
    if (!this.topics.has(topic)) this.topics.set(topic, new ObstacleTopic(topic));
    return this.topics.get(topic) as ObstacleTopic;
  }

  private absence({ depth_topics: images, obstacle_topics: clouds }: Parameters): string {
    const list = clouds.find((topic) => this.of(topic).isStream);
    const hint = list ? `; if the plain lists on ${list} are a depth camera's, set depth.clean to always` : '';
    return `no depth image has come on ${[...images, ...clouds].join(' or ')}, and depth.required is set${hint}`;
  }

  /**
   * Whether to wait for this topic. Clouds and depth images are alternatives, so a default topic that was never heard
   * is not waited for. If neither kind is in use, the cloud topic is.
   */
  private isExpected(topic: string, parameters: Parameters): boolean {
    const isInUse = (name: 'obstacle_topics' | 'depth_topics'): boolean =>
      !isDeepStrictEqual(parameters[name], PLANNER_NODE[name].default) ||
      this.of(parameters[name][0]).clouds.length > 0;
    return parameters.depth_topics.includes(topic)
      ? isInUse('depth_topics')
      : isInUse('obstacle_topics') || !isInUse('depth_topics');
  }

  private lackOf(
    own: ObstacleTopic,
    parameters: Parameters,
    stillSince: number,
    imageSince?: number,
  ): Lack | undefined {
    const { topic, clouds, cadence } = own;
    const [latest, time] = [clouds.at(-1), this.clock.steady()];
    if (time - own.readAt >= RECENT && this.isComing(topic))
      return { lack: `a cloud on ${topic} still waits for its transform` };
    const staleness = this.staleness(own, parameters);
    if (staleness) return { lack: staleness };
    const mustShow = imageSince !== undefined && (own.isCamera || parameters.depth_topics.includes(topic));
    if (!latest)
      return mustShow && this.isExpected(topic, parameters)
        ? { lack: `no depth image has come on ${topic}` }
        : undefined;
    const [seen, isGathering] = [secondsOf(latest.seen), !cadence.isSilent(time)];
    if (mustShow && seen < imageSince) return { lack: `${topic} has sent no depth image of this station`, isGathering };
    if (!latest.isLasting && seen < stillSince)
      return { lack: `the latest cloud on ${topic} was seen before the base came to stand`, isGathering };
    return undefined;
  }

  private staleness({ topic, clouds, isMap }: ObstacleTopic, parameters: Parameters): string | undefined {
    const { max_obstacle_age: maxAge, depth_topics: depthTopics } = parameters;
    const { arrived = -Infinity, lag = 0 } = clouds.at(-1) ?? {};
    if (maxAge === 0 || this.clock.steady() - arrived + lag <= maxAge) return undefined;
    // A map is exempt from max_obstacle_age only if there is also a depth camera for that limit to apply to.
    if ((isMap && this.images.length > 0) || !this.isExpected(topic, parameters)) return undefined;
    if (lag > maxAge)
      return `the latest cloud on ${topic} was stamped ${showSeconds(lag)} before it came, and max_obstacle_age is ${showSeconds(maxAge)}`;
    const other = this.topicCount === 0 && !depthTopics.includes(topic) ? `, nor ${depthTopics[0]} an image` : '';
    return `${topic} sent no cloud within max_obstacle_age = ${showSeconds(maxAge)}${other}`;
  }
}
