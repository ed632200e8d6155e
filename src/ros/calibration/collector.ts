import { randomUUID } from 'node:crypto';
import { writeWhole } from '../../formats/output-file.js';
import { pairsText } from '../../formats/pairs-file.js';
import { messageOf } from '../../model/errors.js';
import { pointsIn } from '../../model/sensing.js';
import { shellWord, counted } from '../../model/text.js';
import { showSeconds } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import { tipPairs, type GridPlace } from '../../perception/calibration/tip-pairs.js';
import type { GridTour } from '../../planning/grid-tour.js';
import { messageOfPlan, PLAN_TYPE } from '../plan-message.js';
import { ClassWatch } from '../../harvest/scene/classes.js';
import type { SensorReading } from '../../harvest/scene/sighting.js';
import { Sources } from '../planner/sources.js';
import type { RosNode } from '../rcl/node.js';
import { isInCycle, STATUS_TYPE, type StatusMessage } from '../status-message.js';
import { secondsOf, type Header } from '../../harvest/scene/stamp.js';

/** The part of each dwell whose frames count: after the arm has stopped vibrating, and well before it moves on. */
const [SETTLED, LEAVING] = [0.3, 0.85];

interface Status extends StatusMessage {
  readonly header: Header;
  readonly waiting_plan_id: string;
  readonly arms: readonly { name: string; steps_done: number }[];
}

/** Offers the bridge a tour of a grid, and pairs what the detector sees with where the arms stand. */
export class Collector {
  private readonly id = randomUUID();
  private readonly sightings: SensorReading[] = [];
  /** For each arm, when it began each step, in ROS time. */
  private readonly began = new Map<string, number[]>();
  private readonly classes = new ClassWatch();
  private readonly sources: Sources;
  private status?: Status;
  private phase: 'offering' | 'touring' | 'over' = 'offering';
  private hasInvited = false;

  constructor(
    private readonly node: RosNode,
    private readonly parameters: Parameters,
    private readonly tour: GridTour,
    private readonly path: string,
  ) {
    this.sources = new Sources(node, {
      isUncalibrated: true,
      parameters: () => parameters,
      saw: (sighting) => this.take(sighting),
      refused: (topic, _, error) => node.logThrottled('warn', `${topic}: ${messageOf(error)}`),
    });
  }

  async start(): Promise<void> {
    const { node, parameters, sources } = this;
    await sources.prepare();
    sources.subscribe();
    node.subscribe<Status>(STATUS_TYPE, 'status', { depth: 100 }, (status) => this.follow(status));
    const publishPlan = node.publisher(PLAN_TYPE, 'plan');
    node.every(0.5, () => {
      if (this.phase !== 'offering' || this.status?.state !== 'idle' || this.status.waiting_plan_id === this.id) return;
      const objection = this.objection();
      if (objection) return node.logThrottled('warn', objection);
      publishPlan(
        messageOfPlan(this.tour.plan, { header: { stamp: node.stamp(), frame_id: parameters.frame_id }, id: this.id }),
      );
    });
  }

  /** Writes the pairs so far, also after a tour that was cut short. */
  finish(): void {
    if (this.phase !== 'touring') return;
    this.phase = 'over';
    const places = this.places();
    const pairs = tipPairs(places, this.parameters);
    writeWhole(this.path, pairsText(pairs));
    const tally = `${counted(pairs.length, 'pair')} from ${counted(places.length, 'place')}`;
    if (pairs.length > 0) this.node.log('info', `wrote ${tally}. Next: ${this.nextCommand()}`);
    else this.node.log('warn', `wrote ${tally}: the detector saw nothing that moved with an arm`);
  }

  private nextCommand(): string {
    const { buffer } = this.sources.frames;
    const [{ frame = 'camera' }] = this.sightings;
    const root = buffer.rootOf(frame);
    // A frame can have only one parent, so where the camera's driver gives it one, the pose must go to the root.
    const mount = root !== frame && root !== buffer.rootOf(this.parameters.frame_id) ? ['--mount-frame', root] : [];
    const words = [this.path, '--out', 'camera.yaml', '--frame', frame, ...mount];
    return `safflower calibrate ${words.map(shellWord).join(' ')}`;
  }

  private objection(): string | undefined {
    if (this.node.hasPublisher('planner/status'))
      return 'a planner is running, and would take the tool tip for a flower; end it first';
    return this.sightings.length === 0 ? 'waiting for the detector: no frame has come' : undefined;
  }

  private take(sighting: SensorReading): void {
    const first = this.sightings[0] ?? sighting;
    if (sighting.topic !== first.topic || sighting.frame !== first.frame)
      return this.node.logThrottled(
        'warn',
        `${sighting.topic}: ignored, as the camera on ${first.topic} is being calibrated`,
      );
    const { points = [], labels = [] } = sighting;
    this.classes.note(labels);
    const problem = points.length === 0 && this.classes.problemWith(labels, this.parameters);
    if (problem) this.node.logThrottled('warn', problem);
    if (this.phase === 'touring' || this.sightings.length === 0) this.sightings.push(sighting);
  }

  private follow(status: Status): void {
    this.status = status;
    if (status.waiting_plan_id === this.id && !this.hasInvited) {
      this.hasInvited = true;
      this.node.log(
        'info',
        `a tour of ${showSeconds(this.tour.plan.cycle_time)} waits. Empty the whole work area, then call bridge/start`,
      );
    }
    if (status.plan_id !== this.id || this.phase === 'over') return;
    this.phase = 'touring';
    for (const { name, steps_done: step } of status.arms) {
      const times = this.began.get(name) ?? [];
      times[step] ??= secondsOf(status.header.stamp);
      this.began.set(name, times);
    }
    if (!isInCycle(status.state)) this.finish();
  }

  /** The places at which an arm has stood for its whole dwell. */
  private places(): GridPlace[] {
    return this.tour.stations.flatMap(({ arm, step, at }) => {
      const [from, to] = [step, step + 1].map((each) => this.began.get(arm)?.[each]);
      if (from === undefined || to === undefined) return [];
      const frames = this.sightings.filter(({ seen }) => {
        const share = (secondsOf(seen) - from) / (to - from);
        return share >= SETTLED && share <= LEAVING;
      });
      return { arm, at, frames: frames.map(({ points = [] }) => ({ points: pointsIn(points) })) };
    });
  }
}
