import { messageOf } from '../../model/errors.js';
import { describePoint, type Point } from '../../model/geometry.js';
import type { MachineState } from '../api.js';
import type { ArmLink, LinkOwner } from '../arm-link.js';
import { handPlacing } from '../setup/homing.js';
import type { Execution } from './executor.js';

interface Halt {
  readonly outcome: 'stopped' | 'fault';
  message: string;
}

/** Something that may move the arms. There is one at a time. */
export interface MachineActivity {
  state: 'running' | 'paused' | 'homing' | 'recovering';
  /** Whether halting this activity blocks all motion until a recovery. */
  readonly latches: boolean;
  execution?: Execution;
  halt?: Halt;
}

/** Decides whether the arms may move, and stops them all when anything goes wrong. */
export class Supervisor {
  activity?: MachineActivity;
  /** What the last halt could not confirm. */
  doubts: string[] = [];
  private latched?: Halt;
  private stopping?: { readonly halt: Halt; readonly done: Promise<void> };
  private ended: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly links: readonly ArmLink[],
    private readonly owner: Pick<LinkOwner, 'changed' | 'log' | 'parameters'>,
  ) {}

  get condition(): { state: MachineState; message: string } {
    const { activity, latched, links } = this;
    const halt = this.stopping?.halt ?? activity?.halt;
    if (halt) return { state: 'stopping', message: halt.message };
    if (activity) return { state: activity.state, message: '' };
    const obstacle = this.unfit ?? this.unhomed;
    if (latched) {
      const next = obstacle ?? 'Recover to bring the arms home';
      return { state: latched.outcome, message: `${latched.message}. ${next}` };
    }
    if (links.some((link) => !link.controller) && links.every((link) => !link.trouble))
      return { state: 'connecting', message: '' };
    return obstacle ? { state: 'fault', message: obstacle } : { state: 'idle', message: this.awayFromHome ?? '' };
  }

  /** Why nothing may move, not even to home. */
  get unfit(): string | undefined {
    for (const { arm, controller, trouble, problems } of this.links) {
      if (!controller) return `${arm.name} is not connected${trouble && `: ${trouble}`}`;
      const error = problems.find(({ level }) => level === 'error');
      if (error) return `${arm.name}: ${error.text}`;
    }
    return undefined;
  }

  get unhomed(): string | undefined {
    const link = this.links.find(({ lost }) => lost);
    const placing = link && handPlacing(link, this.owner.parameters());
    return link && `${link.arm.name} needs homing: ${link.lost}${placing ? `. Its ${placing}` : ''}`;
  }

  get awayFromHome(): string | undefined {
    const link = this.links.find(({ isHome }) => !isHome);
    if (!link?.position) return undefined;
    const [at, home] = [link.position, link.arm.home].map((point: Point) => describePoint(point));
    return `${link.arm.name} stands at ${at}, not at its home ${home}. Recover to bring it there, or check its origin`;
  }

  /** Throws unless the arms stand and can be commanded. */
  requireFree(): void {
    if (this.activity || this.stopping) throw new Error(`the arms are busy: their state is ${this.condition.state}`);
    if (this.unfit) throw new Error(this.unfit);
  }

  /** Resolves when the work has ended and the arms stand, with what cut it short, if anything did. */
  perform(activity: MachineActivity, work: () => Promise<void>): Promise<Halt | undefined> {
    this.activity = activity;
    const ended = (async () => {
      // Listeners hear of the new state, and may stop it, before anything is sent.
      await Promise.resolve();
      this.owner.changed();
      if (!activity.halt) await work().catch((error: unknown) => this.fail(error));
      await this.stopping?.done;
      if (activity.latches) this.latched = activity.halt;
      this.activity = undefined;
      this.owner.changed();
      return activity.halt;
    })();
    return (this.ended = ended);
  }

  /** Halts for an error that an activity threw, unless it was already halted, which also makes it throw. */
  fail(error: unknown): void {
    if (!this.activity?.halt) void this.halt({ outcome: 'fault', message: messageOf(error) });
  }

  /** Writes the hold to every port before it returns. */
  async halt(halt: Halt): Promise<void> {
    if (!this.stopping) {
      const { activity, links } = this;
      const wereConnected = links.filter((link) => link.controller || activity);
      for (const link of links) link.hold();
      activity?.execution?.abort();
      if (activity) activity.halt ??= halt;
      // Require a recovery, so that merely closing the door again cannot restart the arms.
      if (links.some(({ controller }) => controller?.isStoppedByPerson)) this.latched ??= halt;
      this.stopping = { halt, done: this.settle(halt, wereConnected) };
      if (activity || halt.outcome === 'fault')
        this.owner.log(halt.outcome === 'fault' ? 'error' : 'warn', halt.message);
      this.owner.changed();
    } else if (halt.outcome === 'fault') {
      // An arm that has settled already can have a fault of its own while the others still brake.
      this.owner.log('error', halt.message);
      await this.stopping.done;
      return this.halt({ ...halt, outcome: 'stopped' });
    }
    await this.stopping.done;
    await this.ended;
  }

  private async settle(halt: Halt, expected: readonly ArmLink[]): Promise<void> {
    const stand = await Promise.all(this.links.map((link) => link.settle()));
    const hasOutputTool = this.owner.parameters().tool_off.some((line) => /^M6/.test(line));
    this.doubts = [];
    this.links.forEach((link, index) => {
      const { name } = link.arm;
      let doubt: string | undefined;
      if (!stand[index])
        doubt = `${name} did not confirm the stop, and may finish its step (${link.trouble || 'not connected'})`;
      else if (hasOutputTool && link.controller?.owesToolOff)
        doubt = `${name} takes no G-code in ${link.controller.state.split(':')[0]}, so its tool may still be on`;
      if (!doubt) return;
      this.doubts.push(doubt);
      // The status already tells of an arm that was not connected before.
      if (!expected.includes(link)) return;
      halt.message += `; ${doubt}`;
      this.owner.log('warn', doubt);
    });
    this.stopping = undefined;
    this.owner.changed();
  }
}
