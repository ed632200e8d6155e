# For a base that drives along a row, with tools that say how each pick went. docs/row.md explains each line.
/**:
  ros__parameters:
    fusion.frames: 30
    odom_topic: 'odom'
    tool.service: 'pick'
    harvest.passes: 3
    harvest.max_attempts: 3
