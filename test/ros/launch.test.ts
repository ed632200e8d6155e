import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { cloudOf, flowers } from './support/clouds.js';
import { Picker, type Rig } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

/** Somebody else's launch file, which includes ours between `before` and a process of its own. */
function includedBy(rig: Rig, before: string, ...launchArguments: string[]) {
  const path = join(rig.folder, 'parent.launch.py');
  writeFileSync(
    path,
    `from launch import LaunchDescription
from launch.actions import *
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import *

def generate_launch_description():
    return LaunchDescription([
        ${before},
        IncludeLaunchDescription(${JSON.stringify(join(rig.prefix, 'share/safflower_picker/launch/picker.launch.py'))}),
        DeclareLaunchArgument('use_sim_time', default_value='false'),
        LogInfo(msg=['the parent has use_sim_time=', LaunchConfiguration('use_sim_time')]),
        ExecuteProcess(cmd=['sh', '-c', 'while sleep 0.5; do echo the parent lives; done'], output='screen'),
    ])
`,
  );
  return rig.start(['ros2', 'launch', path, ...launchArguments]);
}

test("in a parent's launch, our file beats global parameters, others' are tolerated, and no default leaks", async ({
  rig,
}) => {
  const globals = { robot_name: 'r', 'qos_overrides./tf.publisher.depth': 5, min_separation: 0.01, pick_time: 1.5 };
  const settings = Object.entries(globals).map(([name, value]) => `SetParameter('${name}', ${JSON.stringify(value)})`);
  const before = ["PushRosNamespace(LaunchConfiguration('namespace'))", ...settings].join();
  const parent = includedBy(rig, before, 'namespace:=r1', `params_file:=${rig.parameterFile({ min_separation: 0.2 })}`);
  const picker = await Picker.seenBy(rig.client(), '/r1');
  expect(JSON.parse((await picker.offer(flowers(2))).robot)).toMatchObject({ min_separation: 0.2, pick_time: 1.5 });
  expect(parent.output).toMatch(/the parent has use_sim_time=false/);
  expect(parent.output).toMatch(/ignored what the launch sets for every node.*: robot_name/);
});

test("a parent's own params_file is warned of, and a bad one ends only our nodes", async ({ rig }) => {
  const foreign = includedBy(
    rig,
    'LogInfo(msg="")',
    `params_file:=${rig.file('amcl:\n  ros__parameters: { alpha1: 0.2 }\n')}`,
  );
  await foreign.says(/no section of it applies to planner/);
  await foreign.kill();
  const parent = includedBy(
    rig,
    'LogInfo(msg="")',
    `params_file:=${rig.file('/bridge:\n  ros__parameters: { speed: 0 }\n')}`,
  );
  await parent.says(
    /speed = 0 must be[^]*\[planner-\d+\]: process has (finished|died)[^]*the parent lives[^]*the parent lives/,
  );
});

test('remap renames topics and the action, and log_level quietens the nodes', async ({ rig }) => {
  const options = [
    `params_file:=${rig.parameterFile({})}`,
    'remap:=harvest:=pick, picking_points:=/flowers',
    'log_level:=warn',
  ];
  const launch = rig.start(['ros2', 'launch', 'safflower_picker', 'picker.launch.py', ...options]);
  const picker = await Picker.seenBy(rig.client());
  const goal = await picker.client.goal('safflower_picker/Harvest', '/pick', { timeout: 60 });
  await picker.send(cloudOf(flowers(2)), 'flowers');
  expect((await goal.result()).result.picked).toHaveLength(2);
  expect(launch.output).not.toMatch(/ready to plan/);
});
