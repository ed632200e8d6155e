import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import type { Point } from '../../src/model/geometry.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { jointStateOf, transformsOf, urdfOf } from '../../src/ros/view/robot-model.js';
import { EIGHT_NAMES, robotWith, TWO_ARMS } from '../report/plans.js';

const STAMP = { sec: 5, nanosec: 6 };

const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);
const attribute = (text: string, start: string) => matches(text, new RegExp(`${start}="([^"]*)"`, 'g'))[0];

const jointsIn = (urdf: string) =>
  matches(urdf, /(<joint .*?<\/joint>)/gs).map((joint) => ({
    name: attribute(joint, '<joint name'),
    parent: attribute(joint, '<parent link'),
    child: attribute(joint, '<child link'),
    axis: attribute(joint, '<axis xyz').split(' ').map(Number),
    follows: attribute(joint, '<mimic joint'),
    multiplier: Number(attribute(joint, 'multiplier') ?? 1),
    limits: [attribute(joint, 'lower'), attribute(joint, 'upper')].map(Number),
  }));

describe('the robot model', () => {
  it.each([
    [['solo'], ''],
    [['a', 'a_x', 'a_tool'], 'farm/robot1'],
    [EIGHT_NAMES, 'robot1'],
  ])('with the arms %j under %j agrees with its joint states and transforms', (names, prefix) => {
    const robot = robotWith(names);
    const positions = names.map((_, k): Point => [0.4 * k + 0.01, 0.2 + 0.1 * k, 0.5 + 0.05 * k]);
    const urdf = urdfOf(robot, prefix);
    const [joints, links] = [jointsIn(urdf), matches(urdf, /<link name="([^"]*)"/g)];
    const state = jointStateOf(robot, positions, STAMP);
    const { transforms } = transformsOf(robot, positions, STAMP, prefix);

    expect(links).toEqual(['base_link', ...joints.map(({ child }) => child)]);
    expect([new Set(links).size, new Set(joints.map(({ name }) => name)).size]).toEqual([links.length, joints.length]);
    expect(transforms).toEqual(
      joints.map(({ name, parent, child, axis, follows, multiplier }) => {
        const [x, y, z] = axis.map((share) => share * multiplier * state.position[state.name.indexOf(follows ?? name)]);
        return {
          header: { stamp: STAMP, frame_id: parent },
          child_frame_id: child,
          transform: { translation: { x, y, z }, rotation: { x: 0, y: 0, z: 0, w: 1 } },
        };
      }),
    );

    const placeOf = (frame: string): number[] => {
      if (frame === 'base_link') return [0, 0, 0];
      const { header, transform } = transforms.find(({ child_frame_id }) => child_frame_id === frame)!;
      return Object.values(transform.translation).map((value, axis) => value + placeOf(header.frame_id)[axis]);
    };
    expect(names.map((name) => placeOf(`${prefix && `${prefix}/`}${name}_tool`))).toEqual(positions);
  });

  it('limits the joints to the reach', () => {
    const limits = Object.fromEntries(jointsIn(urdfOf(TWO_ARMS)).map(({ name, limits }) => [name, limits]));
    expect(limits).toMatchObject({ left_x: [0, 1.05], right_x: [0.15, 1.2], right_y: [0, 1.2], right_z: [0.3, 1] });
  });

  it('leaves out an arm whose position is unknown', () => {
    const positions = [null, [1, 0.5, 0.8] as const];
    expect(jointStateOf(TWO_ARMS, positions, STAMP)).toMatchObject({
      name: ['right_x', 'right_y', 'right_z'],
      position: [1, 0.5, 0.8],
    });
    const frames = transformsOf(TWO_ARMS, positions, STAMP).transforms.map(({ child_frame_id }) => child_frame_id);
    expect(frames).toEqual(['right_beam', 'right_carriage', 'right_sleeve', 'right_tool']);
  });

  it.each([
    ['no reach at all', [0, 0, 0], [0, 0, 0]],
    ['a reach below its frame', [-2, -1, -0.9], [2, 1, -0.1]],
  ])('gives every solid a size for a robot with %s', (_, min, max) => {
    const urdf = urdfOf(resolveParameters({ arms: ['a'], arm: { a: { home: max, reach_min: min, reach_max: max } } }));
    const sizes = matches(urdf, /(?:size|radius|length)="([^"]*)"/g).flatMap((text) => text.split(' ').map(Number));
    expect(sizes.length).toBeGreaterThan(20);
    expect(Math.min(...sizes)).toBeGreaterThan(0);
  });
});

it('the RViz config hears the latched topics of any namespace', () => {
  const config = parse(readFileSync(new URL('../../config/picker.rviz', import.meta.url), 'utf8'));
  const { Displays: displays, 'Global Options': options } = config['Visualization Manager'];
  const topics = displays.flatMap((display) => display.Topic ?? display['Description Topic'] ?? []);
  expect(topics.map((topic) => [topic.Value, topic['Durability Policy']])).toEqual(
    ['robot_description', 'tool_markers', 'markers', 'perception_markers', 'row_markers'].map((name) => [
      name,
      'Transient Local',
    ]),
  );
  expect(options['Fixed Frame']).toBe(TWO_ARMS.frame_id);
});
