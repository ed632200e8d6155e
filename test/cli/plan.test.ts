import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resolveParameters } from '../../src/parameters/index.js';
import { verifyPlan } from '../../src/safety/verify.js';
import { workplace } from './workplace.js';

const OUTPUTS = ['left.gcode', 'plan.json', 'report.html', 'right.gcode'];
const SOLO =
  '/**:\n  ros__parameters:\n    arms: [solo]\n    arm.solo: { home: [0, 0, 1], reach_min: [0, 0, 0], reach_max: [2, 2, 1] }\n';

describe('safflower plan', () => {
  it('plans the sample among its obstacles, and writes a plan that verifies', () => {
    const { plan, outputs, written, text } = workplace();
    const { status, stdout, stderr } = plan(
      resolve('samples/field-47.csv'),
      '--obstacles',
      resolve('samples/obstacles.csv'),
    );
    expect([status, stderr, outputs()]).toEqual([0, '', OUTPUTS]);
    expect(verifyPlan(written(), resolveParameters())).toEqual([]);
    expect(stdout).toContain('Obstacles: 240 points');
    expect(stdout).toContain(`Picks 47 of 47 flowers in ${written().cycle_time.toFixed(1)} s`);
    expect(stdout).toMatch(/lower bound \d+\.\d s/);
    expect(text('out/left.gcode')).toContain(written().arms[0].steps[0].gcode.join('\n'));
    expect(text('out/report.html')).toContain('field-47.csv');
  });

  it('gives the very same plan from a binary cloud and from a bag', () => {
    const { plan, text } = workplace();
    const [clean, ...others] = [
      'field.csv',
      resolve('test/fixtures/compressed.pcd'),
      resolve('test/fixtures/camera-lz4.mcap'),
    ].map((field) => plan(field).status === 0 && text('out/plan.json'));
    expect(clean).toContain('"pick": 2');
    expect(others).toEqual([clean, clean]);
  });

  it('lists skips by reason, and keeps clear of unripe heads and of every obstacle file', () => {
    const { plan, written } = workplace({
      'mixed.csv': 'x,y,z,ripe\n0.5,0.5,0.5,1\n0.5,0.5,0.5,1\nNaN,1,1,1\n3,3,3,1\n0.8,0.8,0.5,1\n0.2,0.2,0.6,0\n',
      'a.csv': '0.8,0.8,0.9\n',
      'b.csv': 'x_mm,y_mm,z_mm\n900,300,700\n',
    });
    const { status, stdout } = plan(
      'mixed.csv',
      '--obstacles',
      'a.csv',
      '--obstacles',
      'b.csv',
      '-p',
      'ripe_field:=ripe',
    );
    expect(status).toBe(0);
    for (const [k, reason] of ['duplicate', 'non_finite', 'unreachable', 'obstructed'].entries())
      expect(stdout).toMatch(new RegExp(`Skipped 1 as ${reason} \\(.+\\): point ${k + 1}\n`));
    expect(written().field.obstacles).toEqual([
      [0.2, 0.2, 0.6, 0],
      [0.8, 0.8, 0.9, 0],
      [0.9, 0.3, 0.7, 0],
    ]);
  });

  it('says what it read, in the columns and units that were chosen', () => {
    const { plan, written } = workplace({
      'row.txt': 'up east north\n60 20 30\n70 50 90\n',
      'ids.csv': '7,200,300,800\n',
    });
    const options = ['--units', 'cm', '--columns', 'east,north,1', '--obstacles', 'ids.csv', '--obstacle-units', 'mm'];
    expect(plan('row.txt', ...options)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--obstacle-columns'),
    });
    expect(
      plan('row.txt', ...options, '--obstacle-columns', '2,3,4')
        .stdout.split('\n')
        .slice(0, 2),
    ).toEqual([
      'Read 2 points from row.txt: columns east, north, up; centimetres; frame base_link; x 0.200 to 0.500, y 0.300 to 0.900, z 0.600 to 0.700 m',
      'Read 1 point from ids.csv: columns 2, 3, 4; millimetres; frame base_link; x 0.200 to 0.200, y 0.300 to 0.300, z 0.800 to 0.800 m',
    ]);
    expect(written().skipped).toEqual([{ index: 0, reason: 'obstructed' }]);
  });

  it("takes --obstacle-topic from the field's own bag", () => {
    const { plan } = workplace();
    const { stdout } = plan(resolve('test/fixtures/camera-lz4.mcap'), '--obstacle-topic', '/picking_points');
    expect(stdout).toContain('Obstacles: 3 points');
  });

  it('writes an empty plan for an empty field, and warns of obstacles that are all elsewhere', () => {
    const { plan, written } = workplace({ 'none.csv': 'x,y,z\n', 'far.csv': '5,5,5\n' });
    const { status, stdout, stderr } = plan('none.csv', '--obstacles', 'far.csv');
    expect([status, written().cycle_time]).toEqual([0, 0]);
    expect(stdout).toContain('no points');
    expect(stderr).toContain('none where a tool could meet it');
  });

  it('warns if depth.required is set and there is no depth image', () => {
    const { plan } = workplace({ 'one.csv': 'x,y,z\n0.3,0.3,0.7\n' });
    expect(plan('one.csv', '-p', 'depth.required:=true').stderr).toContain('no depth image was given');
  });

  it("lays -p over the files, and reads one node's view of them", () => {
    const section = (key: string, values: string) => `${key}:\n  ros__parameters: { ${values} }\n`;
    const { plan, written } = workplace({
      'fleet.yaml': section('/a/**', 'speed: 0.2') + section('/b/**', 'speed: 0.3, pick_time: 1'),
      'site.yaml': section('/**', 'acceleration: 1'),
    });
    expect(plan('field.csv', '--config', 'fleet.yaml').stderr).toContain('--node /a/planner');
    plan('field.csv', '--config', 'fleet.yaml', '--config', 'site.yaml', '--node', '/b/planner', '-p', 'pick_time:=2');
    expect(written().robot).toMatchObject({ speed: 0.3, acceleration: 1, pick_time: 2 });
  });
});

describe('the output folder', () => {
  it("never offers an earlier plan as the new one, loses nothing on a failure, and leaves others' files", () => {
    const { cwd, plan, outputs, text } = workplace({ 'solo.yaml': SOLO, 'bad.csv': 'x,y,z\n1,one,1\n' });
    plan('field.csv');
    const first = text('out/plan.json');
    writeFileSync(join(cwd, 'out/mine.gcode'), text('out/left.gcode'));

    expect(plan('bad.csv')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('kept as out/plan.json.stale'),
    });
    expect(outputs()).toEqual([...OUTPUTS.map((name) => `${name}.stale`), 'mine.gcode'].sort());
    expect(text('out/plan.json.stale')).toBe(first);

    plan('field.csv', '--config', 'solo.yaml');
    expect(outputs()).toEqual(['mine.gcode', 'plan.json', 'report.html', 'solo.gcode']);
  });

  it('never overwrites an input, by whatever path', () => {
    const { cwd, plan, text } = workplace({ 'plan.json': '[[0.5, 0.5, 0.5]]' });
    symlinkSync('.', join(cwd, 'out'));
    expect(plan('plan.json')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would overwrite the input'),
    });
    expect(text('plan.json')).toBe('[[0.5, 0.5, 0.5]]');
  });

  it('is left without any of the files if one cannot be written', () => {
    const { cwd, plan, outputs } = workplace();
    mkdirSync(join(cwd, 'out/report.html'), { recursive: true });
    expect([plan('field.csv').status, outputs()]).toEqual([2, ['report.html']]);
  });
});

describe('exit status', () => {
  it.each([
    [[], /Usage: safflower/],
    [['plann'], /Did you mean plan/],
    [['plan', 'field.csv'], /--out/],
    [['plan', 'field.csv', '--out', 'out', '--units', 'inch'], /m, cm, mm/],
    [['plan', 'field.csv', '--out', 'out', '--columns', '0,1,2'], /numbers from 1/],
    [['plan', 'field.csv', '--out', 'out', '-p', 'sped:=1'], /sped = 1 is not known; did you mean speed/],
    [['plan', 'field.csv', '--out', 'out', '--node', '/a/planner'], /no --config file/],
    [['plan', 'field.csv', '--out', 'field.csv'], /cannot write to field.csv/],
    [['plan', '\x1b[2Jnone.csv', '--out', 'out'], /^error: cannot read \\u001b\[2Jnone.csv: no such file or folder\n$/],
  ])('is 2 for %j, and nothing is written', (args, cause) => {
    const { cwd, safflower } = workplace();
    expect(safflower(...args)).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(/^(Read .*\n)?$/),
      stderr: expect.stringMatching(cause),
    });
    expect(readdirSync(cwd)).toEqual(['field.csv']);
  });

  it('is 0 for --help', () => {
    expect(workplace().safflower('--help')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/plan[^]*run[^]*doctor/),
    });
  });
});
