import { clamp, perAxis, plus, type Point } from '../../model/geometry.js';
import type { Cancel, Clock } from '../clock.js';
import { axisLimits } from '../setup/axis-limits.js';
import { Board, wordsOf, type BoardSetup, type Coroutine } from './board.js';

const BUFFER_BYTES = 64;
const COMMANDS = 4;
const BLOCKS = 15;
const LINE_LENGTH = 95;
const QUICK_STOP_SECONDS = 1;
/** kill() lets its message out before it stops the interrupts that make the steps. */
const KILL_SECONDS = 0.6;
const PLANNING_SECONDS = 0.002;
const USUAL_STEPS_PER_MM = 80;
const QUIET_CODES = /^(G21|G90|M(42|84|106|107|110|211|220|280|410))$/;

const stepsOf = ({ stepsPerMm }: BoardSetup): Point => perAxis((axis) => stepsPerMm?.[axis] || USUAL_STEPS_PER_MM);

const axisWords = (values: readonly number[], separator = ''): string =>
  values.map((value, axis) => `${'XYZ'[axis]}${separator}${value.toFixed(2)}`).join(' ');

/** Marlin 2 with its default buffers, as seen from the wire. */
export class MarlinBoard extends Board {
  /** Whether a stored mesh bends the moves, as after M420 S1. */
  isLevelling = false;
  /** The first is being executed. */
  private commands: string[] = [];
  private partial = '';
  private lastNumber = 0;
  private keepaliveSeconds = 2;
  private cancelKeepalive?: Cancel;
  private isKilled = false;
  /** Ends each wait that a quick stop or a kill has begun. */
  private readonly waits = new Set<Cancel>();
  /** Marlin has one line buffer, and goes on reading into it during a quick stop. */
  private lastLine = '';
  /** What the emergency parser has seen of the present line, whether or not there is room for it. */
  private overheard = '';

  constructor(clock: Clock, setup: BoardSetup) {
    super(clock, setup, BUFFER_BYTES);
    this.feed = setup.speed;
  }

  receive(bytes: string): void {
    for (const byte of bytes) {
      if (this.isKilled) return;
      if (this.has('EMERGENCY_PARSER')) this.overhear(byte);
      this.store(byte);
      this.readCommands();
    }
    this.work();
  }

  reboot(): void {
    this.kill();
    this.miscount(this.switches);
    [this.isKilled, this.lastNumber, this.keepaliveSeconds] = [false, 0, 2];
    if (this.setup.hasBanner ?? true) this.say('start', 'echo:Marlin 2.1.2');
  }

  trip(): void {
    this.kill();
    this.say('Error:Printer halted. kill() called!');
  }

  /** Only a reset of the board ends this. */
  get isHalted(): boolean {
    return this.isKilled;
  }

  protected nextTask(): Coroutine | undefined {
    this.readCommands();
    return this.commands.length > 0 ? this.answer(this.commands[0]) : undefined;
  }

  private has(feature: NonNullable<BoardSetup['features']>[number]): boolean {
    return this.setup.features?.includes(feature) ?? false;
  }

  private overhear(byte: string): void {
    if (byte !== '\n' && byte !== '\r') return void (this.overheard = (this.overheard + byte).slice(0, LINE_LENGTH));
    const code = /^ *(?:N[\d -]*)?(M112|M410)/.exec(this.overheard)?.[1];
    this.overheard = '';
    if (code === 'M112') this.emergencyStop();
    else if (code) this.quickStop();
  }

  /** Holds the main loop up, wherever it is. */
  private freeze(seconds: number, then?: () => void): void {
    this.isFrozen = true;
    const cancel = this.clock.after(seconds, () => {
      this.waits.delete(cancel);
      this.isFrozen = this.waits.size > 0;
      then?.();
      this.work();
    });
    this.waits.add(cancel);
  }

  private emergencyStop(): void {
    this.isKilled = true;
    this.cancelKeepalive?.();
    this.say('echo:M112 Shutdown', 'Error:Printer halted. kill() called!');
    this.freeze(KILL_SECONDS, () => this.kill());
  }

  private kill(): void {
    for (const cancel of this.waits) cancel();
    this.waits.clear();
    this.isFrozen = false;
    this.interrupt();
    this.cancelKeepalive?.();
    this.switchTool(false);
    [this.commands, this.partial, this.overheard] = [[], '', ''];
    this.isKilled = true;
  }

  /** Nothing is read while the command queue is full, not even a stop. */
  private readCommands(): void {
    while (!this.isKilled && this.commands.length < COMMANDS && this.input !== '') {
      const byte = this.input[0];
      this.input = this.input.slice(1);
      if (byte !== '\n' && byte !== '\r') {
        if (this.partial.length < LINE_LENGTH) this.partial += byte;
        continue;
      }
      const line = this.partial.replace(/;.*/s, '').trimStart();
      this.partial = '';
      if (line === '' || !this.isInSequence(line)) continue;
      this.lastLine = line;
      const early = this.has('EMERGENCY_PARSER') ? '' : line.slice(0, 4);
      if (early === 'M112') this.emergencyStop();
      else if (early !== 'M410') this.commands.push(line);
      else this.quickStop(() => this.commands.length < COMMANDS && this.commands.push(this.lastLine));
    }
  }

  private isInSequence(line: string): boolean {
    if (line[0] !== 'N') return true;
    const star = line.lastIndexOf('*');
    let checksum = 0;
    for (let i = 0; i < star; i++) checksum ^= line.charCodeAt(i);
    let error: string | undefined;
    if (parseInt(line.slice(1)) !== this.lastNumber + 1) error = 'Line Number is not Last Line Number+1';
    else if (star < 0) error = 'No Checksum with line number';
    else if (parseInt(line.slice(star + 1)) !== checksum) error = 'checksum mismatch';
    if (!error) return Boolean(++this.lastNumber);
    this.input = '';
    this.say(`Error:${error}, Last Line: ${this.lastNumber}`, `Resend: ${this.lastNumber + 1}`, 'ok');
    return false;
  }

  /** Drops the planned moves. A move that waits for a place among them, or behind that one, still runs afterwards. */
  private quickStop(then?: () => void): void {
    this.motion.abort();
    this.watch();
    this.freeze(QUICK_STOP_SECONDS, then);
  }

  private keepAlive(): void {
    this.cancelKeepalive = this.clock.after(this.keepaliveSeconds, () => {
      this.say('echo:busy: processing');
      if (this.has('FULL_REPORT_TO_HOST_FEATURE')) this.reportPosition(this.motion.position);
      this.keepAlive();
    });
  }

  private reportPosition(position: Point): void {
    const counts = plus(position, this.offset).map(
      (mm, axis) => `${'XYZ'[axis]}:${Math.round(mm * stepsOf(this.setup)[axis])}`,
    );
    this.say(`${axisWords(position, ':')} E:0.00 Count ${counts.join(' ')}`);
    if (this.has('FULL_REPORT_TO_HOST_FEATURE')) this.say(`S_XYZ:${this.motion.queued > 0 ? 5 : 3}`);
  }

  private get blocks(): number {
    return this.setup.blocks ?? BLOCKS;
  }

  private *answer(line: string): Coroutine {
    this.keepAlive();
    yield* this.execute(line.replace(/^N\d+ *|\*\d+$/g, ''));
    yield () => !this.isFrozen;
    this.cancelKeepalive?.();
    const room = ` P${this.blocks - this.motion.queued} B${COMMANDS - this.commands.length}`;
    this.commands.shift();
    this.say(this.has('ADVANCED_OK') ? `ok${room}` : 'ok');
  }

  private *execute(command: string): Coroutine {
    const { motion, setup } = this;
    const line = command.replaceAll(' ', '');
    if (/^G28[XYZ]*$/.test(line)) {
      yield* this.home(line.slice(3) || 'XYZ');
      return this.reportPosition(motion.target);
    }
    const { codes: [code] = [], values = {} } = wordsOf(line) ?? {};
    const [x, y, z] = motion.target;
    const target: Point = [values.X ?? x, values.Y ?? y, values.Z ?? z];
    const lowest = plus(plus(setup.lowest, this.switches), setup.switches, -1);
    const highest = plus(lowest, setup.travel);
    if (code === 'G0' || code === 'G1') {
      if (values.F > 0) this.feed = values.F / 60;
      yield* this.sleep(PLANNING_SECONDS);
      yield () => motion.queued < this.blocks;
      const allowed = perAxis((axis) => clamp(target[axis], lowest[axis], highest[axis]));
      this.planMove(allowed, this.offset, this.feed);
    } else if (/^(G4|M400|M[345789])$/.test(code)) {
      yield* this.finishMotion();
      if (code === 'G4') yield* this.sleep((values.P ?? 0) / 1000);
    } else if (code === 'G92') this.declare(target);
    else if (code === 'M410' && !this.has('EMERGENCY_PARSER')) this.quickStop();
    else if (code === 'M113') this.keepaliveSeconds = values.S;
    else if (code === 'M114') this.reportPosition(motion.target);
    else if (code === 'M115')
      this.say(
        `FIRMWARE_NAME:Marlin 2.1.2 (simulated) PROTOCOL_VERSION:1.0 MACHINE_TYPE:${setup.name || '3D Printer'} EXTRUDER_COUNT:1`,
        `Cap:EMERGENCY_PARSER:${+this.has('EMERGENCY_PARSER')}`,
      );
    else if (code === 'M503') {
      const { axisSpeed, axisAcceleration } = axisLimits(setup);
      this.say(`echo:  M92 ${axisWords(stepsOf(setup))} E93.00`, `echo:  M420 S${+this.isLevelling} Z0.00`);
      this.say(`echo:  M203 ${axisWords(axisSpeed)} E25.00`);
      this.say(`echo:  M201 ${axisWords(axisAcceleration)} E5000.00`);
      this.say(`echo:  M204 P3000.00 R3000.00 T${setup.acceleration.toFixed(2)}`);
    } else if (!QUIET_CODES.test(code)) this.say(`echo:Unknown command: "${command}"`);
    if (code === 'M110') this.lastNumber = values.N;
    if (code === 'M211') this.say(`echo:Soft endstops: ON  Min:  ${axisWords(lowest)}   Max:  ${axisWords(highest)}`);
    this.obeyToolLine(line);
  }
}
