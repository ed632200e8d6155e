import { describe, expect, it } from 'vitest';
import { parseAssignment, readParameterFile } from '../../src/formats/parameter-file/read.js';
import { InputError } from '../../src/model/errors.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { scratchFolder } from '../formats/scratch.js';

const { save } = scratchFolder();
const section = (key: string, values = 'min_separation: 0.3') => `${key}:\n  ros__parameters: { ${values} }\n`;
const forCommand = (text: string | Uint8Array) => readParameterFile(save(text));

function forNode(text: string, namespace: string, name = 'planner') {
  const warnings: string[] = [];
  return { values: readParameterFile(save(text), { namespace, name }, (warning) => warnings.push(warning)), warnings };
}

const NAMESPACES = ['/', '/robot1', '/robot2', '/robot1/left'];
const KEYS: [key: string, reaches: string[]][] = [
  ['/**', NAMESPACES],
  ['planner', ['/']],
  ['/planner', ['/']],
  ['/*', ['/']],
  ['/robot1/planner', ['/robot1']],
  ['robot1/planner', ['/robot1']],
  ['/*/planner', ['/robot1', '/robot2']],
  ['/**/planner', NAMESPACES],
  ['/robot1/*', ['/robot1']],
  ['/robot1/**', ['/robot1', '/robot1/left']],
  ['/**/left/planner', ['/robot1/left']],
];

describe('a parameter file, for a node', () => {
  it.each(KEYS)('applies %s where rclcpp does', (key, reaches) => {
    expect(NAMESPACES.filter((namespace) => forNode(section(key), namespace).values.min_separation)).toEqual(reaches);
  });

  it('joins nested namespaces', () => {
    const text = '/robot1:\n  left:\n    planner:\n      ros__parameters:\n        speed: 1\n';
    expect(forNode(text, '/robot1/left').values).toEqual({ speed: 1 });
  });

  it('lets the later section win, however specific the earlier one is', () => {
    const [general, specific] = [section('/**', 'speed: 1, seed: 2'), section('/planner', 'speed: 3')];
    expect(forNode(general + specific, '/').values).toEqual({ speed: 3, seed: 2 });
    expect(forNode(specific + general, '/').values).toEqual({ speed: 1, seed: 2 });
    expect(forNode(general + section('/**', 'seed: 4'), '/').values).toEqual({ speed: 1, seed: 4 });
    expect(forNode(general + specific + general, '/').values).toEqual({ speed: 3, seed: 2 });
  });

  it.each(['planner', '/robot2/planner', '/robot1/plannr', '/robot1'])(
    'warns that %s misses /robot1/planner',
    (key) => {
      expect(forNode(section('/**', 'seed: 2') + section(key), '/robot1')).toEqual({
        values: { seed: 2 },
        warnings: [expect.stringContaining(`${key} do not apply to /robot1/planner`)],
      });
    },
  );

  it("says nothing of another robot's or another node's sections", () => {
    const text = ['/robot1/planner', '/robot2/planner', '/robot1/bridge'].map((key) => section(key)).join('');
    expect(forNode(text + section('planner_server', 'speed: 9'), '/robot1').warnings).toEqual([]);
    expect(forNode(section('/robot1/**') + section('/robot2/**'), '/robot1').warnings).toEqual([]);
  });
});

describe('a parameter file, for the command', () => {
  it.each([...KEYS.map(([key]) => key), 'bridge', '/robot1/bridge'])('applies %s', (key) => {
    expect(forCommand(section(key))).toEqual({ min_separation: 0.3 });
  });

  it('joins planner and bridge over a common section, and leaves other nodes alone', () => {
    const text =
      section('/**', 'speed: 1, seed: 1') +
      section('/robot1/planner', 'seed: 2') +
      section('/robot1/bridge', 'auto_execute: true') +
      section('/robot1/controller_server', 'speed: 9, plugins: [a]');
    expect(forCommand(text)).toEqual({ speed: 1, seed: 2, auto_execute: true });
  });

  it.each([
    [section('planner') + section('bridge', 'min_separation: 0.2'), /0.3 for \/planner but 0.2 for \/bridge.*--node/],
    [section('/a/**') + section('/b/**', 'min_separation: 0.2'), /0.3 for \/a\/planner but 0.2 for \/b\/planner/],
    [
      section('/**', 'min_separation: 0.2') + section('/a/planner') + section('/b/planner', 'seed: 2'),
      /0.3 for .* but 0.2/,
    ],
    [section('picker', 'speed: 1'), /under \/picker apply to neither.*--node \/picker/],
    [section('/**', 'seed: 1') + section('planer', 'speed: 1'), /under \/planer apply to neither/],
    [section('/**', 'seed: 1') + section('/robot1'), /under \/robot1 apply to neither/],
    ['', /no parameters/],
    ['min_separation: 0.3', /line 1: "min_separation" must be indented under/],
    ['/**:\n  ros_parameters:\n    speed: 1', /line 3: .*two underscores/],
    ['/**:\n  ros__parameters:\n    seed: 1\n  min_separation: 0.3', /line 4: "min_separation" must be indented/],
    ['ros__parameters:\n  speed: 1', /line 1: ros__parameters needs a node name/],
    [section('/**', 'a.b: 1, a: { b: 2 }'), /line 2: a.b is set twice, to 1 and 2/],
    [`${section('/**')}---\n${section('/**')}`, /line 3: a second YAML document/],
    ['/**:\n\tros__parameters:', /line 2: not valid YAML: Tabs/],
    [section('/**', 'speed:\u00a01'), /line 2: a no-break/],
    ['a: &a\n  b: *a', /an alias that holds itself/],
    [Buffer.from(section('/**', 'arm.left.port: /dev/é'), 'latin1'), /arm.left.port is not in UTF-8/],
  ])('refuses with a way out: %#', (text, cause) => {
    expect(() => forCommand(text)).toThrow(InputError);
    expect(() => forCommand(text)).toThrow(cause);
  });
});

describe('values', () => {
  const text = section(
    '/**',
    'speed: 1, arm: { left.home: [0, 1, 1] }, auto_execute: yes, frame_id: "007", pick_time: 5e-1',
  );

  it.each([text, `\uFEFF${text.replaceAll('\n', '\r\n')}`, Buffer.from(`\uFEFF${text}`, 'utf16le')])(
    'are typed as ROS types them, with integers for doubles: %#',
    (contents) => {
      expect(resolveParameters(forCommand(contents))).toMatchObject({
        speed: 1,
        arm: { left: { home: [0, 1, 1] } },
        auto_execute: true,
        frame_id: '007',
        pick_time: 0.5,
      });
    },
  );

  it('may be shared by an alias', () => {
    expect(forCommand('planner:\n  ros__parameters: &robot { speed: 1 }\nbridge:\n  ros__parameters: *robot')).toEqual({
      speed: 1,
    });
  });

  it.each([
    ['speed:=.5', 0.5],
    ['arm.left.home := [0, 1, 1]', [0, 1, 1]],
    ['arm.left.port:=tcp://localhost:23', 'tcp://localhost:23'],
    ['tool_on:=M3 S1000', 'M3 S1000'],
    ['ltsaco.rebalance:=False', false],
    ["frame_id:='1'", '1'],
    ['ripe_field:=', ''],
  ])('are read from %s', (assignment, value) => {
    expect(parseAssignment(assignment)).toEqual({ [assignment.split(':=')[0].trim()]: value });
  });

  it.each(['speed=1', ':=1'])('need a name and := in %s', (assignment) => {
    expect(() => parseAssignment(assignment)).toThrow('name:=value');
  });
});
