# For a base that drives along a row, with tools that say how each pick went. docs/row.md explains each line.
/**:
  ros__parameters:
    fusion.frames: 30
    odom_topic: 'odom'
    tool.service: 'pick'
    harvest.passes: 3
    harvest.max_attempts: 3
    harvest.retry: true
    harvest.stop_on_failures: true
    camera.max_drift: 0.04
    camera.max_blind_drift: 0.007
    # Eight hours, so that each morning's flowers are new ones, and yesterday's failures are tried again.
    harvest.regrow_after: 28800.0
