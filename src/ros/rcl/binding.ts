/** The part of rclnodejs that we use. Its own types exist only where ROS does. */

export interface RclPublisher {
  publish(message: Buffer): void;
}

export interface RclGoalHandle<Goal> {
  readonly request: Goal;
  readonly isCancelRequested: boolean;
  publishFeedback(feedback: object): void;
  succeed(): void;
  abort(): void;
  canceled(): void;
}

export interface RclActionClient {
  isActionServerAvailable(): boolean;
  sendGoal(goal: object, onFeedback: (feedback: never) => void): Promise<{ getResult(): Promise<unknown> }>;
}

export interface RclClient {
  isServiceServerAvailable(): boolean;
  sendRequest(request: object, answered: (response: never) => void): void;
}

export interface RclEndpoint {
  readonly node_name: string;
  readonly node_namespace: string;
  readonly topic_type: string;
  readonly qos_profile: { readonly durability: number };
}

export interface RclNode {
  name(): string;
  namespace(): string;
  getLogger(): Record<'info' | 'warn' | 'error', (text: string) => void>;
  createPublisher(type: string, topic: string, options: object): RclPublisher;
  createSubscription(type: string, topic: string, options: object, callback: (bytes: Buffer) => void): unknown;
  createClient(type: string, name: string): RclClient;
  createService(type: string, name: string, callback: (request: never) => Promise<object>): unknown;
  getPublishersInfoByTopic(topic: string): RclEndpoint[];
  getSubscriptionsInfoByTopic(topic: string): RclEndpoint[];
  resolveTopicName(name: string, onlyExpand?: boolean): string;
  spin(): void;
}

export interface Rcl {
  init(context: undefined, argv: string[]): Promise<void>;
  shutdown(): void;
  removeSignalHandlers(): void;
  require(type: string): unknown;
  Node: new (name: string, namespace: string, context: undefined, options: object) => RclNode;
  QoS: new (history: number, depth: number, reliability: number, durability: number) => object;
  ActionServer: new <Goal>(
    node: RclNode,
    type: string,
    name: string,
    execute: (goal: RclGoalHandle<Goal>) => Promise<object>,
    onGoal: undefined,
    onAccepted: undefined,
    onCancel: (goal: RclGoalHandle<Goal>) => number,
  ) => unknown;
  ActionClient: new (node: RclNode, type: string, name: string) => RclActionClient;
  CancelResponse: { ACCEPT: number };
}

export async function loadRcl(): Promise<Rcl> {
  if (!process.env.AMENT_PREFIX_PATH) throw new Error('ROS 2 is not set up: source install/setup.bash first');
  // A name in a variable keeps the compiler from looking for the package.
  const name = 'rclnodejs';
  const rcl = ((await import(name)) as { default: Rcl }).default;
  // Its own SIGINT handler would shut the context down while the arms still move.
  rcl.removeSignalHandlers();
  return rcl;
}
