import { describe, expect, it } from 'vitest';
import { serialAdvice } from '../../src/control/ports/serial.js';
import { diagnose } from '../../src/control/setup/diagnose.js';
import { parametersFor, Rig } from './rig.js';

async function diagnosisText(firmware, board = {}, prepare = (arm) => void arm, overrides = {}) {
  const rig = new Rig(parametersFor(firmware, overrides), [], board);
  prepare(rig.arms[0]);
  const result = await rig.run(diagnose(rig.parameters, 'left', rig.arms[0].cable.port, rig.clock));
  expect(rig.judge.travelled).toBe(0);
  return [result.summary, ...result.problems.map(({ level, text }) => `${level}: ${text}`)].join('\n');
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
    expect(await diagnosisText(firmware, { hasBanner: false }, noise)).toBe(summary);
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
    expect(await diagnosisText(firmware, board, prepare)).toMatch(advice);
  });

  const override =
    (percent) =>
    ({ board }) =>
      (board.feedOverride = percent);
  const reboot = ({ board }) => board.reboot();

  it.each([
    ['a start-up line that moves', 'grbl', { startupLines: ['G0 X0 Y0 Z0'] }, undefined, /error: .*"G0X0Y0Z0".*\$N0=/],
    ['one that shifts the zero', 'grblhal', { startupLines: ['G92 X0'] }, undefined, /error: .*start-up line/],
    ['a work offset', 'grblhal', { workOffset: [300, 0, 0] }, undefined, /warn: .*work offset is X300 Y0 Z0/],
    ["Marlin's work offset", 'marlin', { workOffset: [0, -20, 0] }, undefined, /warn: .*work offset is X0 Y-20 Z0/],
    [
      'grblHAL that passes for Grbl',
      'grblhal',
      { compatibility: 1, settings: { 22: 1 } },
      reboot,
      /^grblHAL[^]*\$22=5[^]*error: it is not homed/,
    ],
    ['x and y homed first', 'grblhal', { settings: { 44: 3, 45: 4 } }, undefined, /before Z is up.*\$44=4/],
    ['an axis that is never homed', 'grblhal', { settings: { 45: 1 } }, undefined, /never homes Y/],
    ['motors that go off at rest', 'grbl', { settings: { 1: 25 } }, undefined, /warn: .*Z can drop.*\$1=255/],
    ['a kept override', 'grblhal', { settings: { 676: 7 } }, override(200), /\$676=15[^]*error: .*override is 200%/],
    ['real-time bytes taken for text', 'grblhal', { settings: { 39: 0 } }, undefined, /error: .*\$39=1/],
    ['parking', 'grblhal', { settings: { 41: 1 } }, undefined, /error: .*\$41=0/],
    ['sleep', 'grblhal', { settings: { 62: 1 } }, undefined, /warn: .*\$62=0/],
    [
      'an open e-stop input',
      'grblhal',
      {},
      ({ board }) => board.setEmergencyStop(true),
      /error: .*emergency stop.*\$14/,
    ],
    ['reports with no inputs or overrides', 'grblhal', { settings: { 10: 1 } }, undefined, /error: .*\$10=81/],
    ['reports with no overrides', 'grblhal', { settings: { 10: 447 } }, undefined, /error: .*\$10=511/],
    ['an e-stop that a reset clears', 'grblhal', { settings: { 484: 0 } }, undefined, /error: .*\$484=1/],
    ['reports that come unasked', 'grblhal', { settings: { 481: 200 } }, undefined, /error: .*\$481=0/],
    ["Marlin's bed levelling", 'marlin', {}, ({ board }) => (board.isLevelling = true), /error: .*M420 S0/],
    ["Marlin's soft limits", 'marlin', { lowest: [0, 0, 0] }, undefined, /error: .*Z 300 to 1000.*Z 0 to 700/],
  ])('names %s', async (_, firmware, board, prepare, advice) => {
    expect(await diagnosisText(firmware, board, prepare)).toMatch(advice);
  });

  it.each(['grblhal', 'grbl', 'marlin'])(
    'takes no other work offset than the declared one, on %s',
    async (firmware) => {
      const declared = { 'arm.left.work_offset': 'X-10 Y0 Z2.5' };
      expect(await diagnosisText(firmware, { workOffset: [-10, 0, 2.5] }, undefined, declared)).not.toMatch(/offset/);
      expect(await diagnosisText(firmware, { workOffset: [0, 0, 0] }, undefined, declared)).toMatch(
        /error: .*X-10 Y0 Z2.5/,
      );
    },
  );

  it.each([
    [
      'marlin',
      'marlin',
      /FIRMWARE_NAME.*/,
      'FIRMWARE_NAME: RepRapFirmware for Duet 3 MB6HC FIRMWARE_VERSION: 3.5.4',
      'RepRapFirmware',
    ],
    ['grbl', 'marlin', /FIRMWARE_NAME.*/, 'FIRMWARE_NAME: RepRapFirmware FIRMWARE_VERSION: 3.5.4', 'RepRapFirmware'],
    ['marlin', 'marlin', /FIRMWARE_NAME.*/, 'FIRMWARE_NAME:Prusa-Firmware 3.13.2 based on Marlin', 'Prusa-Firmware'],
    ['marlin', 'marlin', /FIRMWARE_NAME.*/, 'ok FIRMWARE_NAME:Klipper FIRMWARE_VERSION:v0.12.0', 'Klipper'],
    ['marlin', 'marlin', /FIRMWARE_NAME.*/, 'FIRMWARE_NAME:Marlin V1; Sprinter/grbl mashup for gen6', 'Marlin V1'],
    ['grbl', 'grbl', /\[VER.*/, '[VER:3.9 FluidNC v3.9.1:]\r\n[OPT:PHS]', 'FluidNC'],
    ['grbl', 'grbl', /\[VER.*/, '[VER:1.3a.20211103:]', '1.3a'],
    ['grbl', 'grbl', /\[VER.*/, '', 'no name'],
  ])(
    'refuses a stranger by name: as %s, a board like %s with %s as %j',
    async (dialect, firmware, form, answer, name) => {
      const rename = ({ cable }) => (cable.toHost = (line) => line.replace(form, answer));
      expect(await diagnosisText(dialect, { firmware }, rename)).toMatch(
        new RegExp(`^\nerror: it runs .*${name}.*cannot`),
      );
    },
  );

  it('warns of a tool that takes two blocks to switch off, and of ports that can swap unseen', async () => {
    const tool = { tool_on: ['M64 P0', 'M64 P1'], tool_off: ['M65 P0', 'M65 P1'] };
    expect(await diagnosisText('grblhal', {}, undefined, tool)).toMatch(/warn: .*USB.*"M65 P0"/);
    const port = { 'arm.left.port': '/dev/ttyACM0' };
    expect(await diagnosisText('grbl', {}, undefined, port)).toMatch(/warn: .*swap.*\$I=LEFT/);
    // Grbl 1.1 stores a name in capitals, without its spaces.
    const named = { ...port, 'arm.left.board': 'left arm' };
    expect(await diagnosisText('grbl', { name: 'LEFTARM' }, undefined, named)).not.toMatch(/warn|error/);
  });

  it('wants the reach inside the soft limits, which end short of the travel by the pull-off', async () => {
    const settings = { 20: 1, 21: 1, 27: 3, 130: 1060, 131: 1210, 132: 710 };
    const at = (origin) => diagnosisText('grblhal', { settings }, undefined, { 'arm.left.origin': origin });
    expect(await at([1.055, 1.205, 1.005])).not.toMatch(/error|warn/);
    expect(await at([1.052, 1.205, 1.005])).toMatch(/error: .*X -1052 to -2 mm.*X -1057 to -3 mm/);
  });

  it('asks of each axis only its own limit', async () => {
    const limits = { axis_speed: [0, 0, 0.02], axis_acceleration: [0, 0.2, 0] };
    expect(await diagnosisText('grbl', { settings: { 112: 1200, 121: 200 } }, undefined, limits)).not.toMatch(/warn/);
    expect(await diagnosisText('grbl', { settings: { 112: 600 } }, undefined, limits)).toMatch(/Z 10 mm.s.*\$112=1200/);
  });

  it.each(['grblhal', 'marlin'])('warns where %s lacks the steps that plans are drawn on', async (firmware) => {
    const having = (stepsPerMm) => diagnosisText(firmware, { stepsPerMm }, undefined, { steps_per_mm: [80, 0, 400] });
    expect(await having([160, 100, 400])).not.toMatch(/warn/);
    expect(await having([80, 80, 200])).toMatch(/warn: it has \[80, 80, 200\] steps.mm.*\[80, 0, 400\]/);
  });

  it('wants single-axis homing for a sequence that uses it', async () => {
    const sequence = { 'homing.sequence': ['left $HZ', 'left $H', 'right $H'] };
    expect(await diagnosisText('grblhal', { settings: { 22: 5 } }, undefined, sequence)).toMatch(/\$HZ.*\$22=7/);
  });

  it('ends the assumption that Marlin is homed when it sees a reboot', async () => {
    const assumed = { 'arm.left.port': '/dev/ttyACM0', 'homing.assume_homed': true };
    expect(await diagnosisText('marlin', { onOpening: 'reboot' }, undefined, assumed)).toMatch(/not homed.*was reset/);
  });

  it('does not believe a real Marlin before it is homed', async () => {
    const port = { 'arm.left.port': '/dev/ttyACM0' };
    expect(await diagnosisText('marlin', {}, undefined, port)).toMatch(/not homed \(Marlin cannot say/);
    expect(await diagnosisText('marlin', {}, undefined, { ...port, 'homing.assume_homed': true })).not.toMatch(/homed/);
  });

  it('puts the refusals of a serial device into words', () => {
    expect(serialAdvice('Error: Permission denied, cannot open /dev/ttyACM0')).toMatch(/no permission.*dialout/);
    expect(serialAdvice('Error Resource temporarily unavailable Cannot lock port')).toMatch(/another program/);
  });
});
