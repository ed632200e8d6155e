import { ORIGIN, plus, type Point } from '../../geometry.js';
import type { Clock } from '../clock.js';
import { Board, wordsOf, type BoardSetup, type Task } from './board.js';

const BUILDS = {
  grbl: { buffer: 128, blocks: 15, line: 80, version: '1.1h.20190830', banner: "Grbl 1.1h ['$' for help]" },
  grblhal: {
    buffer: 1024,
    blocks: 100,
    line: 256,
    version: '1.1f.20260817',
    banner: "GrblHAL 1.1f ['$' or '$HELP' for help]",
  },
};
const DWELL_STEP = 0.05;
const REPORTS_PER_OFFSET = 10;
const MODES = ['G0', 'G1', 'G17', 'G21', 'G54', 'G90', 'G94'];
const WAITING_CODES = ['M3', 'M4', 'M5', 'M7', 'M8', 'M9'];
const OUTPUT_CODES = ['M62', 'M63', 'M64', 'M65'];
const [OK, BAD_WORD, BAD_STATEMENT, HOMING_OFF, NOT_IDLE, LOCKED, TOO_LONG, UNSUPPORTED, NO_FEED, NO_VALUE] = [
  0, 1, 3, 5, 8, 9, 11, 20, 22, 28,
];

/** Grbl 1.1 or grblHAL, as seen from the wire. */
export class GrblBoard extends Board {
  private readonly build;
  private readonly isHal: boolean;
  private readonly settings: Record<number, number>;
  private offset: Point;
  private state: 'ready' | 'Hold' | 'Home' | 'Alarm' = 'ready';
  /** After a limit switch, only a reset is heard. */
  private isCritical = false;
  private lastError = OK;
  private reports = 0;

  constructor(clock: Clock, setup: BoardSetup) {
    const build = BUILDS[setup.firmware === 'grbl' ? 'grbl' : 'grblhal'];
    super(clock, setup, build.buffer);
    this.build = build;
    this.isHal = setup.firmware === 'grblhal';
    this.offset = setup.workOffset ?? ORIGIN;
    const homingMask = setup.homingDirection.reduce((mask, sign, axis) => mask + (sign < 0 ? 1 << axis : 0), 0);
    this.settings = { 1: 255, 10: 1, 11: setup.junctionDeviation, 13: 0, 20: 0, 23: homingMask, 32: 0 };
    this.settings[22] = this.isHal ? 0b101 : 1;
    for (const axis of [0, 1, 2]) {
      this.settings[110 + axis] = setup.speed * 60;
      this.settings[120 + axis] = setup.acceleration;
      this.settings[130 + axis] = setup.travel[axis];
    }
    Object.assign(this.settings, setup.settings);
  }

  receive(bytes: string): void {
    for (const byte of bytes) {
      if (byte === '\x18') this.reset();
      else if (this.isCritical) continue;
      else if (byte === '?') this.report();
      else if (byte === '!' || byte === '~') this.hold(byte === '!');
      else if (byte <= '\x7f') this.store(byte);
      if (byte === '\n') this.work();
    }
    this.work();
  }

  reboot(): void {
    this.interrupt();
    this.switchTool(false);
    this.miscount(plus(ORIGIN, this.offset, -1));
    this.state = this.settings[22] & 1 ? 'Alarm' : 'ready';
    this.reset();
  }

  trip(): void {
    this.interrupt();
    this.dropTool();
    this.state = 'Alarm';
    this.isCritical = true;
    this.say('ALARM:1', '[MSG:Reset to continue]');
  }

  protected nextTask(): Task | undefined {
    const end = this.state === 'Hold' ? -1 : this.input.search(/[\r\n]/);
    if (end < 0) return undefined;
    const line = this.input.slice(0, end);
    this.input = this.input.slice(end + 1);
    return this.answer(line.replace(/\(.*?(\)|$)|;.*|[^!-~]/g, '').toUpperCase());
  }

  /** A reset switches off the spindle and coolant, but not a digital output. */
  private dropTool(): void {
    if (!/^M6/.test(this.setup.toolOff[0])) this.switchTool(false);
  }

  private reset(): void {
    if (this.motion.isMoving) {
      this.say(this.state === 'Home' ? 'ALARM:6' : 'ALARM:3');
      this.state = 'Alarm';
    }
    this.interrupt();
    this.dropTool();
    if (this.state !== 'Alarm') this.state = 'ready';
    this.isCritical = false;
    this.feed = this.reports = this.lastError = 0;
    if (this.setup.hasBanner ?? true) this.say('', this.build.banner);
    if (this.state === 'Alarm') this.say("[MSG:'$H'|'$X' to unlock]");
  }

  private hold(isHeld: boolean): void {
    if (isHeld ? this.state !== 'ready' : this.state !== 'Hold' || this.motion.isMoving) return;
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
      Home: state,
      Alarm: state,
    };
    const fields = [
      words[state],
      this.settings[10] & 1
        ? `MPos:${this.shown(plus(motion.position, this.offset))}`
        : `WPos:${this.shown(motion.position)}`,
      `Bf:${this.build.blocks - motion.queued},${this.bufferBytes - this.input.length}`,
      `FS:${motion.isMoving ? Math.round(this.feed * 60) : 0},0`,
    ];
    if (this.reports++ % REPORTS_PER_OFFSET === 0) fields.push(`WCO:${this.shown(this.offset)}`);
    this.say(`<${fields.join('|')}>`);
  }

  private *answer(line: string): Task {
    if (line.length >= this.build.line) this.lastError = TOO_LONG;
    else if (line === '') this.lastError = OK;
    else if (line[0] === '$') this.lastError = yield* this.systemCommand(line);
    else if (this.state === 'Alarm') this.lastError = LOCKED;
    // grblHAL repeats an error until an empty line or a $ command. Grbl 1.1 goes on.
    else if (!this.isHal || this.lastError === OK) this.lastError = yield* this.gcode(line);
    this.say(this.lastError === OK ? 'ok' : `error:${this.lastError}`);
  }

  private *systemCommand(line: string): Task<number> {
    const { build } = this;
    if (line === '$G') {
      const modes = `G1 G54 G17 G21 G90 G94${this.isHal ? ' G40 G49 G98 G50' : ''} M5 M${this.isToolOn ? 8 : 9}`;
      this.say(`[GC:${modes} T0 F${Math.round(this.feed * 60)} S0]`);
    } else if (this.motion.queued > 0) return NOT_IDLE;
    else if (line === '$$') this.say(...Object.entries(this.settings).map(([key, value]) => `$${key}=${value}`));
    else if (line === '$#') this.say(`[G54:${this.shown(this.offset)}]`, `[G92:${this.shown(ORIGIN)}]`, '[TLO:0.000]');
    else if (line === '$X') this.state = 'ready';
    else if (line === '$I') {
      this.say(`[VER:${build.version}:]`, `[OPT:V,${build.blocks},${build.buffer}${this.isHal ? ',3,0' : ''}]`);
      if (this.isHal) this.say('[FIRMWARE:grblHAL]');
    } else if (line === '$H' || (this.isHal && /^\$H[XYZ]$/.test(line))) {
      if (!(this.settings[22] & 1)) return HOMING_OFF;
      this.state = 'Home';
      yield* this.home(line.slice(2) || 'XYZ');
      this.state = 'ready';
    } else return BAD_STATEMENT;
    return OK;
  }

  private *gcode(line: string): Task<number> {
    const words = wordsOf(line);
    if (!words) return BAD_WORD;
    const { codes, values } = words;
    const known = [...MODES, 'G4', 'G10', ...WAITING_CODES, ...(this.isHal ? OUTPUT_CODES : [])];
    if (!codes.every((code) => known.includes(code)) || /[^XYZFPSLN]/.test(Object.keys(values).join('')))
      return UNSUPPORTED;
    const [x, y, z] = this.motion.target;
    const target: Point = [values.X ?? x, values.Y ?? y, values.Z ?? z];
    if (values.F !== undefined) this.feed = values.F / 60;
    if (codes.includes('G4') && values.P === undefined) return NO_VALUE;
    if (codes.some((code) => code === 'G4' || code === 'G10' || WAITING_CODES.includes(code)))
      yield* this.finishMotion();
    this.obeyToolLine(line);
    if (codes.includes('G4')) yield* this.dwell(values.P);
    else if (codes.includes('G10')) {
      this.offset = plus(plus(this.motion.position, this.offset), target, -1);
      this.miscount(target);
    } else if (/[XYZ]/.test(line)) {
      const feed = codes.includes('G0') ? Infinity : this.feed;
      if (!(feed > 0)) return NO_FEED;
      yield () => this.motion.queued < this.build.blocks && this.state !== 'Hold';
      this.motion.add(target, feed);
    }
    return OK;
  }

  private *dwell(seconds: number): Task {
    for (let steps = Math.ceil(seconds / DWELL_STEP - 1e-9); steps > 0; steps--) {
      yield* this.sleep(DWELL_STEP);
      yield () => this.state !== 'Hold';
    }
  }
}
