import { inBox, minus, ORIGIN, plus, type Point } from '../../model/geometry.js';
import type { Clock } from '../clock.js';
import { Board, wordsOf, type BoardSetup, type Coroutine } from './board.js';
import { buildInfo, buildOf, dynamicsOf, settingsOf, softLimitsOf } from './grbl-builds.js';

const DWELL_STEP = 0.05;
const USB_BANNER_SECONDS = 0.2;
const REPORTS_PER_OFFSET = 10;
const MODES = ['G0', 'G1', 'G17', 'G21', 'G54', 'G90', 'G91', 'G94'];
const WAITING_CODES = ['M3', 'M4', 'M5', 'M7', 'M8', 'M9'];
const OUTPUT_CODES = ['M64', 'M65'];
const [OK, BAD_WORD, BAD_STATEMENT, HOMING_OFF, NOT_IDLE, LOCKED, TOO_LONG, UNSUPPORTED, NO_FEED, NO_VALUE] = [
  0, 1, 3, 5, 8, 9, 11, 20, 22, 28,
];
const [UNREADABLE, DOOR_OPEN, CRITICAL] = [7, 13, 79];
/** The bits of grblHAL's $10. Grbl 1.1 always reports these fields. */
const [REPORTS_INPUTS, REPORTS_OVERRIDES] = [16, 64];

/** Grbl 1.1 or grblHAL, as seen from the wire. */
export class GrblBoard extends Board {
  startupLines: readonly string[];
  /** Per cent, as a pendant or another sender sets it. */
  feedOverride = 100;
  private readonly build;
  private readonly isHal: boolean;
  private settings: Readonly<Record<number, number>>;
  /** The part of the offset that is a G92. */
  private g92: Point;
  private state: 'ready' | 'Hold' | 'Door' | 'Home' | 'Alarm' = 'ready';
  /** After a limit switch, only a reset is heard. */
  private isCritical = false;
  /** By their letters in a report. */
  private readonly inputs = new Set<string>();
  private blankOffsets: number;
  private name?: string;
  private homedAxes = 0b111;
  private isRelative = false;
  private isStartupDue = false;
  private lastError = OK;
  private reports = 0;

  constructor(clock: Clock, setup: BoardSetup) {
    const build = buildOf(setup);
    super(clock, setup, build.buffer);
    this.build = build;
    this.isHal = setup.firmware === 'grblhal';
    this.settings = settingsOf(setup);
    this.g92 = setup.g92 ?? ORIGIN;
    this.startupLines = setup.startupLines ?? [];
    this.name = setup.name;
    this.blankOffsets = setup.blankOffsets ?? 0;
    this.motion.dynamics = dynamicsOf(this.settings, setup);
    const reportUnasked = (): void => {
      this.report();
      clock.after(this.settings[481] / 1000, reportUnasked);
    };
    if (this.settings[481]) reportUnasked();
  }

  receive(bytes: string): void {
    for (const byte of bytes) {
      if (byte === '\x18') this.reset();
      else if (this.isCritical && !this.isHal) continue;
      else if (byte === '?') this.report();
      else if (byte === '!' || byte === '~') this.hold(byte === '!');
      else if (byte === '\x91') this.feedOverride += 10;
      else if (byte <= '\x7f') this.store(byte);
      if (byte === '\n') this.work();
    }
    this.work();
  }

  reboot(): void {
    this.interrupt();
    this.switchTool(false);
    this.miscount(plus(ORIGIN, this.offset, -1));
    const lock = this.isHal ? 0b101 : 1;
    this.state = (this.settings[22] & lock) === lock ? 'Alarm' : 'ready';
    [this.homedAxes, this.feedOverride] = [0, 100];
    this.reset();
  }

  override open(): void {
    super.open();
    if (this.setup.onOpening === 'banner') this.clock.after(USB_BANNER_SECONDS, () => this.say('', this.build.banner));
  }

  /** grblHAL's e-stop input, which is active on a new board with nothing wired to it. */
  setEmergencyStop(isActive: boolean): void {
    this.setInput('E', isActive);
  }

  /** Emergency stop, motor fault, reset, door, hold or cycle start. Each acts as it comes on. */
  setInput(letter: 'E' | 'F' | 'R' | 'D' | 'H' | 'S', isActive: boolean): void {
    if (!isActive) return void this.inputs.delete(letter);
    this.inputs.add(letter);
    if (letter === 'E' || letter === 'F') this.raise(letter === 'E' ? 10 : 17);
    else if (letter === 'R') this.reset();
    else if (letter !== 'D') this.hold(letter === 'H');
    else if (!this.ignoresDoorAtRest || this.state !== 'ready' || this.motion.queued > 0) this.openDoor();
    this.work();
  }

  trip(): void {
    this.raise(1);
  }

  protected nextTask(): Coroutine | undefined {
    if (this.isStartupDue) return this.startUp();
    const end = this.isSuspended ? -1 : this.input.search(/[\r\n]/);
    if (end < 0) return undefined;
    const line = this.input.slice(0, end);
    this.input = this.input.slice(end + 1);
    return this.answer(line.replace(/\(.*?(\)|$)|;.*|[^!-~]/g, '').toUpperCase());
  }

  private get isSuspended(): boolean {
    return this.state === 'Hold' || this.state === 'Door';
  }

  private get ignoresDoorAtRest(): boolean {
    return (this.settings[61] & 1) === 1;
  }

  private openDoor(): void {
    if (this.state === 'Alarm') return;
    if (this.state === 'Home') return this.raise(7);
    this.state = 'Door';
    this.motion.hold(true);
    this.dropTool();
    this.say('[MSG:Check Door]');
  }

  private raise(alarm: number): void {
    this.interrupt();
    this.dropTool();
    [this.state, this.isCritical] = ['Alarm', true];
    this.say(`ALARM:${alarm}`, '[MSG:Reset to continue]');
  }

  private *startUp(): Coroutine {
    this.isStartupDue = false;
    for (const line of this.startupLines.filter(Boolean).map((stored) => stored.replaceAll(' ', ''))) {
      const error = yield* this.gcode(line);
      this.say(`>${line}:${error === OK ? 'ok' : `error:${error}`}`);
    }
  }

  /** A reset switches off the spindle and coolant, but not a digital output. */
  private dropTool(): void {
    if (!this.setup.toolOff.some((line) => /^M6/.test(line))) this.switchTool(false);
  }

  private reset(): void {
    if (this.inputs.has('E') || this.inputs.has('F')) return;
    if (this.motion.isMoving) {
      this.say(this.state === 'Home' ? 'ALARM:6' : 'ALARM:3');
      this.state = 'Alarm';
    }
    this.interrupt();
    this.dropTool();
    if (this.state !== 'Alarm') this.state = 'ready';
    this.isCritical = this.isRelative = false;
    this.isStartupDue = this.state === 'ready';
    if (!this.isHal && this.g92 !== ORIGIN) this.declare(plus(this.motion.position, this.g92));
    if (!this.isHal) this.g92 = ORIGIN;
    if (!this.isHal || this.settings[676] & 0b1000) this.feedOverride = 100;
    this.feed = this.reports = this.lastError = 0;
    if (this.setup.hasBanner ?? true) this.say('', this.build.banner);
    if (this.state === 'Alarm') this.say("[MSG:'$H'|'$X' to unlock]");
    if (this.inputs.has('D') && !this.ignoresDoorAtRest) this.openDoor();
    this.work();
  }

  private hold(isHeld: boolean): void {
    const mayResume = this.isSuspended && !this.motion.isMoving && !(this.state === 'Door' && this.inputs.has('D'));
    if (isHeld ? this.state !== 'ready' : !mayResume) return;
    this.state = isHeld ? 'Hold' : 'ready';
    this.motion.hold(isHeld);
  }

  private shown(point: Point): string {
    return point.map((value) => (this.settings[13] ? (value / 25.4).toFixed(4) : value.toFixed(3))).join();
  }

  private report(): void {
    const { state, motion } = this;
    if (state === 'Home' && !this.isHal) return;
    const words = {
      ready: motion.queued ? 'Run' : 'Idle',
      Hold: `Hold:${+motion.isMoving}`,
      Door: `Door:${motion.isMoving ? 2 : +this.inputs.has('D')}`,
      Home: state,
      Alarm: state,
    };
    // After a reset, grblHAL leaves G92 out of its work position for as long as it has moves.
    const forgotten = this.isHal && motion.queued > 0 ? this.g92 : ORIGIN;
    const fields = [
      words[state],
      this.settings[10] & 1
        ? `MPos:${this.shown(plus(motion.position, this.offset))}`
        : `WPos:${this.shown(plus(motion.position, forgotten))}`,
      `Bf:${this.build.blocks - motion.queued},${this.bufferBytes - this.input.length}`,
      `FS:${motion.isMoving ? Math.round(this.feed * 60) : 0},0`,
    ];
    const reports = (bit: number): boolean => !this.isHal || (this.settings[10] & bit) !== 0;
    if (this.inputs.size > 0 && reports(REPORTS_INPUTS)) fields.push(`Pn:${[...this.inputs].join('')}`);
    const turn = this.reports++ % REPORTS_PER_OFFSET;
    if (turn === 0)
      fields.push(`WCO:${this.shown(this.settings[10] & 0x100 ? this.offset : minus(this.offset, forgotten))}`);
    if (turn === 1 && reports(REPORTS_OVERRIDES)) fields.push(`Ov:${this.feedOverride},100,100`);
    this.say(`<${fields.join('|')}>`);
  }

  private *answer(line: string): Coroutine {
    if (line.length >= this.build.line) this.lastError = TOO_LONG;
    else if (line === '') this.lastError = OK;
    else if (line[0] === '$') this.lastError = yield* this.systemCommand(line);
    else if (this.state === 'Alarm') this.lastError = LOCKED;
    // grblHAL repeats an error until an empty line or a $ command. Grbl 1.1 goes on.
    else if (!this.isHal || this.lastError === OK) this.lastError = yield* this.gcode(line);
    this.say(this.lastError === OK ? 'ok' : `error:${this.lastError}`);
  }

  private *systemCommand(line: string): Coroutine<number> {
    if (this.isCritical && /^\$[HX]/.test(line)) return CRITICAL;
    if (this.inputs.has('D') && !this.ignoresDoorAtRest && /^\$[HX]/.test(line)) return DOOR_OPEN;
    if (line === '$G') {
      const modes = `G1 G54 G17 G21 G90 G94${this.isHal ? ' G40 G49 G98 G50' : ''} M5 M${this.isToolOn ? 8 : 9}`;
      this.say(`[GC:${modes} T0 F${Math.round(this.feed * 60)} S0]`);
    } else if (this.motion.queued > 0) return NOT_IDLE;
    else if (line === '$$') this.say(...Object.entries(this.settings).map(([key, value]) => `$${key}=${value}`));
    else if (line === '$#') this.reportOffsets();
    else if (line === '$N') this.say(...[0, 1].map((n) => `$N${n}=${this.startupLines[n]?.replaceAll(' ', '') ?? ''}`));
    // A start-up line is checked by running it.
    else if (/^\$N[01]=/.test(line) && (yield* this.gcode(line.slice(4))) !== OK) return BAD_STATEMENT;
    else if (/^\$(I=|N[01]=|\d+=[\d.]+$)/.test(line))
      this.keep(line.slice(1, line.indexOf('=')), line.replace(/.*?=/, ''));
    else if (line === '$X') this.state = 'ready';
    else if (line === '$I' || (line === '$I+' && this.isHal))
      this.say(...buildInfo({ ...this.setup, name: this.name }, this.settings, line));
    else if (line === '$H' || (this.isHal && /^\$H[XYZ]$/.test(line))) {
      const { 22: homing, 44: first = 0b100, 45: second = 0b011, 46: third = 0 } = this.settings;
      if (!(homing & 1) || (line !== '$H' && !(homing & 0b10))) return HOMING_OFF;
      yield* this.homingCycles(line === '$H' ? [first, second, third] : [1 << 'XYZ'.indexOf(line[2])]);
    } else return BAD_STATEMENT;
    return OK;
  }

  private keep(name: string, value: string): void {
    if (name === 'I') this.name = value;
    else if (name[0] === 'N')
      this.startupLines = [0, 1].map((n) => (name === `N${n}` ? value : (this.startupLines[n] ?? '')));
    else this.settings = { ...this.settings, [name]: Number(value) };
    // Inverting an input that nothing is wired to makes it active, with no edge to act on.
    if (name === '14') [...'RHSD'].forEach((letter, bit) => Number(value) & (1 << bit) && this.inputs.add(letter));
    this.motion.dynamics = dynamicsOf(this.settings, this.setup);
  }

  private reportOffsets(): void {
    const { g92 } = this;
    if (this.blankOffsets-- > 0) return this.say(`error:${UNREADABLE}`);
    this.say(`[G54:${this.shown(minus(this.offset, g92))}]`, `[G92:${this.shown(g92)}]`);
    if (this.isHal && this.settings[22] & 1) this.say(`[HOME:${this.shown(ORIGIN)}:${this.homedAxes}]`);
    this.say('[TLO:0.000]');
  }

  private *homingCycles(masks: readonly number[]): Coroutine {
    this.state = 'Home';
    for (const mask of masks) {
      yield* this.home([...'XYZ'].filter((_, axis) => mask & (1 << axis)).join(''));
      this.homedAxes |= mask;
    }
    this.state = 'ready';
    if (this.homedAxes === 0b111) yield* this.startUp();
  }

  private *gcode(line: string): Coroutine<number> {
    const words = wordsOf(line);
    if (!words) return BAD_WORD;
    const { codes, values } = words;
    const known = [...MODES, 'G4', 'G10', 'G92', ...WAITING_CODES, ...(this.isHal ? OUTPUT_CODES : [])];
    if (!codes.every((code) => known.includes(code)) || /[^XYZFPSLN]/.test(Object.keys(values).join('')))
      return UNSUPPORTED;
    const [x, y, z] = this.motion.target;
    if (codes.includes('G90') || codes.includes('G91')) this.isRelative = codes.includes('G91');
    const target: Point = this.isRelative
      ? [x + (values.X ?? 0), y + (values.Y ?? 0), z + (values.Z ?? 0)]
      : [values.X ?? x, values.Y ?? y, values.Z ?? z];
    if (values.F !== undefined) this.feed = values.F / 60;
    if (codes.includes('G4') && values.P === undefined) return NO_VALUE;
    if (codes.some((code) => code === 'G4' || code === 'G10' || WAITING_CODES.includes(code)))
      yield* this.finishMotion();
    this.obeyToolLine(line);
    if (codes.includes('G4')) yield* this.dwell(values.P);
    else if (codes.includes('M8') && this.isHal) yield* this.dwell(this.settings[673]);
    else if (codes.includes('G10')) this.declare(target);
    else if (codes.includes('G92')) {
      this.g92 = plus(this.g92, minus(this.motion.position, target));
      this.declare(target);
    } else if (/[XYZ]/.test(line)) {
      const feed = codes.includes('G0') ? Infinity : (this.feed * this.feedOverride) / 100;
      if (!(feed > 0)) return NO_FEED;
      if (this.settings[20] && !inBox(softLimitsOf(this.settings, this.isHal), plus(target, this.offset))) {
        yield* this.finishMotion();
        this.clock.after(0, () => this.raise(2));
        yield () => false;
      }
      yield () => this.motion.queued < this.build.blocks && !this.isSuspended;
      this.planMove(target, this.offset, feed);
    }
    return OK;
  }

  private *dwell(seconds: number): Coroutine {
    for (let steps = Math.ceil(seconds / DWELL_STEP - 1e-9); steps > 0; steps--) {
      yield* this.sleep(DWELL_STEP);
      yield () => !this.isSuspended;
    }
  }
}
