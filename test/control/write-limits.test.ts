import { lstatSync, mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { valuesFromControllers } from '../../src/control/setup/controller-values.js';
import { diagnose } from '../../src/control/setup/diagnose.js';
import { EditableFile, withValues } from '../../src/formats/parameter-file/edit.js';
import { readParameterFile } from '../../src/formats/parameter-file/read.js';
import { safflower } from './command.js';
import { parametersFor, Rig } from './rig.js';

const folder = mkdtempSync(join(tmpdir(), 'doctor-'));
afterAll(() => rmSync(folder, { recursive: true }));

const VALUES = { axis_speed: [0.4, 0.4, 0.08], 'arm.left.work_offset': 'X0 Y0 Z0' };

describe("the controllers' values", () => {
  async function valuesOf(firmware, boards, overrides = {}) {
    const parameters = parametersFor(firmware, overrides);
    const profiles = [];
    for (const [index, name] of parameters.arms.entries()) {
      const rig = new Rig(parameters, [], boards[index]);
      profiles.push((await rig.run(diagnose(parameters, name, rig.arms[index].cable.port, rig.clock))).profile);
    }
    return valuesFromControllers(parameters, profiles);
  }

  it.each(['grblhal', 'grbl', 'marlin'])("are the weakest arm's on each axis, on %s", async (firmware) => {
    const boards = [
      { axisSpeed: [90, 100, 20], workOffset: [-5, 0, 0.5] },
      { axisSpeed: [100, 80, 30], axisAcceleration: [500, 500, 125] },
    ];
    const steps = [{ stepsPerMm: [80, 80, 400] }, { stepsPerMm: [160, 100, 400] }];
    expect(
      await valuesOf(
        firmware,
        [0, 1].map((arm) => ({ ...boards[arm], ...steps[arm] })),
      ),
    ).toEqual({
      steps_per_mm: [80, 0, 400],
      axis_speed: [0.09, 0.08, 0.02],
      axis_acceleration: [0.5, 0.5, 0.125],
      'arm.left.work_offset': 'X-5 Y0 Z0.5',
      'arm.right.work_offset': 'X0 Y0 Z0',
    });
  });

  it('hold no steps that a controller does not tell, or that the parameter would refuse', async () => {
    const coarse = { stepsPerMm: [2, 80, 80] };
    expect(await valuesOf('grbl', [coarse, {}])).not.toHaveProperty('steps_per_mm');
    expect(await valuesOf('grbl', [coarse, coarse])).toHaveProperty('steps_per_mm', [0, 80, 80]);
  });

  it.each(['grblhal', 'marlin'])('name each board that has a name of its own, on %s', async (firmware) => {
    const names = async (left, right, overrides = {}) => {
      const values = await valuesOf(firmware, [{ name: left }, { name: right }], overrides);
      return [values['arm.left.board'], values['arm.right.board']];
    };
    expect(await names('North 1', 'South')).toEqual(['North 1', 'South']);
    expect(await names('same', 'SAME')).toEqual([undefined, undefined]);
    expect(await names('RIGHT', 'LEFT')).toEqual([undefined, undefined]);
    expect((await names('B', 'C', { 'arm.left.board': 'A' }))[0]).toBe('A');
  });

  it('do not bless an offset that differs from the declared one', async () => {
    const values = await valuesOf('grbl', [{ workOffset: [300, 0, 0] }, {}], { 'arm.left.work_offset': 'X0 Y0 Z0' });
    expect(values['arm.left.work_offset']).toBe('X0 Y0 Z0');
  });
});

describe('setting values in a parameter file', () => {
  it.each(['\n', '\r\n'])('changes nothing but them, with lines that end in %j', (newline) => {
    const file = (added: string[], z: string) =>
      ['# mine', '/**:', '   ros__parameters: # all', ...added, '      # slow z', '      axis_speed:', '        - 0.4', '        - 0.4 # y', `        - ${z}   # screw`, '', 'other: {ros__parameters: {axis_speed: 1}}'].join(newline); // prettier-ignore
    expect(withValues(file([], '1'), VALUES)).toBe(file(['      arm.left.work_offset: "X0 Y0 Z0"'], '0.08'));
  });

  it('keeps a file that is JSON so, and fills the shipped one in place', () => {
    const json = JSON.stringify({ '/**': { ros__parameters: { speed: 0.6 } } }, null, 2);
    expect(JSON.parse(withValues(json, VALUES))['/**'].ros__parameters).toEqual({ speed: 0.6, ...VALUES });
    const shipped = readFileSync('config/picker.yaml', 'utf8');
    expect(withValues(shipped, VALUES)).toBe(
      shipped
        .replace('axis_speed: [0.0, 0.0, 0.0]', 'axis_speed: [0.4, 0.4, 0.08]')
        .replace("work_offset: 'X0 Y0 Z0'", 'work_offset: "X0 Y0 Z0"'),
    );
  });

  it("reaches both nodes, and leaves another robot's sections alone", () => {
    const section = (key: string) => `${key}:\n  ros__parameters:\n    speed: 0.1\n`;
    expect(withValues(section('planner') + section('bridge'), VALUES).match(/axis_speed/g)).toHaveLength(2);
    const robots = section('/**') + section('/r1/**') + section('/r2/**');
    const edited = withValues(robots, VALUES, { namespace: '/r1/', name: 'bridge' });
    expect(edited.replace(/(?<=r1.*\n.*)\n.*axis_speed.*\n.*work_offset.*/, '')).toBe(robots);
    expect(edited).not.toBe(robots);
  });

  it('is refused, with the values to set by hand, where an anchor would carry one elsewhere', () => {
    const [path, text] = [join(folder, 'tied.yaml'), '/**:\n  ros__parameters:\n    axis_speed: &a [1, 1, 1]\n    arm.left.home: *a\n']; // prettier-ignore
    writeFileSync(path, text);
    expect(() => new EditableFile(path).set(VALUES)).toThrow(/left as it is.*axis_speed: \[0.4, 0.4, 0.08\]/);
    expect(readFileSync(path, 'utf8')).toBe(text);
  });

  it('makes a new file, and keeps a link, a mode and a file of comments', () => {
    const [fresh, target, link] = ['new.yaml', 'target.yaml', 'link.yaml'].map((name) => join(folder, name));
    writeFileSync(target, '# to come', { mode: 0o600 });
    symlinkSync(target, link);
    for (const path of [fresh, link]) new EditableFile(path).set(VALUES);
    expect([fresh, target].map((path) => readParameterFile(path))).toEqual([VALUES, VALUES]);
    expect([lstatSync(link).isSymbolicLink(), statSync(target).mode & 0o777]).toEqual([true, 0o600]);
    expect(readFileSync(target, 'utf8')).toMatch(/^# to come\n/);
  });
});

describe('safflower doctor --write', () => {
  it('reads the file that it writes', async () => {
    const path = join(folder, 'robot.yaml');
    writeFileSync(path, '/**:\n  ros__parameters:\n    speed: 0.25 # mine\n');
    const { status, out } = await safflower('doctor', '--write', path).ended;
    expect([status, out]).toEqual([0, expect.stringMatching(/now has:[^]*Ready/)]);
    expect(readParameterFile(path)).toMatchObject({ speed: 0.25, axis_speed: [0.25, 0.25, 0.25] });
  });

  it('leaves the file alone if a controller is missing', async () => {
    const [path, text] = [join(folder, 'gone.yaml'), `/**:\n  ros__parameters:\n    arm.left.port: ${folder}/none\n`];
    writeFileSync(path, text);
    const { status, out } = await safflower('doctor', '--write', path).ended;
    expect([status, out, readFileSync(path, 'utf8')]).toEqual([1, expect.stringMatching(/left as it is/), text]);
  });
});

it('refuses a work offset that is not three axis words', () => {
  expect(() => parametersFor('grbl', { 'arm.left.work_offset': 'X0 Y0' })).toThrow(/work_offset.*X0 Y-12.5 Z0/);
});
