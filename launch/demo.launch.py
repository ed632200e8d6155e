"""Picks a made-up crop with simulated arms, at several stops along a row."""

import os

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessExit
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

SHARE = get_package_share_directory('safflower_picker')


def driver(context):
    def value(name):
        return LaunchConfiguration(name, default='').perform(context)

    arguments = [f'--stops={value("stops")}']
    arguments += [f'--row={value("row")}'] if value('row') else []
    arguments += ['--ros-args', '-p', f'sim.speedup:={value("speedup")}']
    if value('params_file'):
        arguments += ['--params-file', os.path.expanduser(value('params_file'))]
    if value('use_sim_time'):
        arguments += ['-p', f'use_sim_time:={value("use_sim_time").lower()}']
    arguments += [word for rule in value('remap').replace(',', ' ').split() for word in ('-r', rule)]
    return [Node(
        package='safflower_picker',
        executable='demo',
        namespace=value('namespace') or None,
        arguments=arguments,
        output='screen',
    )]


def generate_launch_description():
    return LaunchDescription([
        DeclareLaunchArgument('stops', default_value='3', description='Stops along the row; 0 goes on for ever.'),
        DeclareLaunchArgument('speedup', default_value='5', description='How many times faster than life the arms move.'),
        DeclareLaunchArgument('rviz', default_value='true', description='Start RViz, where it can run.'),
        DeclareLaunchArgument('namespace', default_value='', description='Namespace of this robot.'),
        DeclareLaunchArgument(
            'params_file', default_value=os.path.join(SHARE, 'config', 'demo.yaml'),
            description='Parameter file. Its arms are simulated, whatever ports it names.'),
        RegisterEventHandler(OnProcessExit(
            on_exit=lambda event, _: [Shutdown(reason='a node refused its arguments')] if event.returncode == 2 else [])),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(os.path.join(SHARE, 'launch', 'picker.launch.py')),
            launch_arguments={'simulate': 'true'}.items()),
        OpaqueFunction(function=driver),
    ])
