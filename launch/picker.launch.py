"""Starts the planner and the bridge, and RViz and the operator's page if asked."""

import fnmatch
import os

import yaml
from ament_index_python.packages import PackageNotFoundError, get_package_prefix, get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, EmitEvent, GroupAction, LogInfo, OpaqueFunction
from launch.events.process import ShutdownProcess
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

PACKAGE = 'safflower_picker'
BOOLEANS = ['true', 'false', 'True', 'False']


def why_no_rviz():
    try:
        get_package_prefix('rviz2')
    except PackageNotFoundError:
        return 'rviz2 is not installed'
    if not (os.environ.get('DISPLAY') or os.environ.get('WAYLAND_DISPLAY')):
        return 'there is no display'
    return None


def frames_in(section, planner, key=''):
    """Each frame_id that a parameter file gives that planner. The nodes report whatever is wrong with the file."""
    for name, value in section.items() if isinstance(section, dict) else []:
        if name != 'ros__parameters':
            yield from frames_in(value, planner, f'{key}/{str(name).strip("/")}')
        elif isinstance(value, dict) and 'frame_id' in value and fnmatch.fnmatch(planner, key.replace('/**', '*')):
            yield str(value['frame_id'])


def fixed_frame(path, namespace):
    planner = os.path.join('/', namespace, 'planner')
    try:
        with open(path, 'rb') as file:
            frames = list(frames_in(yaml.safe_load(file), planner))
    except (OSError, yaml.YAMLError):
        frames = []
    return ['-f', frames[-1]] if frames else []


def own_namespace(context, namespace):
    """A parent that pushes its `namespace` argument hands it down as well. It counts once."""
    pushed = context.launch_configurations.get('ros_namespace', '').rstrip('/')
    return None if not namespace or f'/{pushed}'.endswith(f'/{namespace.rstrip("/")}') else namespace


def remaps_in(text):
    rules = text.replace(',', ' ').split()
    for rule in rules:
        if not all(rule.partition(':=')):
            raise ValueError(f'remap holds {rule!r}, which is not FROM:=TO')
    return [word for rule in rules for word in ('-r', rule)]


def nodes(context):
    def value(name):
        return LaunchConfiguration(name).perform(context)

    view = os.path.join(get_package_share_directory(PACKAGE), 'config', 'picker.rviz')
    # The nodes read the file themselves, and refuse a missing one; launch_ros would skip it and run on the defaults.
    path = os.path.expanduser(value('params_file'))
    paths = [path, os.path.expanduser(value('camera_file'))]
    parameters = [word for each in paths if each for word in ('--params-file', each)]
    time = ['-p', f'use_sim_time:={value("use_sim_time").lower()}'] if value('use_sim_time') else []
    simulate = value('simulate').lower() == 'true'
    speedup = ['-p', f'sim.speedup:={value("speedup")}'] if value('speedup') else []

    common = ['--ros-args', *remaps_in(value('remap')), *(['--log-level', value('log_level')] if value('log_level') else [])]
    namespace = own_namespace(context, value('namespace'))

    def end_all(event, _):
        # Only these: the launch may be somebody else's. Where it is ours, it ends with them.
        return [EmitEvent(event=ShutdownProcess(process_matcher=actions.__contains__))] if event.returncode == 2 else []

    def node(name, options, assignments):
        return Node(
            package=PACKAGE,
            executable=name,
            namespace=namespace,
            arguments=[*options, *common, *parameters, *time, *assignments, '--', '--inherited'],
            output='screen',
            on_exit=end_all,
        )

    actions = [node('planner', [], []), node('bridge', ['--simulate'] if simulate else [], speedup)]
    if value('operator').lower() == 'true':
        # It takes its parameters from the bridge, and the others go on without it.
        address = [f'--host={value("operator_host")}', f'--port={value("operator_port")}']
        actions.append(Node(
            package=PACKAGE, executable='operator', namespace=namespace,
            arguments=[*address, *common, '--', '--inherited'], output='screen'))
    if value('rviz').lower() == 'true':
        cause = why_no_rviz()
        actions.append(
            LogInfo(msg=f'Running without RViz: {cause}.')
            if cause
            else Node(
                package='rviz2',
                executable='rviz2',
                namespace=namespace,
                arguments=['-d', view, *fixed_frame(path, value('namespace')), *common, *time],
            )
        )
    return actions


def generate_launch_description():
    # In a group, so that these defaults stay out of a launch file that includes this one.
    return LaunchDescription([GroupAction([
        DeclareLaunchArgument('params_file', default_value='', description='Parameter file for both nodes; empty takes the defaults.'),
        DeclareLaunchArgument(
            'camera_file', default_value='',
            description='A calibration to lay over params_file. Its camera is published on /tf_static.'),
        DeclareLaunchArgument('namespace', default_value='', description='Namespace of this robot.'),
        DeclareLaunchArgument('rviz', default_value='false', choices=BOOLEANS, description='Start RViz, where it can run.'),
        DeclareLaunchArgument('operator', default_value='false', choices=BOOLEANS, description="Serve the operator's page."),
        DeclareLaunchArgument(
            'operator_host', default_value='127.0.0.1',
            description='Where that page listens; 0.0.0.0 is every network. The link is not encrypted.'),
        DeclareLaunchArgument('operator_port', default_value='8470', description="That page's port; 0 takes a free one."),
        DeclareLaunchArgument(
            'use_sim_time', default_value='', choices=['', *BOOLEANS],
            description='Take the time from /clock; empty leaves that to the parameter file.'),
        DeclareLaunchArgument(
            'simulate', default_value='false', choices=BOOLEANS,
            description='Drive simulated arms, whatever ports the parameter file names.'),
        DeclareLaunchArgument(
            'speedup', default_value='',
            description='How many times faster than life simulated arms move; empty leaves that to the parameter file.'),
        DeclareLaunchArgument('remap', default_value='', description='Rules such as harvest:=pick, with spaces or commas between.'),
        DeclareLaunchArgument('log_level', default_value='', description='debug, info, warn or error; empty is info.'),
        OpaqueFunction(function=nodes),
    ])])
