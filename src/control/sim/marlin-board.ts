import { ORIGIN, type Point } from '../../geometry.js';
import type { Cancel, Clock } from '../clock.js';
import { Board, wordsOf, type BoardSetup, type Task } from './board.js';

const BUFFER_BYTES = 64;
const COMMANDS = 4;
const BLOCKS = 15;
const LINE_LENGTH = 95;
const QUICK_STOP_SECONDS = 1;
const QUIET_CODES = /^(G21|G90|M(42|84|106|107|110|211|220|280))$/;

const axisWords = (values: readonly number[], separator = ''): string =>
  values.map((value, axis) => `${'XYZ'[axis]}${separator}${value.toFixed(2)}`).join(' ');

/** Marlin 2 with its default buffers and no emergency parser, as seen from the wire. */
export class MarlinBoard extends Board {
  /** The first is being executed. */
  private commands: string[] = [];
  private partial = '';
  private lastNumber = 0;
  private keepaliveSeconds = 2;
  private cancelKeepalive?: Cancel;
  private isKilled = false;
  private stoppedUntil = 0;

  constructor(clock: Clock, setup: BoardSetup) {
    super(clock, setup, BUFFER_BYTES);
    this.feed = setup.speed;
  }

  receive(bytes: string): void {
    for (const byte of bytes) {
      if (this.isKilled) return;
      this.store(byte);
      this.readCommands();
    }
    this.work();
  }

  reboot(): void {
    this.kill();
    this.miscount(this.setup.switches);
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

  protected nextTask(): Task | undefined {
    this.readCommands();
    return this.commands.length > 0 ? this.answer(this.commands[0]) : undefined;
  }

  private kill(): void {
    this.interrupt();
    this.cancelKeepalive?.();
    this.switchTool(false);
    [this.commands, this.partial] = [[], ''];
    this.isKilled = true;
  }

  /** Nothing is read while the command queue is full, not even a stop. */
  private readCommands(): void {
    while (this.commands.length < COMMANDS && this.input !== '') {
      const byte = this.input[0];
      this.input = this.input.slice(1);
      if (byte !== '\n' && byte !== '\r') {
        if (this.partial.length < LINE_LENGTH) this.partial += byte;
        continue;
      }
      const line = this.partial.replace(/;.*/s, '').trimStart();
      this.partial = '';
      if (line === '' || !this.isInSequence(line)) continue;
      if (line.startsWith('M112')) return this.trip();
      if (line.startsWith('M410')) this.quickStop();
      this.commands.push(line);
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

  /** Drops the planned moves. Commands that are queued behind them still run afterwards. */
  private quickStop(): void {
    this.motion.abort();
    this.watch();
    this.stoppedUntil = this.clock.now() + QUICK_STOP_SECONDS;
  }

  private keepAlive(): void {
    this.cancelKeepalive = this.clock.after(this.keepaliveSeconds, () => {
      this.say('echo:busy: processing');
      this.keepAlive();
    });
  }

  private *answer(line: string): Task {
    this.keepAlive();
    yield* this.execute(line.replace(/^N\d+ *|\*\d+$/g, ''));
    if (this.clock.now() < this.stoppedUntil) yield* this.sleep(this.stoppedUntil - this.clock.now());
    this.cancelKeepalive?.();
    this.commands.shift();
    this.say('ok');
  }

  private *execute(command: string): Task {
    const { motion, setup } = this;
    const line = command.replaceAll(' ', '');
    if (/^G28[XYZ]*$/.test(line)) return yield* this.home(line.slice(3) || 'XYZ');
    const { codes: [code] = [], values = {} } = wordsOf(line) ?? {};
    const [x, y, z] = motion.target;
    const target: Point = [values.X ?? x, values.Y ?? y, values.Z ?? z];
    if (code === 'G0' || code === 'G1') {
      if (values.F > 0) this.feed = values.F / 60;
      yield () => motion.queued < BLOCKS;
      if (this.clock.now() < this.stoppedUntil) yield* this.sleep(this.stoppedUntil - this.clock.now());
      motion.add(target, this.feed);
    } else if (/^(G4|M400|M[345789])$/.test(code)) {
      yield* this.finishMotion();
      if (code === 'G4') yield* this.sleep((values.P ?? 0) / 1000);
    } else if (code === 'G92') this.miscount(target);
    else if (code === 'M410') this.quickStop();
    else if (code === 'M113') this.keepaliveSeconds = values.S;
    else if (code === 'M114') this.say(`${axisWords(motion.target, ':')} E:0.00 Count X:0 Y:0 Z:0`);
    else if (code === 'M115') this.say('FIRMWARE_NAME:Marlin 2.1.2 (simulated) PROTOCOL_VERSION:1.0', 'Cap:EEPROM:0');
    else if (code === 'M503') {
      this.say(`echo:  M203 ${axisWords(Array(3).fill(setup.speed))} E25.00`);
      this.say(`echo:  M201 ${axisWords(Array(3).fill(setup.acceleration))} E5000.00`);
      this.say(`echo:  M204 P3000.00 R3000.00 T${setup.acceleration.toFixed(2)}`);
    } else if (!QUIET_CODES.test(code)) this.say(`echo:Unknown command: "${command}"`);
    if (code === 'M110') this.lastNumber = values.N;
    if (code === 'M211') this.say(`echo:  Min:  ${axisWords(ORIGIN)}   Max:  ${axisWords(setup.travel)}`);
    this.obeyToolLine(line);
  }
}
