import { messageOf } from '../model/errors.js';
import { describePoint, distance, MM_PER_METRE, type Point } from '../model/geometry.js';
import { toControllerFrame, toRobotFrame, type Arm } from '../model/robot.js';
import type { Parameters } from '../parameters/index.js';
import { declaresPosition } from '../parameters/values/homing-sequence.js';
import { isSimulated } from '../parameters/values/port-address.js';
import type { Cancel, Clock } from './clock.js';
import { PathTracker } from './execution/path-tracker.js';
import type { Segment } from './execution/segments.js';
import type { Controller, Host } from './firmware/controller.js';
import { GrblController } from './firmware/grbl.js';
import { MarlinController } from './firmware/marlin.js';
import type { Connection, Port } from './ports/port.js';
import type { SetupProblem } from './setup/problem.js';
import { setupProblemsOf } from './setup/settings-check.js';

const FIRST_RETRY_SECONDS = 0.5;
const LAST_RETRY_SECONDS = 8;

export interface LinkOwner {
  readonly clock: Clock;
  parameters(): Parameters;
  fault(link: ArmLink, cause: string): void;
  changed(): void;
  log(level: 'info' | 'warn' | 'error', text: string): void;
}

/** One arm's controller across connections: whether it is there, where it is, and whether to believe that. */
export class ArmLink {
  /** Present while it answers. */
  controller?: Controller;
  /** Why it is not connected; empty before the first attempt has ended. */
  trouble = '';
  /** Why its position cannot be believed. */
  lost?: string;
  /** In millimetres in the robot frame. */
  position: Point | null = null;
  private readonly host: Host;
  private checked: { causes: readonly unknown[]; problems: readonly SetupProblem[] } = { causes: [], problems: [] };
  private tracker?: PathTracker;
  private isUnderWay = false;
  private isSettling = false;
  private hasBeenConnected = false;
  private isClosed = false;
  private session?: { controller: Controller; connection?: Connection };
  private attempt?: Promise<void>;
  private closing: Promise<void> = Promise.resolve();
  private retrySeconds = FIRST_RETRY_SECONDS;
  private cancelRetry?: Cancel;

  constructor(
    readonly arm: Arm,
    private readonly port: Port,
    private readonly owner: LinkOwner,
  ) {
    const parameters = owner.parameters();
    this.host = this.newHost();
    if (parameters.dialect === 'marlin' && !isSimulated(parameters, [arm.name]) && !parameters['homing.assume_homed'])
      this.lost = 'Marlin cannot say whether it has been homed';
  }

  /** Cached, since every status asks for these and their causes seldom change. */
  get problems(): readonly SetupProblem[] {
    const { profile, signals } = this.controller ?? {};
    if (!profile || !signals) return [];
    const parameters = this.owner.parameters();
    const causes = [profile, parameters, ...Object.values(signals)];
    if (causes.some((cause, index) => cause !== this.checked.causes[index]))
      this.checked = { causes, problems: [...setupProblemsOf(profile, signals, parameters, this.arm.name)] };
    return this.checked.problems;
  }

  get isHome(): boolean {
    return this.position !== null && distance(this.position, this.arm.home) <= this.tolerance;
  }

  /** After a failure it goes on trying, ever less often. */
  connect(): Promise<void> {
    if (this.controller) return Promise.resolve();
    this.cancelRetry?.();
    return (this.attempt ??= this.open().finally(() => (this.attempt = undefined)));
  }

  /** Runs a segment, and makes sure that the arm is where it should be, all the way. */
  async drive(segment: Segment): Promise<void> {
    const controller = this.connected();
    const ends = segment.lines.flatMap(({ move }) => (move ? [move[1]] : []));
    if (segment.kind !== 'move') return controller.run(segment);
    this.tracker = new PathTracker([toControllerFrame(this.arm, this.position as Point), ...ends], 2 * this.tolerance);
    this.isUnderWay = true;
    await controller.run(segment);
    const end = toRobotFrame(this.arm, ends[ends.length - 1]);
    if (distance(this.position as Point, end) > this.tolerance) {
      const cause = `its move ended at ${describePoint(this.position as Point)} instead of ${describePoint(end)}`;
      this.lost ??= cause;
      controller.fail(`${cause}, after line "${segment.lines[segment.lines.length - 1].text}"`);
      throw new Error(cause);
    }
    this.rest();
  }

  /** Runs a line that may leave the arm anywhere. */
  async perform(kind: 'homing' | 'manual', line: string): Promise<void> {
    const controller = this.connected();
    this.tracker = undefined;
    this.isUnderWay = true;
    await controller.perform(kind, line);
    this.rest();
  }

  /** Takes the reported position as true from here on. */
  believe(): void {
    if (this.connected().state.startsWith('Alarm')) throw new Error(`${this.arm.name} is still in Alarm after homing`);
    this.lost = undefined;
    this.rest();
  }

  hold(): void {
    this.isSettling = true;
    this.controller?.hold();
  }

  /** Follows `hold`. Resolves with false if the arm could not be seen to stand. */
  async settle(): Promise<boolean> {
    const { controller } = this;
    try {
      await controller?.settle();
      if (controller) this.rest();
    } catch (error) {
      if (controller === this.controller) this.drop(messageOf(error));
    }
    this.isSettling = false;
    return controller !== undefined && controller === this.controller;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.drop('the port was closed');
    await this.attempt?.catch(() => undefined);
    await this.closing;
  }

  private get tolerance(): number {
    return this.owner.parameters().position_tolerance * MM_PER_METRE;
  }

  private connected(): Controller {
    if (!this.controller) throw new Error(`${this.arm.name} is not connected: ${this.trouble}`);
    return this.controller;
  }

  private rest(): void {
    this.isUnderWay = false;
    if (this.position) this.tracker = new PathTracker([toControllerFrame(this.arm, this.position)], 2 * this.tolerance);
  }

  private async open(): Promise<void> {
    const { owner, arm } = this;
    await this.closing;
    if (this.isClosed) throw new Error('the port was closed');
    const controller = new (owner.parameters().dialect === 'grbl' ? GrblController : MarlinController)(this.host);
    const session: NonNullable<ArmLink['session']> = (this.session = { controller });
    try {
      const connection = await this.port({
        data: (bytes) => controller.receive(bytes),
        closed: (cause) => this.session === session && this.hearClosed(cause),
      });
      if (this.session === session) session.connection = connection;
      else this.closing = connection.close();
      await controller.open();
    } catch (error) {
      if (this.session === session) this.drop(messageOf(error));
      throw new Error(`${arm.name}: ${this.trouble}`);
    }
    if (controller.profile?.isHomed === false && !declaresPosition(owner.parameters()['homing.sequence'], arm.name))
      this.lost ??= 'it has not been homed since it was switched on';
    this.rest();
    if (this.hasBeenConnected) owner.log('info', `${arm.name}: connected again`);
    [this.controller, this.trouble, this.hasBeenConnected] = [controller, '', true];
    this.retrySeconds = FIRST_RETRY_SECONDS;
    for (const { level, text } of this.problems) owner.log(level, `${arm.name}: ${text}`);
    owner.changed();
  }

  private newHost(): Host {
    const { owner } = this;
    return {
      clock: owner.clock,
      baud: owner.parameters().arm[this.arm.name].baud,
      parameters: () => owner.parameters(),
      write: (bytes) => this.session?.connection?.write(bytes),
      report: (position) => this.hearPosition(position),
      lose: (cause, isCertain) => {
        if (this.hasBeenConnected || isCertain) this.lost ??= cause;
      },
      fault: (cause, isRejection) => {
        if (!isRejection) this.suspectReboot();
        if (this.controller && !this.isSettling) owner.fault(this, cause);
      },
    };
  }

  /**
   * A controller that is not locked until homed restarts at position zero. If zero lies on the path, the reports would
   * not show the reboot.
   */
  private suspectReboot(): void {
    if (this.isUnderWay && this.controller && !this.controller.profile?.locksUntilHomed)
      this.lost ??= 'contact was broken during a move, and this controller would not show a reboot';
  }

  private hearPosition(reported: Point): void {
    this.position = toRobotFrame(this.arm, reported);
    if (!this.lost && this.tracker && !this.tracker.reach(reported)) {
      this.lost = `it reported ${describePoint(this.position)}, which is off its planned path`;
      this.controller?.fail(this.lost);
    }
    this.owner.changed();
  }

  private hearClosed(cause: string): void {
    const message = this.controller?.atLine(`its port was lost (${cause})`);
    this.drop(cause);
    if (message && !this.isSettling) this.owner.fault(this, message);
  }

  private drop(cause: string): void {
    const { session } = this;
    this.suspectReboot();
    this.session = this.controller = undefined;
    this.position = null;
    this.trouble = cause;
    session?.controller.close(cause);
    if (session?.connection) this.closing = session.connection.close();
    this.cancelRetry?.();
    if (this.isClosed) return;
    this.cancelRetry = this.owner.clock.after(this.retrySeconds, () => this.connect().catch(() => undefined));
    this.retrySeconds = Math.min(2 * this.retrySeconds, LAST_RETRY_SECONDS);
    queueMicrotask(() => this.owner.changed());
  }
}
