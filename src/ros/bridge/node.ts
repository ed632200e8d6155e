import { existsSync } from 'node:fs';
import type { Machine } from '../../control/api.js';
import { realClock } from '../../control/clock.js';
import { cyclesOf, readTail } from '../../control/log/reader.js';
import { logPathOf } from '../../control/log/writer.js';
import { pickCountOf, type PlanContents, type Offer } from '../../harvest/dispatch/api.js';
import { HarvestJob } from '../../harvest/job.js';
import { PlannerWatch } from '../../harvest/planner-watch.js';
import { NO_PLAN_YET } from '../../harvest/scene/problem.js';
import { messageOf } from '../../model/errors.js';
import type { Field, Plan } from '../../model/plan.js';
import { counted } from '../../model/text.js';
import { showSeconds } from '../../model/time.js';
import { logHeardBy } from '../../operator/documents.js';
import { STOP_REASON } from '../../operator/robot.js';
import { ROS } from '../../parameters/declarations/ros.js';
import type { Parameters } from '../../parameters/index.js';
import { isSimulated } from '../../parameters/values/port-address.js';
import { createMachine } from '../../runtime/machine.js';
import { briefingPublisher } from '../briefing-message.js';
import { followCoverage } from '../coverage-message.js';
import { LiveParameters } from '../live-parameters.js';
import { followOdometry } from '../odometry.js';
import { operatorPublisher } from '../operator-topics.js';
import { PLAN_TYPE } from '../plan-message.js';
import { decode } from '../rcl/codec.js';
import type { RosNode } from '../rcl/node.js';
import { serveParameters } from '../rcl/parameter-services.js';
import { PLANNER_STATUS_TYPE, type PlannerStatusMessage } from '../status-message.js';
import { secondsOf, stampOf, type Header } from '../../harvest/scene/stamp.js';
import { nodeThread } from '../worker/index.js';
import { publishBaseLock } from './base-lock.js';
import { serveHarvest, stopReportOf } from './harvest.js';
import { Mounts } from './mounts.js';
import { feedOperator } from './operator-feed.js';
import { Reports } from './reports.js';
import { followTips } from './tips.js';
import { Tools } from './tools.js';

/** The machine does not read these, so they may change during a cycle. */
const isOwnParameter = (name: string): boolean =>
  name === 'auto_execute' || Object.hasOwn(ROS, name) || name.startsWith('base.');

const describe = ({ plan }: Offer): string =>
  `${counted(pickCountOf(plan), 'pick')}, planned to take ${showSeconds(plan.cycle_time)}`;

const wallTime = (): number => Date.now() / 1000;

/** Puts the harvest job on ROS: plans, odometry and requests in; status and reports out. */
export class BridgeNode {
  private readonly parameters: LiveParameters;
  private readonly machine: Machine;
  private readonly worker = nodeThread();
  private readonly planner: PlannerWatch;
  private readonly mounts: Mounts;
  private readonly job: HarvestJob;
  private readonly reports: Reports;
  private odometryTime?: number;

  constructor(
    private readonly node: RosNode,
    parameters: Parameters,
  ) {
    this.parameters = new LiveParameters(parameters, 'bridge');
    const tools = new Tools(node, parameters);
    const openLog = logHeardBy(operatorPublisher(node, 'records'));
    this.machine = createMachine(parameters, { toolServer: tools.call, openLog });
    this.planner = new PlannerWatch(node);
    this.mounts = new Mounts(node, parameters.frame_id);
    this.job = new HarvestJob({
      clock: {
        now: node.now,
        steady: node.steady,
        after: (seconds, action) => realClock.after(seconds, () => node.guarded('a timer', action)),
      },
      wallTime,
      machine: this.machine,
      parameters: () => this.parameters.current,
      plan: (field, alreadyPicked) => this.plan(field, alreadyPicked),
      planner: this.planner,
      toolObjection: () => tools.objection(),
      mountIn: (frame) => this.mounts.robotIn(frame),
    });
    this.reports = new Reports(node, this.parameters, this.job);
    this.machine.on('log', node.log);
    this.publishEvents();
  }

  async start(): Promise<void> {
    const { node, machine, job } = this;
    await this.worker.run('prepare', PLAN_TYPE);
    this.recall();
    this.serveParameters();
    this.serveRequests();
    this.subscribe();
    publishBaseLock(node, job, machine);
    feedOperator(node, job, this.parameters, () => this.odometryTime);
    node.onJumpBack(() => job.restartTime());
    machine.connect().then(
      () => node.log('info', `connected to ${this.parameters.current.arms.join(', ')}`),
      (error: unknown) => node.log('error', `${messageOf(error)}; still trying`),
    );
  }

  async close(reason: string): Promise<void> {
    const { node, job } = this;
    await job
      .cancel(`the bridge is shutting down: ${reason}`)
      .catch((error: unknown) => node.log('error', messageOf(error)));
    node.guarded('status', () => this.reports.report());
    await this.machine.close();
  }

  private recall(): void {
    const parameters = this.parameters.current;
    const path = logPathOf(parameters);
    if (!parameters.odom_topic || !path || !existsSync(path)) return;
    const since = wallTime() - parameters['harvest.regrow_after'];
    for (const records of cyclesOf(readTail(path, since, (text) => this.node.log('warn', text))))
      if (records[0].simulated === isSimulated(parameters)) this.job.recall(records);
  }

  private publishEvents(): void {
    const { node, job } = this;
    const frame = this.parameters.current.frame_id;
    const publishPlan = node.publisher(PLAN_TYPE, 'bridge/plan', { latched: true });
    const publishReport = node.publisher('safflower_picker/StopReport', 'stop_report', { latched: true });
    const publishBriefing = briefingPublisher(node, frame);
    let latest: Offer | undefined;
    job.on('plan', (offer) =>
      node.guarded('bridge/plan', async () => {
        const { id, plan, seen, bytes } = (latest = offer);
        const label = { header: { stamp: stampOf(seen), frame_id: frame }, id };
        const message = bytes ?? (await this.worker.run('encodePlan', { plan, label }));
        if (latest === offer) publishPlan(message);
      }),
    );
    job.on('station', (report) =>
      node.guarded('stop_report', () =>
        publishReport({ ...stopReportOf(report), header: { stamp: node.stamp(), frame_id: frame } }),
      ),
    );
    job.on('briefing', (briefing) => node.guarded('bridge/briefing', () => publishBriefing(briefing)));
    // Publish at once, to replace the briefing that the planner may still hold from an earlier bridge.
    publishBriefing(job.briefing());
    job.on('log', node.logThrottled);
    // Deferred, so that a report never shows half of a change.
    job.on('changed', () => setImmediate(() => node.guarded('status', () => this.reports.changed())));
  }

  private serveParameters(): void {
    this.parameters.accept = (next, changed) => {
      if (changed.every(isOwnParameter)) return;
      this.machine.reconfigure(next);
      this.job.discard(`${changed[0]} has changed`);
    };
    this.parameters.onChange = () => this.reports.describeRobot();
    serveParameters(this.node, this.parameters);
  }

  private serveRequests(): void {
    const { node, job, machine } = this;
    const trigger = (name: string, act: () => Promise<string>): void =>
      node.service('std_srvs/Trigger', name, () =>
        act().then(
          (message) => ({ success: true, message }),
          (error: unknown) => ({ success: false, message: messageOf(error) }),
        ),
      );
    const stop = async (reason: string): Promise<string> => {
      await job.stop(reason);
      if (machine.stopDoubts.length > 0) throw new Error(machine.stopDoubts.join('; '));
      const tools = this.parameters.current['tool.service']
        ? "each tool's server ends its own pick"
        : 'the tools are off';
      return `the arms stand and ${tools}`;
    };
    // Register the stops first, because requests that arrive together are served in this order.
    trigger('bridge/stop', () => stop('bridge/stop was called'));
    trigger('operator/stop', () => stop(STOP_REASON));
    trigger('bridge/pause', () => job.pause().then(() => 'paused'));
    trigger('bridge/resume', () => job.resume().then(() => 'resumed'));
    trigger('bridge/home', () => job.home().then(() => 'the arms are homed'));
    trigger('bridge/home_placed_by_hand', () => job.home({ isPlacedByHand: true }).then(() => 'the arms are homed'));
    trigger('bridge/start', async () => `started ${describe(await job.start())}`);
    trigger('bridge/recover', async () => {
      const rest = await job.recover();
      const left = rest ? `bridge/start runs the remaining ${describe(rest)}` : job.notice;
      return `the arms are home; ${left ?? 'no flower is left'}`;
    });
    serveHarvest(node, job);
  }

  /** Plans and commands use volatile QoS: one sent before the bridge started must never move an arm. */
  private subscribe(): void {
    const { node, job, planner } = this;
    const { arms, odom_topic: odometry, 'camera.max_drift': maxDrift } = this.parameters.current;
    node.subscribeToBytes(PLAN_TYPE, 'plan', {}, (bytes) =>
      job.offer(secondsOf(decode<Header>('std_msgs/Header', bytes).stamp), () => this.read(bytes)),
    );
    node.subscribe<PlannerStatusMessage>(PLANNER_STATUS_TYPE, 'planner/status', { latched: true }, (status) => {
      const { problem, robot } = status;
      if (problem && problem !== planner.problem) job.withdraw(problem);
      planner.hear({ problem, isGathering: problem.startsWith(NO_PLAN_YET), robot: { ...JSON.parse(robot) } });
    });
    followCoverage(node, (seen) => (job.coverage = seen));
    for (const arm of arms)
      node.subscribe<{ data: string }>('std_msgs/String', `${arm}/command`, { depth: 10 }, ({ data }) =>
        this.machine.command(arm, data),
      );
    if (odometry)
      followOdometry(node, odometry, (report) => {
        this.odometryTime = node.steady();
        job.base.hear(report);
      });
    if (maxDrift > 0) followTips(node, this.parameters.current, this.mounts, job);
    if (odometry || maxDrift > 0) this.mounts.subscribe();
  }

  private async read(bytes: Uint8Array): Promise<PlanContents> {
    const { id, json } = await this.worker.run('readPlan', bytes);
    return { id, plan: JSON.parse(json) as Plan, bytes };
  }

  private async plan(field: Field, alreadyPicked: readonly number[]): Promise<Plan> {
    const job = { field, alreadyPicked, parameters: this.parameters.current };
    return JSON.parse(await this.worker.run('replan', job)) as Plan;
  }
}
