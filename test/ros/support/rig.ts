import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client, type Inbox, type Message, type PublishOptions } from './client.js';
import { CLOUD, cloudOf, type Row } from './clouds.js';
import { Program } from './program.js';
import { rosPython, type Environment } from './workspace.js';

const [FIRST_DOMAIN, DOMAINS] = [21, 40];
/** Without this, rclpy takes a whole core to send depth images at 30 Hz. */
const REUSE_MEMORY = { MALLOC_MMAP_THRESHOLD_: String(2 ** 25), MALLOC_TRIM_THRESHOLD_: String(2 ** 27) };
let rigs = 0;

export const LATCHED = { latched: true };
export const support = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** A ROS domain and a folder of its own, and the processes that were started there. */
export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), 'safflower-rig-'));
  readonly env: Environment;
  readonly prefix: string;
  private readonly programs: Program[] = [];
  private files = 0;

  constructor(installed: Environment) {
    const domain = process.env.SAFFLOWER_ROS_DOMAIN ?? String(FIRST_DOMAIN + ((process.pid + rigs++) % DOMAINS));
    this.env = { ...installed, ROS_DOMAIN_ID: domain, XDG_STATE_HOME: this.folder };
    this.prefix = installed.AMENT_PREFIX_PATH.split(':').find((prefix) => isOurs(prefix)) as string;
  }

  start(command: string[], env: Environment = {}, keepsStdout = true): Program {
    this.programs.push(new Program(command, { ...this.env, ...env }, this.folder, keepsStdout));
    return this.programs[this.programs.length - 1];
  }

  /** Runs the ros2 command to its end. */
  async ros2(...args: string[]): Promise<string> {
    const program = this.start(['ros2', ...args]);
    await program.exited;
    return program.output;
  }

  file(text: string): string {
    const path = join(this.folder, `file-${++this.files}.yaml`);
    writeFileSync(path, text);
    return path;
  }

  parameterFile(parameters: object): string {
    return this.file(JSON.stringify({ '/**': { ros__parameters: { 'sim.speedup': 20, ...parameters } } }));
  }

  nodeCommand(name: string, ...rosArguments: string[]): string[] {
    return [join(this.prefix, 'lib/safflower_picker', name), '--ros-args', ...rosArguments];
  }

  async node(name: 'planner' | 'bridge', parameters: object = {}, ...rosArguments: string[]): Promise<Program> {
    const program = this.start(
      this.nodeCommand(name, '--params-file', this.parameterFile(parameters), ...rosArguments),
    );
    await program.says(name === 'planner' ? /ready to plan/ : /connected to/);
    return program;
  }

  async launch(parameters: object = {}, ...launchArguments: string[]): Promise<Program> {
    const file = `params_file:=${this.parameterFile(parameters)}`;
    const program = this.start(['ros2', 'launch', 'safflower_picker', 'picker.launch.py', file, ...launchArguments]);
    await Promise.all([program.says(/ready to plan/), program.says(/connected to/)]);
    return program;
  }

  client(wrapper: string[] = [], env: Environment = {}): Client {
    return new Client(
      this.start([...wrapper, rosPython(this.env), support('client.py')], { ...REUSE_MEMORY, ...env }, false),
    );
  }

  /** Each process's last words, for a test that has failed. */
  transcript(): string {
    return this.programs.map(({ command, output }) => `$ ${command.join(' ')}\n${output.slice(-3000)}`).join('\n');
  }

  async close(): Promise<void> {
    await Promise.all(this.programs.map((program) => program.kill()));
    // These commands start a daemon for the domain, which leaves their process group.
    if (this.programs.some(({ command }) => /ros2 (topic|service|action|param|node)/.test(command.join(' '))))
      await this.ros2('daemon', 'stop');
    rmSync(this.folder, { recursive: true, force: true });
  }
}

const isOurs = (prefix: string): boolean => existsSync(join(prefix, 'share/safflower_picker'));

const sameStamp = (a: Message, b: Message): boolean => a.sec === b.sec && a.nanosec === b.nanosec;

/** One robot's topics and services, as a client sees them. */
export class Picker {
  private constructor(
    readonly client: Client,
    readonly namespace: string,
    readonly plans: Inbox,
    readonly status: Inbox,
  ) {}

  static async seenBy(client: Client, namespace = ''): Promise<Picker> {
    const plans = await client.subscribe('safflower_picker/Plan', `${namespace}/plan`, LATCHED);
    const status = await client.subscribe('safflower_picker/Status', `${namespace}/status`, LATCHED);
    return new Picker(client, namespace, plans, status);
  }

  /** Stamps a message and sends it to the planner, whose two subscriptions a reliable publisher waits for. */
  async send(message: object, topic = 'picking_points', type = CLOUD, options: PublishOptions = {}): Promise<Message> {
    const listeners = options.qos?.bestEffort ? 1 : 2;
    return this.client.publish(type, `${this.namespace}/${topic}`, message, { stamp: true, listeners, ...options });
  }

  planStamped(stamp: Message): Promise<Message> {
    return this.plans.find(({ header }) => sameStamp(header.stamp, stamp));
  }

  async planOf(...sending: Parameters<Picker['send']>): Promise<Message> {
    return this.planStamped((await this.send(...sending)).stamp);
  }

  /** Sends flowers, and waits until the bridge holds their plan. */
  async offer(rows: readonly Row[]): Promise<Message> {
    const plan = await this.planOf(cloudOf(rows));
    await this.status.find(({ waiting_plan_id }) => waiting_plan_id === plan.id);
    return plan;
  }

  trigger(name: string): Promise<Message> {
    return this.client.call('std_srvs/Trigger', `${this.namespace}/bridge/${name}`);
  }

  finished(cycles: number, seconds?: number): Promise<Message> {
    return this.status.find((status) => status.cycles_finished === cycles && status.state === 'idle', seconds);
  }

  harvest(timeout = 0) {
    return this.client.goal('safflower_picker/Harvest', `${this.namespace}/harvest`, { timeout });
  }

  async set(node: string, name: string, value: object): Promise<Message> {
    const request = { parameters: [{ name, value }] };
    const service = `${this.namespace}/${node}/set_parameters`;
    return (await this.client.call('rcl_interfaces/SetParameters', service, request)).results[0];
  }
}

export const picksIn = (plan: Message): number[] =>
  plan.arms.flatMap((arm: Message) => arm.steps.map((step: Message) => step.pick).filter((pick: number) => pick >= 0));

export const sorted = (numbers: readonly number[]): number[] => numbers.toSorted((a, b) => a - b);
export const upTo = (count: number): number[] => [...Array(count).keys()];
