import { randomUUID } from 'node:crypto';
import type { Machine } from '../../control/api.js';
import { pickCountOf, type Contents, type Offer } from '../../harvest/dispatch/api.js';
import { Dispatcher } from '../../harvest/dispatch/dispatcher.js';
import { messageOf } from '../../model/errors.js';
import type { Field, Plan } from '../../model/plan.js';
import { counted } from '../../model/text.js';
import { showSeconds } from '../../model/time.js';
import { ROS } from '../../parameters/declarations/ros.js';
import type { Parameters } from '../../parameters/index.js';
import { createMachine } from '../../runtime/machine.js';
import { LiveParameters } from '../live-parameters.js';
import { PLAN_TYPE, type PlanLabel } from '../plan-message.js';
import { decode } from '../rcl/codec.js';
import type { RosNode } from '../rcl/node.js';
import { serveParameters } from '../rcl/parameter-services.js';
import { PLANNER_STATUS_TYPE, type PlannerStatusMessage } from '../status-message.js';
import { secondsOf, type Header } from '../time.js';
import { nodeThread } from '../worker/index.js';
import { BaseInterlock } from './base-interlock.js';
import { Harvester, type HarvestGoal } from './harvest.js';
import { PlannerWatch } from './planner-watch.js';
import { Reports } from './reports.js';
import { Row } from './row.js';
import { Tools } from './tools.js';

/** The machine does not read these, so they may change during a cycle. */
const isOwnParameter = (name: string): boolean =>
  name === 'auto_execute' || Object.hasOwn(ROS, name) || name.startsWith('base.');

const describe = ({ plan }: Offer): string =>
  `${counted(pickCountOf(plan), 'pick')}, planned to take ${showSeconds(plan.cycle_time)}`;

/** Plans in; moving arms and their status out. */
export class BridgeNode {
  private readonly parameters: LiveParameters;
  private readonly machine: Machine;
  private readonly worker = nodeThread();
  private readonly planner = new PlannerWatch();
  private readonly dispatcher: Dispatcher;
  private readonly reports: Reports;
  private readonly row: Row;
  private readonly base: BaseInterlock;

  constructor(
    private readonly node: RosNode,
    parameters: Parameters,
  ) {
    this.parameters = new LiveParameters(parameters, 'bridge');
    const tools = new Tools(node, parameters);
    this.machine = createMachine(parameters, { toolServer: tools.call, basePose: () => this.base.pose() });
    this.row = new Row(
      node,
      this.machine,
      () => this.parameters.current,
      () => this.base.pose(),
    );
    const publishPlan = node.publisher(PLAN_TYPE, 'bridge/plan', { latched: true });
    const disagreement = (): string | undefined => this.planner.disagreement(this.parameters.current);
    const changed = (): void => node.guarded('status', () => this.reports.changed());
    this.dispatcher = new Dispatcher({
      machine: this.machine,
      clock: node,
      parameters: () => this.parameters.current,
      read: (bytes) => this.read(bytes),
      wrap: (plan) => this.wrap(plan),
      replan: (plan, picked) => this.replan(plan, picked),
      disagreement,
      toolObjection: () => tools.objection(),
      began: (cycle) => this.row.follow(cycle),
      baseObjection: () => this.base.objection(),
      show: (offer) => node.guarded('bridge/plan', () => publishPlan(offer.bytes)),
      // Deferred, so that a report never shows half of a change.
      changed: () => queueMicrotask(changed),
      warn: (text) => node.logThrottled('warn', text),
    });
    this.base = new BaseInterlock(node, () => this.parameters.current, {
      lost: (objection) => node.guarded('odometry', () => this.dispatcher.loseBase(objection)),
      stands: (since) => this.dispatcher.regainBase(since),
    });
    this.reports = new Reports(node, this.parameters, this.machine, this.dispatcher, disagreement);
    this.machine.on('status', () => setImmediate(changed));
    this.machine.on('log', node.log);
  }

  async start(): Promise<void> {
    const { node, machine } = this;
    await this.worker.run('prepare', PLAN_TYPE);
    this.row.recall();
    this.serveParameters();
    this.serveRequests();
    this.subscribe();
    this.base.start(machine);
    node.every(0.25, () => this.dispatcher.review());
    node.onJumpBack(() => this.dispatcher.restartTime());
    machine.connect().then(
      () => node.log('info', `connected to ${this.parameters.current.arms.join(', ')}`),
      (error: unknown) => node.log('error', `${messageOf(error)}; still trying`),
    );
  }

  async close(reason: string): Promise<void> {
    const cause = `the bridge is shutting down: ${reason}`;
    // A stop resets the controllers, which arms at rest are spared.
    if (['idle', 'connecting'].includes(this.machine.status().state)) this.dispatcher.suspend(cause);
    else await this.dispatcher.stop(cause).catch((error: unknown) => this.node.log('error', messageOf(error)));
    this.node.guarded('status', () => this.reports.report());
    await this.machine.close();
  }

  private serveParameters(): void {
    this.parameters.accept = (next, changed) => {
      if (changed.every(isOwnParameter)) return;
      this.machine.reconfigure(next);
      this.dispatcher.discard(`${changed[0]} has changed`);
    };
    this.parameters.onChange = () => this.reports.describeRobot();
    serveParameters(this.node, this.parameters);
  }

  private serveRequests(): void {
    const { node, machine, dispatcher } = this;
    const trigger = (name: string, act: () => Promise<string>): void =>
      node.service('std_srvs/Trigger', `bridge/${name}`, () =>
        act().then(
          (message) => ({ success: true, message }),
          (error: unknown) => ({ success: false, message: messageOf(error) }),
        ),
      );
    const answering = (message: string, act: () => Promise<void>) => async (): Promise<string> => {
      await act();
      return message;
    };
    // First, because requests that arrive together are served in this order.
    trigger('stop', answering('the arms stand and the tools are off', () => dispatcher.stop('bridge/stop was called'))); // prettier-ignore
    trigger('pause', answering('paused', () => machine.pause())); // prettier-ignore
    trigger('resume', answering('resumed', () => machine.resume())); // prettier-ignore
    trigger('home', answering('the arms are homed', () => dispatcher.home())); // prettier-ignore
    trigger('start', async () => `started ${describe(await dispatcher.start())}`);
    trigger('recover', async () => {
      const rest = await dispatcher.recover();
      return `the arms are home; ${rest ? `bridge/start runs the remaining ${describe(rest)}` : 'no flower is left'}`;
    });

    const harvester = new Harvester({
      dispatcher,
      machine,
      row: this.row,
      parameters: () => this.parameters.current,
      plannerProblem: () => this.base.objection()?.text ?? this.planner.problem,
    });
    const execute = (goal: HarvestGoal): Promise<object> => harvester.execute(goal);
    node.actionServer('safflower_picker/Harvest', 'harvest', execute, (goal) => harvester.cancel(goal));
  }

  /** Plans and commands are not taken latched: one from before the bridge started must never move an arm. */
  private subscribe(): void {
    const { node, dispatcher } = this;
    node.subscribeToBytes(PLAN_TYPE, 'plan', {}, (bytes) =>
      dispatcher.receive(secondsOf(decode<Header>('std_msgs/Header', bytes).stamp), bytes),
    );
    node.subscribe<PlannerStatusMessage>(PLANNER_STATUS_TYPE, 'planner/status', { latched: true }, (status) => {
      if (status.problem && status.problem !== this.planner.problem) dispatcher.withdraw(status.problem);
      this.planner.hear(status);
      dispatcher.review();
    });
    for (const arm of this.parameters.current.arms)
      node.subscribe<{ data: string }>('std_msgs/String', `${arm}/command`, { depth: 10 }, ({ data }) =>
        this.machine.command(arm, data),
      );
  }

  /** The planner does not know what was tried before, so a plan that picks such a flower is made again here. */
  private async read(bytes: Uint8Array): Promise<Contents> {
    const { id, json } = await this.worker.run('readPlan', bytes);
    const plan = JSON.parse(json) as Plan;
    const field = this.row.screened(plan);
    if (!field) return { id, plan, bytes };
    return this.wrap(await this.plan(field, []), {
      header: decode<Header>('std_msgs/Header', bytes),
      id: id && `${id}-screened`,
    });
  }

  private async wrap(
    plan: Plan,
    label: PlanLabel = { header: { stamp: this.node.stamp(), frame_id: plan.frame_id }, id: randomUUID() },
  ): Promise<Contents> {
    return { id: label.id, plan, bytes: await this.worker.run('encodePlan', { json: JSON.stringify(plan), label }) };
  }

  private replan(plan: Plan, alreadyPicked: readonly number[]): Promise<Plan> {
    return this.plan(this.row.screened(plan) ?? plan.field ?? { points: [] }, alreadyPicked);
  }

  private async plan(field: Field, alreadyPicked: readonly number[]): Promise<Plan> {
    const job = { field, alreadyPicked, parameters: this.parameters.current };
    return JSON.parse(await this.worker.run('replan', job)) as Plan;
  }
}
