import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Briefing } from '../../harvest/briefing.js';
import { secondsOf } from '../../harvest/scene/stamp.js';
import { PlannerProblem } from '../../harvest/scene/problem.js';
import { PlanScheduler, type Planning } from '../../harvest/scheduler.js';
import type { Box } from '../../model/geometry.js';
import { messageOf } from '../../model/errors.js';
import type { Parameters } from '../../parameters/index.js';
import { followBriefing } from '../briefing-message.js';
import { coveragePublisher } from '../coverage-message.js';
import { publishDiagnostics, type DiagnosticEntry } from '../diagnostics.js';
import { LiveParameters } from '../live-parameters.js';
import { robotText } from '../plan-message.js';
import type { Publish, RosNode } from '../rcl/node.js';
import { serveParameters } from '../rcl/parameter-services.js';
import { isInCycle, PLANNER_STATUS_TYPE, STATUS_TYPE, type StatusMessage } from '../status-message.js';
import type { Planned } from '../worker/plans.js';
import { nodeThread } from '../worker/index.js';
import { Inputs } from './inputs.js';
import { OperatorFeed } from './operator-feed.js';
import { Outputs } from './outputs.js';

const OBSTACLE_PARAMETERS = /^(obstacle_cell|clearance_|stroke_radius|min_separation|tool_body|carriage_width|depth\.)/;
/** Input that has been lacking for this many seconds beyond merge_window is worth a warning. */
const PATIENCE = 1;

/** Points in; plans, paths, G-code and markers out. */
export class PlannerNode {
  private readonly parameters: LiveParameters;
  private readonly worker = nodeThread();
  private readonly inputs: Inputs;
  private readonly outputs: Outputs;
  private readonly operator: OperatorFeed;
  private readonly publishStatus: Publish;
  private readonly publishCoverage: (seen: Box | undefined) => void;
  private readonly scheduler = new PlanScheduler<Planned>({
    begin: () => this.begin(),
    finish: (planned) => this.finish(planned),
    fail: (error) => this.problem.noteFault(`no plan: ${messageOf(error)}`),
  });
  private readonly counts = { plans: 0, planning_ms: 0 };
  private underWay = { topics: new Set<string>(), began: 0, seen: 0 };
  private readonly problem = new PlannerProblem({
    warn: (text) => this.node.logThrottled('warn', text),
    changed: () => this.reportStatus(),
  });

  constructor(
    private readonly node: RosNode,
    parameters: Parameters,
  ) {
    this.parameters = new LiveParameters(parameters, 'planner');
    this.outputs = new Outputs(node, this.parameters, this.worker);
    this.operator = new OperatorFeed(node, this.parameters);
    this.publishStatus = node.publisher(PLANNER_STATUS_TYPE, 'planner/status', { latched: true });
    this.publishCoverage = coveragePublisher(node, parameters.frame_id);
    this.inputs = new Inputs(node, this.parameters, {
      changed: () => this.scheduler.request(this.hasFieldWidened()),
      heard: (topic, kind) => this.operator.hear(topic, kind),
      took: (topic) => this.problem.noteGoodMessage(topic),
      refused: (topic, cause) => {
        // The plan under way lacks what the refused message showed.
        if (this.scheduler.isRunning) this.scheduler.request(true);
        this.problem.noteRefusal(topic, cause);
      },
    });
    this.parameters.onChange = (names) => {
      if (names.some((name) => OBSTACLE_PARAMETERS.test(name))) this.inputs.foldAgain();
      if (this.scheduler.isRunning) this.scheduler.request(true);
      this.reportStatus();
    };
  }

  /** Subscribes last, so that a publisher that waits for a subscriber finds the node ready. */
  async start(): Promise<void> {
    const { node, parameters } = this;
    await Promise.all([this.worker.run('warmUp', parameters.current), this.inputs.sources.prepare()]);
    serveParameters(node, parameters);
    publishDiagnostics(node, () => [this.diagnosis()]);
    node.subscribe<StatusMessage>(STATUS_TYPE, 'status', { depth: 10 }, (status) => this.followBridge(status));
    followBriefing(node, (briefing) => this.takeBriefing(briefing));
    node.every(0.05, () => this.scheduler.retry());
    node.every(0.25, () => this.listenForSilence());
    node.every(1, () => this.reportStatus());
    this.reportStatus();
    this.inputs.subscribe();
    node.log('info', `ready to plan for ${parameters.current.arms.join(', ')} in ${parameters.current.frame_id}`);
  }

  private takeBriefing(briefing: Briefing): void {
    const { inputs, scheduler } = this;
    const isOutdated =
      this.underWay.seen < (briefing.since ?? -Infinity) ||
      !isDeepStrictEqual(briefing.flowers, inputs.briefing.flowers);
    inputs.briefing = briefing;
    inputs.scene.expect(briefing.since);
    if (isOutdated && scheduler.isRunning) scheduler.request(true);
  }

  /** Polls for silent detectors, since silence triggers no callback. */
  private listenForSilence(): void {
    if (!this.scheduler.isRunning && this.inputs.scene.isSilent(this.parameters.current)) this.scheduler.request();
  }

  /** Whether more topics have data than the plan in progress uses. That plan could hit what only they show. */
  private hasFieldWidened(): boolean {
    // This runs for every frame, so the cheap test comes first and nearly always avoids a snapshot.
    if (!this.scheduler.isRunning || this.inputs.scene.topicCount <= this.underWay.topics.size) return false;
    const snapshot = this.inputs.snapshot();
    const topics = snapshot && 'sightings' in snapshot ? snapshot.sightings.map(({ topic }) => topic) : [];
    return new Set(topics).size > this.underWay.topics.size;
  }

  private begin(): Planning<Planned> | undefined {
    const [parameters, time] = [this.parameters.current, this.node.steady()];
    const snapshot = this.inputs.snapshot();
    if (snapshot && 'lack' in snapshot)
      return void this.problem.noteLack(snapshot, time, parameters.merge_window + PATIENCE);
    this.problem.noteNoLack();
    if (!snapshot) return void this.scheduler.withdraw();

    const { sightings, seen } = snapshot;
    this.underWay = { topics: new Set(sightings.map(({ topic }) => topic)), began: time, seen: secondsOf(seen) };
    const label = { header: { stamp: seen, frame_id: parameters.frame_id }, id: randomUUID() };
    this.operator.notePlan({ id: label.id, parameters });
    const abandoned = new Int32Array(new SharedArrayBuffer(4));
    return {
      result: this.worker.run('planSightings', {
        sightings,
        parameters,
        label,
        briefing: this.inputs.briefing,
        abandoned,
      }),
      abandon: () => void Atomics.store(abandoned, 0, 1),
    };
  }

  private finish(planned: Planned): void {
    this.publishCoverage(planned.coverage);
    this.outputs.publish(planned);
    this.counts.plans++;
    this.counts.planning_ms = Math.round((this.node.steady() - this.underWay.began) * 1000);
    this.node.logThrottled('info', `planned ${planned.summary}`);
    this.problem.notePlan();
  }

  private followBridge(status: StatusMessage): void {
    // The points of a cycle are used up: new obstacles must not bring a new plan for them.
    const inCycle = isInCycle(status.state);
    if (inCycle && !this.inputs.isInCycle) this.inputs.scene.useUpPoints(this.underWay.began);
    this.inputs.isInCycle = inCycle;
    this.outputs.follow(status);
    this.operator.follow(status.plan_id);
  }

  private reportStatus(): void {
    const { current } = this.parameters;
    const header = { stamp: this.node.stamp(), frame_id: current.frame_id };
    this.publishStatus({ header, problem: this.problem.text, robot: robotText(current) });
  }

  private diagnosis(): DiagnosticEntry {
    const { problem, counts, inputs } = this;
    const message = problem.text || (counts.plans ? 'planning' : 'waiting for points');
    return {
      subject: 'planning',
      level: problem.isFault ? 'warn' : 'ok',
      message,
      values: { ...inputs.counts, ...counts, is_planning: this.scheduler.isRunning },
    };
  }
}
