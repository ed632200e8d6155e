// One set of tests for our models and for each real firmware that is at hand, so that the models are not their own judge.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { realClock, sleep, type Clock } from '../../src/control/clock.js';
import type { Port } from '../../src/control/ports/port.js';
import { serialPort } from '../../src/control/ports/serial.js';
import type { Firmware } from '../../src/control/sim/board.js';
import { simulateArm } from '../../src/control/sim/index.js';
import { VirtualClock } from '../../src/control/sim/virtual-clock.js';
import { planField } from '../../src/planning/planner.js';
import { directChecks } from '../../src/runtime/checks/jobs.js';
import { createMachine } from '../../src/runtime/machine.js';
import { GRBL_SETTINGS, startFirmware, startGrblHal } from './real-firmware.js';
import { parametersFor, planOfMoves } from './rig.js';
import { Terminal } from './terminal.js';

interface Subject {
  readonly name: string;
  readonly firmware: Firmware;
  run(test: (port: Port, clock: Clock) => Promise<void>): Promise<void>;
}

/** One arm that stands where each firmware starts: Grbl at its zero, and Marlin at the top of a metre of Z. */
const robotFor = (firmware: Firmware) =>
  parametersFor(firmware, {
    arms: ['solo'],
    'arm.solo': { home: [0, 0, 1], reach_min: [0, 0, 0.8], reach_max: [0.9, 0.9, 1] },
    pick_time: 0.2,
    ...(firmware === 'marlin' ? { tool_on: ['M106 S255'], tool_off: ['M107'] } : { 'arm.solo.origin': [0, 0, 1] }),
  });

const model = (name: string, firmware: Firmware, setup = {}): Subject => ({
  name: `our model of ${name}`,
  firmware,
  run(test) {
    const clock = new VirtualClock();
    const { cable } = simulateArm(robotFor(firmware), 'solo', clock, { settings: { 22: 0 }, ...setup });
    return clock.run(test(cable.port, clock), 1000);
  },
});

const STARTERS = {
  grblhal: (program, folder) => startGrblHal(program, folder, 'solo'),
  grbl: (program, folder) => startFirmware([program, '-n', '-b', '/dev/null'], folder, GRBL_SETTINGS),
  marlin: (program, folder) => startFirmware([program], folder, ['M400']),
};

const real = (variable: string, firmware: Firmware): Subject[] =>
  (process.env[variable]?.split(delimiter) ?? []).map((program) => ({
    name: `the real ${basename(dirname(program))}/${basename(program)}`,
    firmware,
    async run(test) {
      const folder = mkdtempSync(join(tmpdir(), 'firmware-'));
      const { path, kill } = await STARTERS[firmware](program, folder);
      let isOver = false;
      onTestFinished(() => ((isOver = true), kill(), rmSync(folder, { recursive: true })));
      // A failed test leaves its machine reconnecting, and the next PTY gets the same name.
      const port = serialPort(path, 115200);
      await test((listener) => (isOver ? Promise.reject(new Error('the test is over')) : port(listener)), realClock);
    },
  }));

const SUBJECTS = [
  model('grblHAL', 'grblhal'),
  model('Grbl 1.1', 'grbl'),
  model('Marlin', 'marlin'),
  model('Marlin with EMERGENCY_PARSER', 'marlin', { features: ['EMERGENCY_PARSER'] }),
  ...real('GRBLHAL_SIM', 'grblhal'),
  ...real('GRBL_SIM', 'grbl'),
  ...real('MARLIN_SIM', 'marlin'),
];

const xIn = (report: string) => Number(/(?:Pos:|^X:)(-?[\d.]+)/m.exec(report)?.[1]);
/** Moves 10 mm apart in x, with a corner between each two. */
const zigzag = (count: number) => Array.from({ length: count }, (_, i) => `G1 X${10 * i + 10} Y${(i % 2) * 5} F1200`);

/** Grbl runs the line as it stores it, which takes the arm 40 mm along. */
async function storeStartupLine(terminal: Terminal, line: string) {
  await terminal.ask(`$N0=${line}`);
  await terminal.status(/Idle.MPos:40.000/);
}

describe.each(SUBJECTS)('$name', ({ firmware, run }) => {
  async function atTerminal<T>(port: Port, clock: Clock, work: (terminal: Terminal) => Promise<T>) {
    const terminal = await Terminal.open(port, clock);
    return work(terminal).finally(() => terminal.close());
  }
  const onWire = (name: string, test: (terminal: Terminal, clock: Clock) => Promise<void>) =>
    it(name, () => run((port, clock) => atTerminal(port, clock, (terminal) => test(terminal, clock))));
  const machineOn = (port: Port, clock: Clock) =>
    createMachine(
      // Real firmware on a busy computer runs slow.
      { ...robotFor(firmware), reply_timeout: 10 },
      { clock, checks: directChecks, port: () => port, openLog: () => undefined },
    );
  const restingX = (port: Port, clock: Clock) =>
    atTerminal(port, clock, async (terminal) => {
      if (firmware !== 'marlin') return xIn(await terminal.status(/Idle/));
      await terminal.ask('M400');
      return xIn(await terminal.ask('M114'));
    });

  if (firmware !== 'marlin') {
    onWire('treats the line after a rejected one in its own way', async (terminal) => {
      expect(await terminal.ask('G999')).toMatch(/error:20/);
      expect(await terminal.ask('G21')).toMatch(firmware === 'grbl' ? /ok/ : /error:20/);
      expect(await terminal.ask('')).toMatch(/ok/);
    });

    onWire('does not run half a line that $N follows', async (terminal) => {
      expect(await terminal.ask('G1 F600 X10$N')).toMatch(/error/);
      expect(await terminal.ask('$N')).toMatch(/\$N0=\n\$N1=\nok/);
      expect(await terminal.status()).toMatch(/Idle.MPos:0.000,/);
    });

    onWire('runs a start-up line after a reset at rest, and not after one in motion', async (terminal) => {
      await storeStartupLine(terminal, 'G91 G1 X40 F1200');
      await terminal.reset();
      await terminal.hear(/>G91G1X40F1200:ok/);
      await terminal.status(/Run.MPos:(4[1-9]|[5-7]\d)/);
      expect(await terminal.reset()).toMatch(/ALARM:3/);
      expect(await terminal.ask('$N')).not.toMatch(/>G91/);
      expect(await terminal.status()).toMatch(/Alarm/);
    });

    onWire('reads no line on hold, and keeps its place through a reset from there', async (terminal, clock) => {
      await terminal.ask('G1 X100 F600');
      await terminal.status(/Run.MPos:[1-9]/);
      terminal.send('!');
      const x = xIn(await terminal.status(/Hold:0/));
      terminal.send('$N\n');
      await sleep(clock, 0.5);
      expect(await terminal.reset()).not.toMatch(/\$N0|ALARM/);
      expect(xIn(await terminal.status(/Idle/))).toBe(x);
    });

    onWire('gives back the name that $I stores', async (terminal) => {
      await terminal.ask('$I=LEFT');
      expect(await terminal.ask('$I')).toMatch(/\[VER:1\.1\w\.\d+:LEFT\]/);
    });

    onWire('keeps G54 through a reset, and G92 too if it is grblHAL', async (terminal) => {
      for (const line of ['G10 L20 P1 X300', 'G92 Y5']) await terminal.ask(line);
      await terminal.reset();
      const offsets = await terminal.ask('$#');
      expect(offsets).toContain('[G54:-300.000,0.000,0.000]');
      expect(offsets).toContain(`[G92:0.000,${firmware === 'grbl' ? '0' : '-5'}.000,0.000]`);
    });

    it('is not moved by the bridge when it has a start-up line that moves', () =>
      run(async (port, clock) => {
        await atTerminal(port, clock, (terminal) => storeStartupLine(terminal, 'G91 G0 X40'));
        const machine = machineOn(port, clock);
        await machine.connect();
        await machine.stop('asked');
        expect(machine.status().message).toMatch(/start-up line "G91G0X40"/);
        await machine.close();
        expect(await restingX(port, clock)).toBe(40);
      }));

    it('is held by the bridge when that line could not be read first', () =>
      run(async (port, clock) => {
        await atTerminal(port, clock, async (terminal) => {
          await storeStartupLine(terminal, 'G91 G0 X40');
          terminal.send('!');
          await terminal.status(/Hold:0/);
        });
        const machine = machineOn(port, clock);
        await expect(machine.connect()).rejects.toThrow(/start-up line "G91G0X40"/);
        await sleep(clock, 3);
        await machine.close();
        expect(xIn(await atTerminal(port, clock, (terminal) => terminal.status(/Hold:0/)))).toBeLessThan(50);
      }));
  }

  if (firmware === 'grblhal') {
    onWire('refuses $HZ under $22=5, and does not lock under $22=1', async (terminal) => {
      for (const line of ['$22=5', '$HZ']) expect(await terminal.ask(line)).toMatch(line === '$HZ' ? /error:5/ : /ok/);
      await terminal.ask('$22=1');
      await terminal.reset();
      expect(await terminal.status()).toMatch(/Idle/);
      expect(await terminal.ask('$I+')).toMatch(/\[OPT:[A-Z]*L[^]*\[FIRMWARE:grblHAL\]/);
    });

    // With nothing wired to it, an input that is inverted is active.
    onWire('reads no line while its door is open', async (terminal, clock) => {
      await terminal.ask('$14=8');
      await terminal.reset();
      await terminal.status(/Door:1/);
      terminal.send('$G\n');
      await sleep(clock, 0.5);
      expect(await terminal.reset()).not.toMatch(/GC:|ALARM/);
    });

    onWire('takes G-code with its door open under $61=1, and hides that under $10=1', async (terminal) => {
      for (const line of ['$61=1', '$14=8', 'M9 M5']) expect(await terminal.ask(line)).toMatch(/^ok/m);
      expect(await terminal.status()).toMatch(/Idle.*Pn:D/);
      await terminal.ask('$10=1');
      expect(await terminal.status()).not.toMatch(/Pn:/);
    });

    onWire('keeps a feed override through a reset under $676=7', async (terminal) => {
      await terminal.ask('$676=7');
      terminal.send('\x91');
      await terminal.status(/Ov:110/);
      await terminal.reset();
      expect(await terminal.status(/Ov:/)).toMatch(/Ov:110/);
    });

    onWire('leaves G92 out of WPos while it moves after a reset', async (terminal) => {
      for (const line of ['$10=510', 'G92 X500']) await terminal.ask(line);
      await terminal.reset();
      await terminal.ask('G1 X510 F600');
      expect(xIn(await terminal.status(/Run/))).toBeLessThan(11);
      expect(xIn(await terminal.status(/Idle/))).toBe(510);
    });
  }

  if (firmware === 'marlin') {
    onWire('asks again for a damaged line, and says nothing to a blank one', async (terminal) => {
      expect(await terminal.ask('\nN1 G21*0')).toMatch(/^Error:checksum mismatch, Last Line: 0\nResend: 1\nok\n$/);
    });

    onWire('answers M114 with where its moves will end', async (terminal) => {
      await terminal.ask('G1 X500 F600');
      expect(xIn(await terminal.ask('M114'))).toBe(500);
      await terminal.ask('M410');
      expect(xIn(await terminal.ask('M114'))).toBeLessThan(100);
    });

    onWire('runs a move that was left in its command queue after M410', async (terminal, clock) => {
      for (const line of zigzag(15)) await terminal.ask(line.replace('F1200', 'F120'));
      terminal.send('G1 X200 Y0 F6000\nM410\n');
      await sleep(clock, 0.3);
      // Without the emergency parser, it is this line that keeps the stop from being run once more.
      terminal.send('M400\n');
      for (let answers = 0; answers < 3; answers++) await terminal.hear(/^ok/m);
      await terminal.ask('M400');
      expect(xIn(await terminal.ask('M114'))).toBe(200);
    });
  }

  it('picks two flowers for the bridge, and ends at home', () =>
    run(async (port, clock) => {
      const machine = machineOn(port, clock);
      await machine.connect();
      const points = [[0.06, 0.05, 0.93], [0.14, 0.02, 0.95]] as const; // prettier-ignore
      await machine.load(planField({ points }, robotFor(firmware)));
      const { message, picked } = await machine.start();
      await machine.close();
      expect([message, picked.toSorted(), await restingX(port, clock)]).toEqual(['', [0, 1], 0]);
    }));

  it.each([1, 2, 9, 15, 16, 40])('stays short of move %i when the bridge stops as it sends that one', (count) =>
    run(async (port, clock) => {
      let sent = 0;
      const watched: Port = async (listener) => {
        const connection = await port(listener);
        const write = (bytes: string) => {
          connection.write(bytes);
          const earlier = sent;
          sent += bytes.match(/G1 X/g)?.length ?? 0;
          if (earlier < count && sent >= count) queueMicrotask(() => void machine.stop('asked'));
        };
        return { ...connection, write };
      };
      const machine = machineOn(watched, clock);
      await machine.connect();
      await machine.load(planOfMoves(robotFor(firmware), zigzag(60)));
      expect(await machine.start()).toMatchObject({ outcome: 'stopped', message: 'asked' });
      await machine.close();
      const x = await restingX(port, clock);
      await sleep(clock, 1.5);
      expect(x).toBeLessThan(10 * count - 2);
      expect(await restingX(port, clock)).toBe(x);
    }),
  );
});
