import { EventEmitter, once } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { LoggedRecord } from '../../control/log/reader.js';
import { SILENCE } from '../../harvest/scene/cadence.js';
import { CAMERAS } from '../../operator/camera-watch.js';
import type { Documents } from '../../operator/documents.js';
import { headline } from '../../operator/headline.js';
import type { OperatedRobot, ShownPlan } from '../../operator/robot.js';
import { COMMANDS, type ChecklistItem, type OperatorCommand, type RobotStatus } from '../../operator/status.js';
import { followOperatorTopic, OPERATOR_PERIOD, type PlanParameters } from '../operator-topics.js';
import { PLAN_TYPE } from '../plan-message.js';
import type { RclClient } from '../rcl/binding.js';
import type { RosNode } from '../rcl/node.js';
import { nodeThread } from '../worker/index.js';

/** In seconds. Even with its own delay, the page then shows a silent bridge within two seconds. */
const BRIDGE_SILENCE = 1.5;

const UNHEARD = 'the bridge node is not heard';
const OFFLINE: RobotStatus = {
  state: 'connecting',
  message: UNHEARD,
  headline: headline('Offline', 'halted', `${UNHEARD}, and the arms may still be moving; check that it runs`),
  offered: ['stop'],
};

/** The page has a stop of its own, so that the status and the log say who stopped the arms. */
const serviceOf = (name: OperatorCommand): string => (name === 'stop' ? 'operator/stop' : `bridge/${name}`);

const NO_PLANNER: readonly ChecklistItem[] = [
  { name: 'Planner', health: 'fault', text: 'the planner node is not heard' },
  ...CAMERAS.map((name): ChecklistItem => ({ name, health: 'unknown', text: 'only the planner can tell' })),
];

/** The bridge and the planner as the page sees them, from another process. Each command calls the bridge's service. */
export class RosRobot implements OperatedRobot {
  plan: ShownPlan | undefined;
  private robot = { status: OFFLINE, time: -Infinity };
  private cameras = { items: NO_PLANNER, time: -Infinity };
  private readonly sources: { bridge?: PlanParameters; planner?: PlanParameters; plan?: { id: string; json: string } } =
    {};
  private readonly clients: Map<OperatorCommand, RclClient>;
  private readonly news = new EventEmitter<{ status: [] }>().setMaxListeners(0);

  constructor(
    private readonly node: RosNode,
    documents: Documents,
  ) {
    const worker = nodeThread();
    node.guarded('bridge/plan', () => worker.run('prepare', PLAN_TYPE));
    this.clients = new Map(COMMANDS.map((name) => [name, node.serviceClient('std_srvs/Trigger', serviceOf(name))]));
    followOperatorTopic(node, 'robot', (status) => {
      this.robot = { status, time: node.steady() };
      this.news.emit('status');
    });
    followOperatorTopic(node, 'cameras', (items) => (this.cameras = { items, time: node.steady() }));
    followOperatorTopic(node, 'planner_parameters', (planner) => this.take({ planner }));
    followOperatorTopic(node, 'bridge_parameters', (bridge) => {
      // The bridge's parameters name the log, which holds the records from before this node started.
      if (!this.sources.bridge) {
        documents.recall(bridge.parameters);
        followOperatorTopic(node, 'records', (record) => documents.note(record as LoggedRecord));
      }
      this.take({ bridge });
    });
    node.subscribeToBytes(PLAN_TYPE, 'bridge/plan', { latched: true }, async (bytes) =>
      this.take({ plan: await worker.run('readPlan', bytes) }),
    );
  }

  status(): RobotStatus {
    const [{ status, time }, now] = [this.robot, this.node.steady()];
    if (now - time > BRIDGE_SILENCE || !status.live) return OFFLINE;
    const cameras = now - this.cameras.time > SILENCE ? NO_PLANNER : this.cameras.items;
    return { ...status, live: { ...status.live, checklist: [...cameras, ...status.live.checklist] } };
  }

  async command(name: OperatorCommand): Promise<void> {
    const client = this.clients.get(name) as RclClient;
    // Send only a stop to a silent bridge: if it is hung, it would run the command whenever it woke up.
    if (!client.isServiceServerAvailable() || (name !== 'stop' && !this.status().live)) throw new Error(UNHEARD);
    const { success, message } = await this.call(client);
    // Wait for the next status, so that the caller's next poll shows the command's effect.
    await once(this.news, 'status', { signal: AbortSignal.timeout(1000 * BRIDGE_SILENCE) }).catch(() => {});
    if (!success) throw new Error(message);
  }

  private call(client: RclClient): Promise<{ success: boolean; message: string }> {
    return new Promise((resolve, reject) => {
      const asked = this.node.steady();
      const watch = this.node.every(OPERATOR_PERIOD, () => {
        if (this.node.steady() - Math.max(asked, this.robot.time) < SILENCE) return;
        clearInterval(watch);
        reject(new Error(UNHEARD));
      });
      client.sendRequest({}, (answer) => {
        clearInterval(watch);
        resolve(answer);
      });
    });
  }

  /** A plan and its parameters come in any order. The bridge makes some plans itself, such as what a recovery leaves. */
  private take(news: RosRobot['sources']): void {
    const { bridge, planner, plan } = Object.assign(this.sources, news);
    if (!bridge || (bridge.id && plan?.id !== bridge.id)) return;
    const shown = { ...(planner?.id === bridge.id ? planner : bridge), plan: bridge.id ? plan?.json : undefined };
    if (!isDeepStrictEqual(shown, this.plan)) this.plan = shown;
  }
}
