"""A simulated base drives along a row: it stops, looks, picks, looks again, and drives on."""

import os

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource

SHARE = get_package_share_directory('safflower_picker')


def generate_launch_description():
    return LaunchDescription([
        DeclareLaunchArgument('row', default_value='4', description='Metres of row.'),
        DeclareLaunchArgument('params_file', default_value=os.path.join(SHARE, 'config', 'row.yaml'), description='Parameter file.'),
        IncludeLaunchDescription(PythonLaunchDescriptionSource(os.path.join(SHARE, 'launch', 'demo.launch.py'))),
    ])
