/* eslint-disable @typescript-eslint/no-explicit-any -- messages arrive as JSON */
import { createInterface } from 'node:readline';
import { until, type Program } from './program.js';

export type Message = Record<string, any>;

export interface Qos {
  depth?: number;
  bestEffort?: boolean;
  latched?: boolean;
}

/** All that has come on one topic. */
export class Inbox {
  readonly all: Message[] = [];
  /** When each came, in seconds of the monotonic clock. */
  readonly times: number[] = [];
  onMessage?: (message: Message) => unknown;

  constructor(readonly key: string) {}

  get last(): Message {
    return this.all[this.all.length - 1];
  }

  private describe(test: unknown): string {
    return `${test} on ${this.key}; the last of ${this.all.length} was ${JSON.stringify(this.last)?.slice(0, 1500)}`;
  }

  /** The first message that passes, whether it has come already or not. */
  find(test: (message: Message) => unknown = () => true, seconds?: number): Promise<Message> {
    return until(() => this.all.find(test), () => this.describe(test), seconds); // prettier-ignore
  }

  /** Waits until the latest message passes. */
  becomes(test: (message: Message) => unknown, seconds?: number): Promise<Message> {
    return until(() => Boolean(this.last && test(this.last)) && this.last, () => this.describe(test), seconds); // prettier-ignore
  }
}

/** Drives client.py. Topic names are taken as they are: the client has no namespace. */
export class Client {
  private count = 0;
  private readonly replies = new Map<number, Message>();
  private readonly inboxes = new Map<string, Inbox>();

  constructor(readonly program: Program) {
    createInterface({ input: program.child.stdout }).on('line', (line) => {
      const said = JSON.parse(line);
      if (said.event === undefined) return void this.replies.set(said.id, said);
      this.inboxes.get(said.event)?.all.push(said.value);
      this.inboxes.get(said.event)?.times.push(said.at);
      this.inboxes.get(said.event)?.onMessage?.(said.value);
    });
  }

  async ask(verb: string, members: object = {}): Promise<any> {
    const id = ++this.count;
    this.program.child.stdin.write(`${JSON.stringify({ id, verb, ...members })}\n`);
    const describe = () => `${verb} ${JSON.stringify(members).slice(0, 200)}\n${this.program.output}`;
    const reply = await until(() => this.replies.get(id) ?? (!this.program.isAlive && { error: describe() }), describe);
    this.replies.delete(id);
    if (reply.error) throw new Error(reply.error);
    return reply.value;
  }

  async subscribe(type: string, topic: string, qos: Qos = {}, brief = false): Promise<Inbox> {
    const key = `${topic} ${++this.count}`;
    const inbox = this.inbox(key);
    await this.ask('subscribe', { type, topic, qos, key, brief });
    return inbox;
  }

  /** Waits for `listeners` subscriptions, then sends. The options are those of `publish` in client.py. */
  async publish(
    type: string,
    topic: string,
    message: object,
    { qos = {}, listeners = 1, ...options }: PublishOptions = {},
  ): Promise<Message> {
    await this.ask('advertise', { type, topic, qos, listeners });
    return this.ask('publish', { type, topic, qos, message, ...options });
  }

  call(type: string, name: string, request: object = {}): Promise<Message> {
    return this.ask('call', { type, name, request });
  }

  async goal(type: string, name: string, request: object = {}) {
    const key = `${name} ${++this.count}`;
    const [feedback, results] = [this.inbox(key), this.inbox(`${key} result`)];
    await this.ask('goal', { type, name, request, key });
    return { feedback, result: () => results.find(), cancel: () => this.ask('cancel', { key }) };
  }

  /** Serves a std_srvs/Trigger. A request for which `decide` gives nothing is never answered. */
  async serve(
    name: string,
    decide: (number: number) => Promise<boolean | undefined> | boolean | undefined,
  ): Promise<Inbox> {
    const key = `${name} ${++this.count}`;
    const requests = this.inbox(key);
    requests.onMessage = async ({ number }) => {
      const success = await decide(number);
      if (success !== undefined && this.program.isAlive)
        await this.ask('answer', { key, number, response: { success } });
    };
    await this.ask('offer', { type: 'std_srvs/Trigger', name, key });
    return requests;
  }

  private inbox(key: string): Inbox {
    const inbox = new Inbox(key);
    this.inboxes.set(key, inbox);
    return inbox;
  }
}

export interface PublishOptions {
  qos?: Qos;
  listeners?: number;
  stamp?: boolean;
  hertz?: number;
  cut?: number;
  lag?: number;
}
