# A first file for a real robot with two arms and a depth camera. Copy it, and replace each figure with your own.
# Metres and seconds, with x along the rail from left to right and z up. docs/parameters.md has every parameter.
/**:
  ros__parameters:
    arms: ['left', 'right']
    arm:
      left:
        home: [0.0, 0.6, 1.0] # above the tallest plant
        reach_min: [0.0, 0.0, 0.3] # the box that the tool's tip may move in
        reach_max: [1.05, 1.2, 1.0]
        port: '/dev/serial/by-id/LEFT_BOARD' # or sim, to try the file without a controller
        origin: [1.055, 1.205, 1.005] # the controller's zero; docs/bring-up.md shows how to measure it
        work_offset: 'X0 Y0 Z0' # refuse a controller that has an offset left over
      right:
        home: [1.2, 0.6, 1.0]
        reach_min: [0.15, 0.0, 0.3]
        reach_max: [1.2, 1.2, 1.0]
        port: '/dev/serial/by-id/RIGHT_BOARD'
        origin: [1.205, 1.205, 1.005]
        work_offset: 'X0 Y0 Z0'
    min_separation: 0.15 # the width of a carriage and its tool, plus a margin
    speed: 0.02 # a fifth of the default; raise it in steps once you trust the machine

    # The tool
    tool_body: [0.0, 0.006] # pairs of a height above the tip and a radius: here a rod 12 mm thick
    tool_on: ['M8']
    tool_off: ['M9']
    pick_time: 3.0
    clearance_radius: 0.03 # how far a passing tool keeps from each head, to the side
    clearance_height: 0.03 # and above it

    # The camera. Its pose is in a second file, which `safflower calibrate` writes.
    depth_topics: ['depth/image'] # the detector publishes on detections or detections_2d
    detections.classes: ['*'] # name the class of a ripe flower, if your detector knows others too
    fusion.frames: 30 # two seconds at 15 frames a second
    depth.required: true # buds and wires show only in the depth image, so never plan without one
    max_obstacle_age: 5.0 # or with an old one
    depth.max_blind: 0.05 # skip a flower under a patch this wide that has no depth
    brush_width: 0.022 # the tool may brush foliage narrower than this; 0.0 brushes nothing
    gantry.parts: ['sketch'] # check in RViz that the sketch covers your gantry, or list its boxes

    # The row. config/row.yaml adds retries and checks, for tools that report how each pick went.
    odom_topic: 'odom' # the arms stop if the base moves; '' for a robot with no base
    base.row_direction: '+y'
    harvest.passes: 3 # look again, and pick what is left
