import type { ToolServer } from '../../control/execution/picking.js';
import type { Parameters } from '../../parameters/index.js';
import type { RclClient } from '../rcl/binding.js';
import type { RosNode } from '../rcl/node.js';

/** In seconds, between checks that the server of a pending call is still there. */
const WATCH_PERIOD = 0.1;

/** The arms' tool services, if `tool.service` names them. */
export class Tools {
  private readonly clients: Map<string, { name: string; client: RclClient }>;
  private readonly watches = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly node: RosNode,
    { arms, 'tool.service': service }: Parameters,
  ) {
    const named = service ? arms.map((arm) => [arm, `${arm}/${service}`]) : [];
    this.clients = new Map(
      named.map(([arm, name]) => [arm, { name, client: node.serviceClient('std_srvs/Trigger', name) }]),
    );
  }

  /** Why no cycle should start, if a server is missing. */
  objection(): string | undefined {
    const missing = [...this.clients.values()].find(({ client }) => !client.isServiceServerAvailable());
    return missing && `nobody serves the tool service ${missing.name}`;
  }

  call: ToolServer = (arm) => {
    const { name, client } = this.clients.get(arm) as { name: string; client: RclClient };
    clearInterval(this.watches.get(arm));
    return new Promise((resolve, reject) => {
      const watch = this.node.every(WATCH_PERIOD, () => {
        if (client.isServiceServerAvailable()) return;
        clearInterval(watch);
        reject(new Error(`the server of ${name} has gone`));
      });
      this.watches.set(arm, watch);
      client.sendRequest({}, (answer: Awaited<ReturnType<ToolServer>>) => {
        clearInterval(watch);
        resolve(answer);
      });
    });
  };
}
