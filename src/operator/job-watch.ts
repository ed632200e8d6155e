import type { ArmStatus, PickEvent } from '../control/api.js';
import type { Offer } from '../harvest/dispatch/api.js';
import type { JobEvents, JobStatus } from '../harvest/job-api.js';
import type { HarvestJob } from '../harvest/job.js';
import { MM_PER_METRE } from '../model/geometry.js';
import type { Parameters } from '../parameters/index.js';
import { headlineOf } from './headline.js';
import { COMMANDS, type ArmCount, type ChecklistItem, type OperatorCommand, type RobotStatus } from './status.js';

/** In seconds. A rate over less work than this says little. */
const SHORTEST_WORK = 10;

export interface WatchDependencies {
  parameters(): Parameters;
  /** In seconds, by a steady clock. */
  now(): number;
  odometryTime(): number | undefined;
  /** Why Start would be refused: it runs one plan on ROS, and a whole row in a simulation. */
  startRefusal(): string | undefined;
}

export function countPick(counts: ArmCount[], name: string, event: PickEvent): void {
  if (!counts.some((count) => count.name === name)) counts.push({ name, harvested: 0, failed: 0 });
  const count = counts.find((each) => each.name === name) as ArmCount;
  if (event === 'picked' || event === 'unconfirmed') count.harvested++;
  if (event === 'failed') count.failed++;
}

export const rateOf = (counts: readonly ArmCount[], seconds: number): number | undefined =>
  seconds < SHORTEST_WORK ? undefined : (3600 * counts.reduce((sum, { harvested }) => sum + harvested, 0)) / seconds;

function controllerItem({ name: arm, connected, controllerState, position }: ArmStatus): ChecklistItem {
  const name = `Controller ${arm}`;
  if (!connected) return { name, health: 'fault', text: 'not connected' };
  const isSound = position && !/^(alarm|door)/i.test(controllerState);
  return { name, health: isSound ? 'ok' : 'fault', text: `${controllerState}${position ? '' : ', position unknown'}` };
}

/** Follows a job, and says what the page shows of it. It shares the job's thread, so it does no heavy work. */
export class JobWatch {
  /** The plan that runs, waits after a recovery, or ran last. */
  offer?: Offer;
  private done = new Map<string, Set<number>>();
  private station = { counts: [] as ArmCount[], seconds: 0, isOver: false };
  private workingSince?: number;
  private lastPick?: number;

  constructor(
    private readonly job: HarvestJob,
    private readonly dependencies: WatchDependencies,
  ) {
    job.on('plan', (offer) => {
      [this.offer, this.done] = [offer, new Map()];
      if (this.station.isOver) this.station = { counts: [], seconds: 0, isOver: false };
    });
    job.on('attempt', (attempt) => this.noteAttempt(attempt));
    // A station that was cut short goes on after the recovery, unless the base drives off.
    job.on('station', ({ nextDrive }) => (this.station.isOver ||= nextDrive > 0));
    job.base.on('lost', ({ kind }) => (this.station.isOver ||= kind === 'moving' && this.offer !== undefined));
    job.on('changed', () => this.keepTime());
  }

  refusal(command: OperatorCommand): string | undefined {
    if (command === 'stop') return undefined;
    return command === 'start' ? this.dependencies.startRefusal() : this.job.refusal(command);
  }

  /** `cameras` are the cameras' checklist items. The caller supplies them, as the job sees only plans. */
  status(cameras: readonly ChecklistItem[] = []): RobotStatus {
    this.keepTime();
    const status = this.job.status();
    const { counts, seconds, isOver } = this.station;
    return {
      state: status.state,
      message: status.message,
      headline: headlineOf(status, this.job.base.objection()?.text, this.refusal('start')),
      offered: COMMANDS.filter((command) => !this.refusal(command)),
      live: {
        planId: this.offer?.id ?? '',
        arms: status.arms.map(({ name, position }) => ({ position, done: this.done.get(name)?.size ?? 0 })),
        station: { arms: counts, perHour: rateOf(counts, seconds), isOver },
        checklist: [...cameras, ...status.arms.map(controllerItem), this.drift(status), this.odometry(), this.tools()],
      },
    };
  }

  private noteAttempt({ event, arm, index }: JobEvents['attempt'][0]): void {
    if (event === 'started' || event === 'interrupted') return;
    countPick(this.station.counts, arm, event);
    this.done.set(arm, (this.done.get(arm) ?? new Set()).add(index));
    this.lastPick = this.dependencies.now();
  }

  private keepTime(): void {
    const [now, { step, state }] = [this.dependencies.now(), this.job];
    if (!this.station.isOver) this.station.seconds += now - (this.workingSince ?? now);
    this.workingSince = step && state !== 'paused' ? now : undefined;
  }

  private ageOf(time: number | undefined): number | undefined {
    return time === undefined ? undefined : this.dependencies.now() - time;
  }

  private drift({ drift }: JobStatus): ChecklistItem {
    const [name, problem] = ['Calibration drift', this.job.cameraProblem];
    if (!drift) return { name, health: 'unused', text: 'not followed' };
    if (problem) return { name, health: 'fault', text: problem };
    if (drift.sightings === 0) return { name, health: 'unknown', text: 'too few tips seen to tell' };
    return { name, health: 'ok', text: `${Math.round(drift.shift * MM_PER_METRE)} mm` };
  }

  private odometry(): ChecklistItem {
    const [name, objection] = ['Odometry', this.job.base.objection()];
    if (!this.dependencies.parameters().odom_topic) return { name, health: 'unused', text: 'not watched' };
    const age = this.ageOf(this.dependencies.odometryTime());
    if (objection?.kind === 'unknown') return { name, health: 'fault', text: objection.text, age };
    return { name, health: 'ok', text: objection ? 'moving' : 'standing', age };
  }

  private tools(): ChecklistItem {
    const [name, problem, age] = ['Tools', this.job.toolProblem, this.ageOf(this.lastPick)];
    if (problem) return { name, health: 'fault', text: problem };
    if (!this.dependencies.parameters()['tool.service']) return { name, health: 'unused', text: 'switched by G-code' };
    return { name, health: 'ok', text: age === undefined ? 'ready' : 'last try', age };
  }
}
