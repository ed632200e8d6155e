"""Collects pairs for `safflower calibrate`: the bridge drives each arm over a grid while the detector watches its tip."""

import os

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node


def nodes(context):
    def value(name):
        return LaunchConfiguration(name).perform(context)

    def node(name, arguments):
        parameters = ['--params-file', os.path.expanduser(value('params_file'))] if value('params_file') else []
        return Node(
            package='safflower_picker',
            executable=name,
            namespace=value('namespace') or None,
            arguments=[*arguments, '--ros-args', *parameters],
            output='screen',
            on_exit=lambda event, _: [Shutdown(reason=f'{name} refused its arguments')] if event.returncode == 2 else [],
        )

    options = [f'--out={os.path.expanduser(value("out"))}', f'--grid={value("grid")}', f'--dwell={value("dwell")}']
    return [node('bridge', []), node('collect_pairs', options)]


def generate_launch_description():
    return LaunchDescription([
        DeclareLaunchArgument('params_file', default_value='', description='Parameter file of the robot and its detector.'),
        DeclareLaunchArgument('namespace', default_value='', description='Namespace of this robot.'),
        DeclareLaunchArgument('out', default_value='pairs.csv', description='The table to write.'),
        DeclareLaunchArgument('grid', default_value='3', description='Places along each axis, for each arm.'),
        DeclareLaunchArgument('dwell', default_value='2', description='Seconds to stand at each place.'),
        OpaqueFunction(function=nodes),
    ])
