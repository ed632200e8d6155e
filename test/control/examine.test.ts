import { describe, expect, it } from 'vitest';
import { examine } from '../../src/control/examine.js';
import { serialAdvice } from '../../src/control/ports/serial.js';
import { parametersFor, Rig } from './rig.js';

async function findings(firmware, board = {}, prepare = (arm) => void arm, overrides = {}) {
  const rig = new Rig(parametersFor(firmware, overrides), [], board);
  prepare(rig.arms[0]);
  const result = await rig.run(examine(rig.parameters, 'left', rig.arms[0].cable.port, rig.clock));
  expect(rig.judge.travelled).toBe(0);
  return [result.summary, ...result.findings.map(({ level, text }) => `${level}: ${text}`)].join('\n');
}

describe('connecting', () => {
  it.each([
    ['grblhal', 'grblHAL 1.1f.20260817, 1024-byte buffer, Idle at (0, 600, 1000) mm'],
    ['grbl', 'Grbl 1.1h.20190830, 128-byte buffer, Idle at (0, 600, 1000) mm'],
    ['marlin', 'Marlin 2.1.2, 64-byte buffer, Idle at (0, 600, 1000) mm'],
  ])('learns what %s is, with no banner and through boot noise', async (firmware, summary) => {
    const noise = ({ board, cable }) => {
      cable.toBoard = (bytes) => {
        cable.toBoard = (later) => later;
        board.transmit('\xff\x00\x9c\r\nerror:7\r\nok\r\n\xf0');
        return bytes;
      };
    };
    expect(await findings(firmware, { hasBanner: false }, noise)).toBe(summary);
  });

  it.each([
    [
      'Alarm at boot',
      'grblhal',
      {},
      ({ board }) => board.reboot(),
      /error: it is not homed \(the controller is in Alarm/,
    ],
    ['a tripped limit', 'grbl', {}, ({ board }) => board.trip(), /error: it is not homed/],
    [
      'factory acceleration',
      'grblhal',
      { acceleration: 10 },
      undefined,
      /X 10, Y 10, Z 10 mm\/s\^2.*\$120=500 \$121=500/,
    ],
    ['a slow axis', 'grbl', { settings: { 112: 500 } }, undefined, /warn: its top speed is Z 8.333 mm\/s.*\$112=6000/],
    ['short travel', 'grbl', { settings: { 130: 200, 20: 1 } }, undefined, /error: its travel is X 200 mm.*\$130=1050/],
    ['a slow Marlin', 'marlin', { speed: 5 }, undefined, /M203 X100/],
    ['parser reports', 'grblhal', { settings: { 10: 1023 } }, undefined, /error: .*\$10=511/],
    ['no homing lock', 'grblhal', { settings: { 22: 1 } }, undefined, /warn: .*\$22=5/],
    ['a wrong origin', 'grbl', { start: [0, 0, 0] }, undefined, /not at its home.*arm.left.origin/],
    ['Marlin for Grbl', 'grbl', { firmware: 'marlin' }, undefined, /Set the parameter dialect to marlin/],
    ['Grbl for Marlin', 'marlin', { firmware: 'grbl' }, undefined, /Set the parameter dialect to grbl/],
    ['a dead board', 'grbl', {}, ({ cable }) => (cable.toHost = () => ''), /no answer. Check that the board has power/],
    [
      'a wrong baud rate',
      'grbl',
      {},
      ({ cable }) => (cable.toHost = () => '\xe0\x1c'),
      /Check the baud rate, now 115200/,
    ],
  ])('says what to fix for %s', async (_, firmware, board, prepare, advice) => {
    expect(await findings(firmware, board, prepare)).toMatch(advice);
  });

  it('does not believe a real Marlin before it is homed', async () => {
    const port = { 'arm.left.port': '/dev/ttyACM0' };
    expect(await findings('marlin', {}, undefined, port)).toMatch(/not homed \(Marlin cannot say/);
    expect(await findings('marlin', {}, undefined, { ...port, 'homing.assume_homed': true })).not.toMatch(/homed/);
  });

  it('puts the refusals of a serial device into words', () => {
    expect(serialAdvice('Error: Permission denied, cannot open /dev/ttyACM0')).toMatch(/no permission.*dialout/);
    expect(serialAdvice('Error Resource temporarily unavailable Cannot lock port')).toMatch(/another program/);
  });
});
