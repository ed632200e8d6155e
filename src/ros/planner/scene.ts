import type { Stamp } from '../../formats/transforms.js';
import type { Parameters } from '../../parameters/index.js';
import { secondsOf, showSeconds } from '../time.js';
import type { Points } from '../worker/points.js';

export const POSES_TOPIC = 'picking_poses';
export const LEGACY_TOPIC = 'picking_points_legacy';

/** An obstacle cloud read this many seconds ago is good enough while the next one is on its way. */
const RECENT = 1;

export interface Sighting extends Points {
  readonly topic: string;
  readonly seen: Stamp;
  /** By the steady clock. */
  readonly arrived: number;
}

export interface Snapshot {
  /** In the order of their topics. */
  readonly sightings: readonly Sighting[];
  /** When the oldest of the picking points was seen. */
  readonly seen: Stamp;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Float64Array): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

/** The latest that each topic has said, and whether that is enough to plan with. */
export class Scene {
  private readonly points = new Map<string, Sighting>();
  private readonly obstacles = new Map<string, Sighting>();
  private readonly unreadable = new Map<string, number>();
  private readonly readAt = new Map<string, number>();

  /** `isComing` says whether a message on an obstacle topic has arrived and is not yet read. */
  constructor(private readonly isComing: (topic: string) => boolean) {}

  putPoints(sighting: Sighting): void {
    this.points.set(sighting.topic, sighting);
  }

  /** Returns whether the obstacles differ from the last on that topic. */
  putObstacles(sighting: Sighting, time: number): boolean {
    const before = this.obstacles.get(sighting.topic);
    this.obstacles.set(sighting.topic, sighting);
    this.unreadable.delete(sighting.topic);
    this.readAt.set(sighting.topic, time);
    return !before || !bytesOf(before.columns).equals(bytesOf(sighting.columns));
  }

  /** Holds planning until a good cloud comes on that topic, or until the steady clock shows `until`. */
  refuseObstacles(topic: string, until: number): void {
    this.unreadable.set(topic, until);
  }

  /** Makes planning wait for the obstacle clouds that are being read. */
  outdateObstacles(): void {
    this.readAt.clear();
  }

  /** Forgets the points that arrived up to that time. */
  forgetPoints(until = Infinity): void {
    for (const [topic, { arrived }] of this.points) if (arrived <= until) this.points.delete(topic);
  }

  /** What to plan, or what is lacking, or nothing if there are no points. */
  snapshot(parameters: Parameters, time: number): Snapshot | { lack: string } | undefined {
    const { point_topics: cameras, merge_window: window } = parameters;
    const newest = Math.max(...[...this.points.values()].map(({ arrived }) => arrived));
    if (time - newest > parameters.max_plan_age) return undefined;
    const flowers = [...new Set([...cameras, POSES_TOPIC, LEGACY_TOPIC])]
      .flatMap((topic) => this.points.get(topic) ?? [])
      .filter(({ arrived }) => newest - arrived <= window);

    // Heads that only the silent camera can see would not be cleared.
    const silent = cameras.length > 1 && cameras.find((camera) => !flowers.some(({ topic }) => topic === camera));
    if (silent) return { lack: `${silent} sent no points within merge_window = ${showSeconds(window)} of the others` };
    for (const topic of parameters.obstacle_topics) {
      const lack = this.obstacleLack(topic, parameters.max_obstacle_age, time);
      if (lack) return { lack };
    }
    const seen = flowers.map((each) => each.seen).reduce((a, b) => (secondsOf(b) < secondsOf(a) ? b : a));
    const obstacles = parameters.obstacle_topics.flatMap((topic) => this.obstacles.get(topic) ?? []);
    return { sightings: [...flowers, ...obstacles], seen };
  }

  private obstacleLack(topic: string, maxAge: number, time: number): string | undefined {
    const age = time - (this.obstacles.get(topic)?.arrived ?? -Infinity);
    if (time < (this.unreadable.get(topic) ?? -Infinity)) return `the latest cloud on ${topic} was refused`;
    const isRecent = time - (this.readAt.get(topic) ?? -Infinity) < RECENT;
    if (!isRecent && this.isComing(topic)) return `a cloud on ${topic} still waits for its transform`;
    if (maxAge > 0 && age > maxAge) return `${topic} sent no cloud within max_obstacle_age = ${showSeconds(maxAge)}`;
    return undefined;
  }
}
