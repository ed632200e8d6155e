"""Starts the planner and the bridge, and RViz if asked."""

import fnmatch
import os

import yaml
from ament_index_python.packages import PackageNotFoundError, get_package_prefix, get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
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

    def node(name, arguments):
        return Node(
            package=PACKAGE,
            executable=name,
            namespace=value('namespace') or None,
            arguments=arguments,
            output='screen',
            on_exit=lambda event, _: [Shutdown(reason=f'{name} refused its parameters')] if event.returncode == 2 else [],
        )

    actions = [
        node('planner', ['--ros-args', *parameters, *time]),
        node('bridge', [*(['--simulate'] if simulate else []), '--ros-args', *parameters, *time, *speedup]),
    ]
    if value('rviz').lower() == 'true':
        cause = why_no_rviz()
        actions.append(
            LogInfo(msg=f'Running without RViz: {cause}.')
            if cause
            else Node(
                package='rviz2',
                executable='rviz2',
                namespace=value('namespace') or None,
                arguments=['-d', view, *fixed_frame(path, value('namespace')), '--ros-args', *time],
            )
        )
    return actions


def generate_launch_description():
    return LaunchDescription([
        DeclareLaunchArgument('params_file', default_value='', description='Parameter file for both nodes; empty takes the defaults.'),
        DeclareLaunchArgument(
            'camera_file', default_value='',
            description='A calibration to lay over params_file. Its camera is published on /tf_static.'),
        DeclareLaunchArgument('namespace', default_value='', description='Namespace of this robot.'),
        DeclareLaunchArgument('rviz', default_value='false', choices=BOOLEANS, description='Start RViz, where it can run.'),
        DeclareLaunchArgument(
            'use_sim_time', default_value='', choices=['', *BOOLEANS],
            description='Take the time from /clock; empty leaves that to the parameter file.'),
        DeclareLaunchArgument(
            'simulate', default_value='false', choices=BOOLEANS,
            description='Drive simulated arms, whatever ports the parameter file names.'),
        DeclareLaunchArgument(
            'speedup', default_value='',
            description='How many times faster than life simulated arms move; empty leaves that to the parameter file.'),
        OpaqueFunction(function=nodes),
    ])
