# Every parameter, in metres and seconds: all at their defaults, but work_offset is declared.
# One file serves both nodes and the command.
# Copy it and edit the copy: `npm run parameters` writes this one from the declarations.
/**:
  ros__parameters:
    # ---- Robot ----
    # The robot frame, in which all coordinates here and in plans are given.
    frame_id: 'base_link'
    # The arms' names, in their order along the rail, from low x to high.
    arms: ['left', 'right']
    # Neighbouring tools stay at least this far apart in x. Allow for the carriages and a margin. (0.001 to 100 m)
    min_separation: 0.15
    # The tool's speed along its path. Start slowly on a new machine. (0.0001 to 10 m/s)
    speed: 0.1
    # Tool acceleration, as set in the controllers. (0.001 to 100 m/s^2)
    acceleration: 0.5
    # The top speed of each axis (Grbl's $110-$112). It applies as well as `speed`; 0 is no limit. (0 to 10 m/s)
    axis_speed: [0.0, 0.0, 0.0]
    # The acceleration of each axis (Grbl's $120-$122). It applies as well as `acceleration`; 0 is no limit. (0 to 100
    # m/s^2)
    axis_acceleration: [0.0, 0.0, 0.0]
    # Time spent standing on each flower with the tool on. (0 to 600 s)
    pick_time: 3.0
    # A passing tool that comes this close to a head in x-y must stay above it. (0 to 1 m)
    clearance_radius: 0.03
    # How far above a head a passing tool stays. Allow for sway and the camera's error. (0 to 1 m)
    clearance_height: 0.03
    # The tool's shape, as pairs of a height above the tip and the radius from there up. [0.0, 0.006] is a rod 12 mm
    # thick. The default is a point, so always set it. (0 to 2 m)
    tool_body: [0.0, 0.0]
    # The carriage's width along the rail, centred on the tool. (0 to 10 m)
    carriage_width: 0.0
    # The firmware: grbl (Grbl 1.1 and grblHAL) or marlin. (grbl, marlin)
    dialect: 'grbl'
    # G-code lines that switch the tool on.
    tool_on: ['M8']
    # G-code lines that switch the tool off.
    tool_off: ['M9']
    # The robot's shape as boxes, each "PART xmin ymin zmin xmax ymax zmax". It is taken out of depth images and drawn
    # in RViz. sketch guesses it from the reach.
    gantry.parts: ['sketch']

    # ---- Each arm: one block for each name in `arms` ----
    arm:
      left:
        # Where the tool starts and ends each cycle. It must lie above the tallest plant. (-100 to 100 m)
        home: [0.0, 0.6, 1.0]
        # The low corner of the box that the tool may move in. (-100 to 100 m)
        reach_min: [0.0, 0.0, 0.3]
        # The high corner of the box that the tool may move in. (-100 to 100 m)
        reach_max: [1.05, 1.2, 1.0]
        # Where this controller's zero lies in the robot frame. (-100 to 100 m)
        origin: [0.0, 0.0, 0.0]
        # 1 where a controller axis points the same way as the robot's, else -1.
        axis_sign: [1.0, 1.0, 1.0]
        # The controller's serial device, or tcp://host:port. sim is a built-in simulated controller.
        port: 'sim'
        # The baud rate of a serial device. (1200 to 4000000)
        baud: 115200
        # The name that the controller must report (Grbl's $I=NAME, Marlin's CUSTOM_MACHINE_NAME), to catch swapped
        # ports. Empty accepts any.
        board: ''
        # The work offset that the controller must have, in millimetres, such as X0 Y0 Z0. A different one is an error.
        # With the value any, an offset only causes a warning.
        work_offset: 'X0 Y0 Z0'
      right:
        home: [1.2, 0.6, 1.0]
        reach_min: [0.15, 0.0, 0.3]
        reach_max: [1.2, 1.2, 1.0]
        origin: [0.0, 0.0, 0.0]
        axis_sign: [1.0, 1.0, 1.0]
        port: 'sim'
        baud: 115200
        board: ''
        work_offset: 'X0 Y0 Z0'

    # ---- Perception ----
    # How many detector frames of each camera are merged for one plan. Cover a whole swing of the plants. 1 takes the
    # points as exact. (1 to 1000)
    fusion.frames: 1
    # A flower that is seen in less than this share of the frames is skipped as unsure. (0 to 1)
    fusion.min_share: 0.3
    # A flower is skipped as unsure if the standard error of its position is over this. (0 to 1 m)
    fusion.max_error: 0.01
    # A flower is skipped as unsure if its detections scatter by more than this (RMS). (0 to 1 m)
    fusion.max_spread: 0.04
    # Whether to clean an obstacle cloud as a noisy depth image. auto cleans an organised cloud, and a long list of a
    # camera's pixels in their order. (auto, always, never)
    depth.clean: 'auto'
    # How many depth images of a topic are used together. At most fusion.frames count. (1 to 30)
    depth.frames: 3
    # Take the gantry and tools out of depth images, and treat what they hide as unknown.
    depth.remove_robot: true
    # A pixel this near to a part of the robot belongs to it. (0 to 1 m)
    depth.robot_margin: 0.03
    # Skip a flower as hidden if the way down to it crosses a patch this wide that has no depth. 0 takes such patches
    # as free. (0 to 1 m)
    depth.max_blind: 0.0
    # The radius of a flower's own tuft, with its sway. The tuft is not taken for an obstacle. (0 to 1 m)
    tuft.radius: 0.022
    # How far a flower's own tuft stands above its picking point. (0 to 1 m)
    tuft.height: 0.02
    # On its way down to a flower, the tool may brush foliage that is narrower than this, but no wire or stake. More
    # takes more flowers and strikes more heads; 0 brushes nothing. (0 to 1 m)
    brush_width: 0.0
    # The radius of a head's hard part, without its tuft and bracts. (0.002 to 0.1 m)
    head_radius: 0.0125
    # The class_id values of ripe flowers; * is any. Other classes are obstacles.
    detections.classes: ['*']
    # A detection with a lower score is an obstacle. (0 to 1000000000000)
    detections.min_score: 0.5
    # Which way y points in a Detection3DArray: up for an OAK camera, else down. auto works it out from the pixel
    # boxes. (auto, down, up)
    detections.y_axis: 'auto'
    # Moves each picking point this much further from the camera than its detection. (-1 to 1 m)
    detections.depth_offset: 0.0
    # [scale, column, row] for boxes from a resized image. Their pixels are scaled and then shifted to fit the depth
    # image.
    detections.box_to_depth: [1.0, 0.0, 0.0]
    # Whether the lens distortion is already taken out of depth images. auto decides by the image's name and its
    # CameraInfo. (auto, always, never)
    depth.rectified: 'auto'
    # The camera's position in the robot frame, from `safflower calibrate`. Zeros mean that it is not calibrated. (-100
    # to 100 m)
    camera.position: [0.0, 0.0, 0.0]
    # The camera's rotation in the robot frame.
    camera.orientation: [0.0, 0.0, 0.0, 1.0]
    # Multiplies the camera's depths. `safflower calibrate` finds it. (0.5 to 2)
    camera.depth_scale: 1.0
    # Is added to the camera's depths after camera.depth_scale. (-0.5 to 0.5 m)
    camera.depth_offset: 0.0
    # Multiplies x and y of the camera's points, to correct a wrong focal length. (0.5 to 2)
    camera.lateral_scale: 1.0
    # The tf frame that camera.position and camera.orientation describe.
    camera.frame: 'camera'
    # The root frame of the camera's driver, such as camera_link. Set it if the driver publishes a parent for
    # camera.frame.
    camera.mount_frame: ''

    # ---- Planning ----
    # The method that shares out and orders the flowers. aco, dcaco and iaco are reconstructions of the paper's
    # baselines. (fastest, ltsaco, aco, dcaco, iaco)
    solver: 'fastest'
    # The shape of a hop between two flowers. (bezier, parallelogram, gate)
    trajectory: 'bezier'
    # The same input, parameters and seed give the same plan. (0 to 4294967295)
    seed: 1
    # Scales the number of search iterations of the fastest solver. (0 to 1000)
    effort: 1.0
    # Ends the search early with its best plan so far; 0 is no limit. (0 to 3600 s)
    time_limit: 0.0
    # The most threads used for planning; 0 allows one for each core. It does not change the plan. (0 to 64)
    threads: 0
    # A point this close to an earlier one is skipped as a duplicate. (0 to 1 m)
    merge_distance: 0.01
    # Whether to pick a flower that has a taller neighbour within clearance_radius. (pick, skip)
    crowded: 'pick'
    # The cell size of the height map that holds the obstacles. (0.005 to 0.2 m)
    obstacle_cell: 0.01
    # A flower with an obstacle overhead within this x-y distance is skipped. (0 to 1 m)
    stroke_radius: 0.01
    # The controllers' junction deviation (Grbl's $11), which sets corner speeds. (0.000001 to 0.001 m)
    junction_deviation: 0.00001
    # How far a G1 chord may stray from its Bézier curve. (0.000005 to 0.001 m)
    chord_tolerance: 0.00005
    # Sideways acceleration allowed in a curve, as a multiple of `acceleration`. (0.1 to 10)
    corner_load: 4.0

    # ---- The paper's solvers ----
    # Share out the collision-prone zone by load; false keeps K-means' clusters.
    ltsaco.rebalance: true
    # Split the field by K-means; false gives each flower to the nearest home.
    ltsaco.kmeans: true
    # Use the dynamic-weight heuristic (ltsaco only); false uses 1 / distance.
    ltsaco.dynamic_heuristic: true
    # Finish each arm's best tour with 2-opt (ltsaco only).
    ltsaco.two_opt: true
    # Ants in each colony (m); 0 is one for each of its flowers. (0 to 10000)
    ltsaco.ants: 0
    # Iterations of each colony (G). (1 to 100000)
    ltsaco.iterations: 100
    # Exponent of the pheromone in an ant's choice. (0 to 10)
    ltsaco.alpha: 1.0
    # Exponent of the heuristic in an ant's choice. (0 to 20)
    ltsaco.beta: 9.0
    # Share of the pheromone that evaporates in each iteration. (0 to 1)
    ltsaco.rho: 0.4
    # Steepness of the switch from the global to the local heuristic. (0 to 100)
    ltsaco.lambda: 0.1
    # Midpoint of that switch (t0), as a share of the iterations. (0 to 1)
    ltsaco.switch_at: 0.5
    # Pheromone on every edge at the start. (0.000001 to 1000000)
    ltsaco.initial_pheromone: 1.0
    # An ant lays this, divided by its tour's length, on each edge that it took. (0 to 1000 m)
    ltsaco.deposit: 1.0
    # Runs of K-means; the one with the tightest clusters is kept. (1 to 100)
    ltsaco.kmeans_runs: 10
    # Most iterations of K-means. (1 to 10000)
    ltsaco.kmeans_iterations: 100
    # An arm with more flowers than this gets a smaller colony, to save time. (2 to 1000)
    ltsaco.large_above: 100
    # Ants in that smaller colony, if `ltsaco.ants` is 0. (1 to 10000)
    ltsaco.large_ants: 25
    # How many of the nearest flowers an ant of that colony chooses from. (1 to 200)
    ltsaco.large_candidates: 16
    # In dcaco, beta falls to this along half a cosine. (0 to 20)
    dcaco.final_beta: 2.0
    # In iaco, an iteration with no better tour multiplies rho by this. (0 to 1)
    iaco.rho_decay: 0.95
    # In iaco, rho falls no lower than this. (0 to 1)
    iaco.min_rho: 0.1

    # ---- Controllers ----
    # Run each fresh plan at once, with no goal and no call to bridge/start.
    auto_execute: false
    # Pass lines on NAME/command to the controller. They have no interlock.
    manual_commands: false
    # The file that picks are appended to. If empty, it is harvest.jsonl beside the plan, or for the bridge in
    # ~/.local/state/safflower.
    harvest_log: ''
    # The motor steps of each axis (Grbl's $100-$102, Marlin's M92); 0 is unknown. If set, curves are drawn on whole
    # steps, so that rounding does not slow them. (0 to 100000 steps/mm)
    steps_per_mm: [0.0, 0.0, 0.0]
    # How far an arm at rest may report itself off the plan. Twice this is allowed in motion. (0.00002 to 0.005 m)
    position_tolerance: 0.00025
    # A controller that is silent or stuck for this long has a fault. (0.5 to 60 s)
    reply_timeout: 2.0
    # How long a controller may take to boot and answer. (0.5 to 120 s)
    connect_timeout: 5.0
    # Homing lines such as "left $H", run one at a time. auto homes the outer arms first, each upwards and then
    # outwards.
    homing.sequence: ['auto']
    # How long one homing line or manual line may take. (1 to 3600 s)
    homing.timeout: 120.0
    # Trust Marlin's position on connecting. Marlin cannot say whether it has been homed.
    homing.assume_homed: false
    # How many times faster than real time the simulated arms run. (1 to 10000)
    sim.speedup: 1.0
    # The firmware simulated for the grbl dialect; grbl is Grbl 1.1. (grblhal, grbl)
    sim.grbl: 'grblhal'

    # ---- ROS ----
    # Take the time from /clock.
    # use_sim_time: false
    # The bridge starts no plan whose points were seen longer ago than this. (0.1 to 86400 s)
    max_plan_age: 60.0
    # PointCloud2 topics of picking points. A plan needs a cloud from each.
    point_topics: ['picking_points']
    # PointCloud2 topics of obstacles. The latest cloud of each counts.
    obstacle_topics: ['obstacles']
    # Detection3DArray topics. If there are several, a plan waits for all of them.
    detection_topics: ['detections']
    # Detection2DArray topics. The first takes its depths from the first of depth_topics, and so on.
    detection_2d_topics: ['detections_2d']
    # Depth Image topics, each with its camera_info beside it. They give the obstacles, and the depths of 2-D
    # detections.
    depth_topics: ['depth/image']
    # How far apart the stamps of a Detection2DArray and its depth image may be. (0 to 3600 s)
    detections.max_lag: 0.5
    # For a detector that is silent when it sees no flower. After this much silence in a goal, while depth images
    # arrive, the station counts as empty. 0 turns this off. (0 to 3600 s)
    detections.bare_after: 0.0
    # Plan only with a depth image that was taken at this station, and is neither frozen nor nearly empty.
    depth.required: false
    # If a detector falls silent for this long, plan with the frames so far. 0 waits for all of fusion.frames. (0 to
    # 3600 s)
    fusion.patience: 0.0
    # Points on different topics are planned together if they arrive within this time, or within 1.5 periods of their
    # stream. (0 to 60 s)
    merge_window: 0.3
    # The PointCloud2 field, such as a score or a class, that marks ripe flowers. Empty takes all points.
    ripe_field: ''
    # A point whose ripe_field is below this is an obstacle. (-1000000000000 to 1000000000000)
    ripe_min: 0.5
    # A point whose ripe_field is above this is an obstacle. (-1000000000000 to 1000000000000)
    ripe_max: 1000000000000.0
    # How long a cloud waits for its transform. (0 to 60 s)
    transform_timeout: 1.0
    # Plan only if the latest cloud of every obstacle topic is this recent, by its arrival and its stamp. Maps used
    # beside a depth camera are exempt. 0 turns this off. (0 to 3600 s)
    max_obstacle_age: 0.0
    # How long a harvest goal waits for fresh points and their plan. (0.1 to 3600 s)
    harvest_timeout: 30.0

    # ---- Along a row ----
    # The base's nav_msgs/Odometry topic. If set, the arms stop when the base moves.
    odom_topic: ''
    # The arms stop if the odometry is silent for this long, or its stamps are this far off. (0.02 to 60 s)
    base.odom_timeout: 0.5
    # A twist under this, plus its measured noise, counts as standing still. A turn counts by the speed of a point 1 m
    # from its centre. (0 to 1 m/s)
    base.still_speed: 0.01
    # The base counts as moving once its pose, or its twist added up, puts it this far from where it stood. (0.0001 to
    # 1 m)
    base.max_shift: 0.005
    # How long the base must have stood before points count. (0.02 to 600 s)
    base.settle_time: 0.5
    # Refuse to plan if the gantry in the depth images shows that depths have drifted this far. It applies until a
    # tool's tip is seen. 0 turns this off. (0 to 0.2 m)
    camera.max_blind_drift: 0.0
    # How far the odometry may be off, as a share of the distance driven. (0 to 1)
    base.drift: 0.02
    # The axis of the robot frame along which the base drives. (+y, -y, +x, -x)
    base.row_direction: '+y'
    # How far the next station should overlap this one, in the advised next_drive. (0 to 100 m)
    base.overlap: 0.05
    # How long it takes to drive on, stand and look. (0 to 3600 s)
    base.stop_time: 10.0
    # The most times that a goal looks at its station and picks the flowers that are left. (1 to 100)
    harvest.passes: 1
    # The most times that one flower is tried. (1 to 100)
    harvest.max_attempts: 2
    # If the tool reports a failed pick, try again at once. A further pass is then made only for flowers in doubt.
    harvest.retry: false
    # Stop when picks fail far more often than before, on all arms or on one.
    harvest.stop_on_failures: false
    # Correct the camera's drift from where it sees the tools' tips (NAME/tip), and stop if the correction grows beyond
    # this. 0 turns this off. (0 to 0.2 m)
    camera.max_drift: 0.0
    # A further pass is made only if it promises at least this many flowers an hour. (0 to 100000)
    harvest.min_rate: 20.0
    # How long after its last attempt a flower counts as a new one. (0 to 100000000 s)
    harvest.regrow_after: 86400.0
    # A std_srvs/Trigger service that makes each pick, in place of tool_on and tool_off. With pick, the arm left calls
    # left/pick.
    tool.service: ''
    # A tool service that takes longer has a fault. (0.01 to 3600 s)
    tool.timeout: 10.0
    # A Grbl input that comes on when a pick works, by its letter in Pn:, such as P for the probe.
    tool.input: ''
