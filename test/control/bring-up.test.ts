// Follows docs/bring-up.md with the figures that it finds there.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { realClock } from '../../src/control/clock.js';
import { serialPort } from '../../src/control/ports/serial.js';
import { readParameterFile } from '../../src/formats/parameter-file/read.js';
import { planText } from '../../src/formats/plan-file.js';
import { moveLines } from '../../src/gcode/write.js';
import type { Point } from '../../src/model/geometry.js';
import type { Plan } from '../../src/model/plan.js';
import { resolveParameters, type Parameters } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';
import { safflower } from './command.js';
import { startFirmware } from './real-firmware.js';
import { Rig } from './rig.js';
import { Terminal } from './terminal.js';

const PAGE = readFileSync('docs/bring-up.md', 'utf8');
const program = process.env.GRBLHAL_SWITCHED_SIM;
const folder = mkdtempSync(join(tmpdir(), 'bring-up-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** The indented block that begins with this line. */
const blockOf = (first: string) =>
  `${PAGE.slice(PAGE.indexOf(`    ${first}`))
    .split('\n\n')[0]
    .replace(/^ {4}/gm, '')}\n`;

/** The table's settings in its order. A row has one figure for all, one for each setting, or one for each arm. */
const settingsFor = (arm: number): [number, number][] =>
  [...PAGE.matchAll(/^\| (`\$\d.*?) \| (\d.*?) \|/gm)].flatMap(([, names, cell]) => {
    const values = cell.match(/[\d.]+/g)!.map(Number);
    const valueOf = (index: number) => values[cell.includes('left') ? arm : Math.min(index, values.length - 1)];
    return names.match(/\d+/g)!.map((number, index): [number, number] => [Number(number), valueOf(index)]);
  });

/** Each arm in turn goes to all eight corners of its reach. */
function cornersPlan(parameters: Parameters): Plan {
  const robot = robotOf(parameters);
  const arms = robot.arms.map((arm, index) => {
    const corners = [0, 1, 3, 2, 6, 7, 5, 4].map((bits) => {
      const along = (axis: number) => (bits & (4 >> axis) ? arm.min : arm.max)[axis];
      return [along(0), along(1), along(2)] as Point;
    });
    const after = index > 0 ? [{ arm: robot.arms[index - 1].name, step: 0 }] : [];
    return {
      name: arm.name,
      steps: [{ pick: null, after, gcode: moveLines([arm.home, ...corners, arm.home], arm, robot) }],
    };
  });
  return { format: 1, frame_id: parameters.frame_id, cycle_time: 0, arms, skipped: [] };
}

it('reaches every corner within the soft limits of our model', async () => {
  const page = readParameterFile(saved('model.yaml', blockOf('/**:')));
  const parameters = resolveParameters(page, { speed: 0.1 });
  const settings = Object.fromEntries(settingsFor(0).filter(([number]) => number !== 23));
  expect(settings).toMatchObject({ 20: 1, 21: 1 });
  const rig = new Rig(parameters, [], { settings });
  expect(await rig.cycle(cornersPlan(parameters))).toMatchObject({ outcome: 'finished' });
  expect(rig.messages).toEqual([]);
});

it.skipIf(!program)(
  'takes real grblHAL from blank to every corner, with no alarm',
  { timeout: 1_800_000 },
  async () => {
    let robot = blockOf('/**:');
    for (const [arm, name] of ['LEFT', 'RIGHT'].entries()) {
      const settings = [[100, 80], [101, 80], [102, 80], ...settingsFor(arm)].map(([key, value]) => `$${key}=${value}`);
      const command = [program!, '-n', '-e', `${name}.eeprom`, '-b', '/dev/null', '-t', '3'];
      const { path, kill } = await startFirmware(command, folder, [...settings, '$N0=', '$N1=']);
      onTestFinished(kill);
      robot = robot.replace(`/dev/serial/by-id/${name}_BOARD`, path);
      const terminal = await Terminal.open(serialPort(path, 115200), realClock);
      for (const line of ['$H', 'M8', 'M9', 'G10 L2 P1 X0 Y0 Z0', 'G92.1', 'G49'])
        expect(await terminal.ask(line)).toMatch(/^ok/m);
      const homed = (await terminal.status()).replaceAll('.000', '');
      expect(homed).toContain(arm === 0 ? /`(MPos:.*?)`/.exec(PAGE)![1] : 'MPos:-3,-1207,-3');
      await terminal.close();
    }
    const config = saved('robot.yaml', robot);
    const succeeds = async (...words: string[]) => {
      // The simulator falls silent for seconds on a busy computer.
      const { status, out, errors } = await safflower(...words, '--config', config, '-p', 'reply_timeout:=20').ended;
      console.log(out + errors);
      expect(status).toBe(0);
      return out;
    };
    await safflower('doctor', '--write', config).ended;
    expect(readParameterFile(config)).toMatchObject({ axis_speed: [0.1, 0.1, 0.1], steps_per_mm: [80, 80, 80] });
    await succeeds('home');
    expect(await succeeds('doctor')).toMatch(/^Ready/m);
    const corners = cornersPlan(resolveParameters(readParameterFile(config), { speed: 0.1 }));
    await succeeds('run', saved('corners.json', planText(corners)), '-p', 'speed:=0.1');
    await succeeds('plan', saved('first.csv', blockOf('x,y,z')), '--out', join(folder, 'first'));
    expect(await succeeds('run', join(folder, 'first', 'plan.json'))).toMatch(/2 of 2/);
  },
);
