# Every parameter, in metres and seconds: all at their defaults, but work_offset is declared.
# One file serves both nodes and the command.
# Copy it and edit the copy: `npm run parameters` writes this one from the declarations.
/**:
  ros__parameters:
    # ---- Robot ----
    # The frame of all coordinates here and in plans.
    frame_id: 'base_link'
    # Arm names, in order of increasing x.
    arms: ['left', 'right']
    # Least x distance between neighbouring tools. (0.001 to 100 m)
    min_separation: 0.15
    # Tool speed along its path. (0.0001 to 10 m/s)
    speed: 0.1
    # Tool acceleration, as set in the controllers. (0.001 to 100 m/s^2)
    acceleration: 0.5
    # Each axis's own top speed (Grbl's $110-$112), on top of `speed`; 0 is no limit. (0 to 10 m/s)
    axis_speed: [0.0, 0.0, 0.0]
    # Each axis's own acceleration (Grbl's $120-$122), on top of `acceleration`; 0 is no limit. (0 to 100 m/s^2)
    axis_acceleration: [0.0, 0.0, 0.0]
    # Time spent standing on each flower with the tool on. (0 to 600 s)
    pick_time: 3.0
    # Within this x-y distance of a head, the tool stays above it. (0 to 1 m)
    clearance_radius: 0.03
    # How far above a head the tool stays. (0 to 1 m)
    clearance_height: 0.03
    # Pairs of a height above the tip and the tool's radius from there up. [0.0, 0.008, 0.06, 0.04] is a nozzle under a
    # housing; the default is a point. (0 to 2 m)
    tool_body: [0.0, 0.0]
    # The width in x of what rides on the rail, centred on the tool. (0 to 10 m)
    carriage_width: 0.0
    # The firmware: grbl (Grbl 1.1 and grblHAL) or marlin. (grbl, marlin)
    dialect: 'grbl'
    # G-code lines that switch the tool on.
    tool_on: ['M8']
    # G-code lines that switch the tool off.
    tool_off: ['M9']
    # The robot as boxes, for RViz and to take it out of depth images: "PART xmin ymin zmin xmax ymax zmax", or sketch.
    gantry.parts: ['sketch']

    # ---- Each arm: one block for each name in `arms` ----
    arm:
      left:
        # Where the tool starts and ends each cycle. (-100 to 100 m)
        home: [0.0, 0.6, 1.0]
        # The low corner of the box that the tool may move in. (-100 to 100 m)
        reach_min: [0.0, 0.0, 0.3]
        # The high corner of that box. (-100 to 100 m)
        reach_max: [1.05, 1.2, 1.0]
        # Where this controller's zero lies in the robot frame. (-100 to 100 m)
        origin: [0.0, 0.0, 0.0]
        # 1 where a controller axis points the same way as the robot's, else -1.
        axis_sign: [1.0, 1.0, 1.0]
        # sim (built in), a serial device, or tcp://host:port.
        port: 'sim'
        # The baud rate of a serial device. (1200 to 4000000)
        baud: 115200
        # The name that this arm's controller must give: Grbl's $I=NAME, or Marlin's CUSTOM_MACHINE_NAME. Empty takes
        # any.
        board: ''
        # The work offset that the controller must have, in its millimetres, such as X0 Y0 Z0. Any other is an error.
        # With any, an offset is only warned of.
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
    # How many detector frames of each camera make one field; 1 takes the points as exact. (1 to 1000)
    fusion.frames: 1
    # A flower seen in a smaller share of the frames is unsure. (0 to 1)
    fusion.min_share: 0.3
    # A flower whose position has a greater standard error is unsure. (0 to 1 m)
    fusion.max_error: 0.01
    # A flower whose detections lie further from it, as an RMS, is unsure. (0 to 1 m)
    fusion.max_spread: 0.04
    # Treat an obstacle cloud as a noisy depth image. auto does so for an organised cloud, or a long list that is a
    # camera's pixels in their order. (auto, always, never)
    depth.clean: 'auto'
    # How many depth images of a topic are used together, and no more than fusion.frames. (1 to 30)
    depth.frames: 3
    # Take the gantry and tools out of depth images, and treat what they hide as unknown.
    depth.remove_robot: true
    # A pixel this near to a part of the robot belongs to it. (0 to 1 m)
    depth.robot_margin: 0.03
    # A flower is hidden if its stroke leads through a patch this wide that has no depth; 0 takes such patches as free.
    # (0 to 1 m)
    depth.max_blind: 0.0
    # How far in x-y a flower's own tuft reaches in a depth image, with its sway. (0 to 1 m)
    tuft.radius: 0.022
    # How far a flower's own tuft stands above its picking point. (0 to 1 m)
    tuft.height: 0.02
    # A stroke may brush what a depth image shows to be narrower than this, unless it is a wire or a stake. More gives
    # more flowers and more struck heads; 0 brushes nothing. (0 to 1 m)
    brush_width: 0.0
    # The radius of a head's hard part, without its tuft and bracts. (0.002 to 0.1 m)
    head_radius: 0.0125
    # The class_id values of ripe flowers; * is any. Other classes are obstacles.
    detections.classes: ['*']
    # A detection with a lower score is an obstacle. (0 to 1000000000000)
    detections.min_score: 0.5
    # Which way y points in a Detection3DArray. An OAK's points up, against its optical frame; auto tells by the pixel
    # boxes. (auto, down, up)
    detections.y_axis: 'auto'
    # How much further along the camera's ray the picking point lies than a detection. (-1 to 1 m)
    detections.depth_offset: 0.0
    # [scale, column, row]: a Detection2DArray's pixels are multiplied by the scale and then shifted, to give the depth
    # image's.
    detections.box_to_depth: [1.0, 0.0, 0.0]
    # Whether depth images are free of their CameraInfo's distortion already. auto goes by the image's name and the
    # CameraInfo. (auto, always, never)
    depth.rectified: 'auto'
    # The camera's place in the robot frame, from `safflower calibrate`; zeros mean none. (-100 to 100 m)
    camera.position: [0.0, 0.0, 0.0]
    # The camera's rotation in the robot frame.
    camera.orientation: [0.0, 0.0, 0.0, 1.0]
    # From `safflower calibrate`: this camera's depths are multiplied by it. (0.5 to 2)
    camera.depth_scale: 1.0
    # And this is then added to them. (-0.5 to 0.5 m)
    camera.depth_offset: 0.0
    # And x and y are then multiplied by this, for a wrong focal length. (0.5 to 2)
    camera.lateral_scale: 1.0
    # The frame that this pose is of.
    camera.frame: 'camera'
    # Where the camera's driver gives camera.frame a parent: the root of the driver's frames, which is then placed
    # instead.
    camera.mount_frame: ''

    # ---- Planning ----
    # Who picks what, and in which order. aco, dcaco and iaco are reconstructions of the baselines in the paper.
    # (fastest, ltsaco, aco, dcaco, iaco)
    solver: 'fastest'
    # The shape of a hop between two flowers. (bezier, parallelogram, gate)
    trajectory: 'bezier'
    # The same input, parameters and seed give the same plan. (0 to 4294967295)
    seed: 1
    # Scales the number of search iterations of the fastest solver. (0 to 1000)
    effort: 1.0
    # Ends the search early with its best plan so far; 0 is no limit. (0 to 3600 s)
    time_limit: 0.0
    # The most threads that plan; 0 is as many as have work and a core. It changes no plan. (0 to 64)
    threads: 0
    # A point this close to an earlier one is skipped as a duplicate. (0 to 1 m)
    merge_distance: 0.01
    # What to do with a flower under a taller neighbour. (pick, skip)
    crowded: 'pick'
    # Cell size of the height map that obstacle points fold into. (0.005 to 0.2 m)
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
    # An arm with more flowers than this gets a capped colony. (2 to 1000)
    ltsaco.large_above: 100
    # Ants in a capped colony, where `ltsaco.ants` is 0. (1 to 10000)
    ltsaco.large_ants: 25
    # Nearest flowers that an ant of a capped colony chooses from. (1 to 200)
    ltsaco.large_candidates: 16
    # In dcaco, beta falls to this along half a cosine. (0 to 20)
    dcaco.final_beta: 2.0
    # In iaco, an iteration with no better tour multiplies rho by this. (0 to 1)
    iaco.rho_decay: 0.95
    # In iaco, rho falls no lower than this. (0 to 1)
    iaco.min_rho: 0.1

    # ---- Controllers ----
    # Run each fresh plan unasked.
    auto_execute: false
    # Pass lines on NAME/command to the controller. They have no interlock.
    manual_commands: false
    # The file that picks are appended to. Empty: harvest.jsonl beside the plan, or for the bridge in
    # ~/.local/state/safflower.
    harvest_log: ''
    # Each axis's motor steps (Grbl's $100-$102, Marlin's M92); 0 is unknown. Curves are then drawn on whole steps,
    # which the firmware runs in the planned time. (0 to 100000 steps/mm)
    steps_per_mm: [0.0, 0.0, 0.0]
    # How far a reported position may be off the plan at rest; twice this in motion. (0.00002 to 0.005 m)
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
    # Believe the position of Marlin on connecting, which cannot say if it was homed.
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
    # Detection3DArray topics. If there are several, a plan needs each.
    detection_topics: ['detections']
    # Detection2DArray topics, each placed by the images at its place in depth_topics.
    detection_2d_topics: ['detections_2d']
    # Depth Image topics, each with its camera_info beside it. They are obstacles too.
    depth_topics: ['depth/image']
    # How far apart the stamps of a Detection2DArray and its depth image may be. (0 to 3600 s)
    detections.max_lag: 0.5
    # If a detector sends nothing for this long after a goal, while depth images come, there is no flower; 0 never
    # assumes so. (0 to 3600 s)
    detections.bare_after: 0.0
    # Plan only with a depth image of this station that is neither frozen nor blind.
    depth.required: false
    # If a topic falls silent this long, the frames so far make a field; 0 waits for all. (0 to 3600 s)
    fusion.patience: 0.0
    # Points that arrive on different topics within this time, or 1.5 periods of their stream, make one field. (0 to 60
    # s)
    merge_window: 0.3
    # The confidence or class field of a cloud that tells ripe flowers; empty takes all points.
    ripe_field: ''
    # A point whose ripe_field is below this is an obstacle. (-1000000000000 to 1000000000000)
    ripe_min: 0.5
    # A point whose ripe_field is above this is an obstacle. (-1000000000000 to 1000000000000)
    ripe_max: 1000000000000.0
    # How long a cloud waits for its transform. (0 to 60 s)
    transform_timeout: 1.0
    # Plan only if every obstacle topic has sent a cloud this recent, by its stamp too; 0 needs none. A map beside a
    # depth camera does not age. (0 to 3600 s)
    max_obstacle_age: 0.0
    # How long a harvest goal waits for fresh points and their plan. (0.1 to 3600 s)
    harvest_timeout: 30.0

    # ---- Along a row ----
    # The base's nav_msgs/Odometry. Empty: the base is not watched.
    odom_topic: ''
    # Odometry that is silent this long, or stamped this far off, stops the arms. (0.02 to 60 s)
    base.odom_timeout: 0.5
    # A twist below this, plus its measured noise, is no motion. A turn counts by its speed 1 m out. (0 to 1 m/s)
    base.still_speed: 0.01
    # A base is moving once its pose or its twist has taken it this far from where it stood. (0.0001 to 1 m)
    base.max_shift: 0.005
    # How long the base must have stood before points count. (0.02 to 600 s)
    base.settle_time: 0.5
    # While no tip has been seen, plan nothing once the gantry shows that depths have drifted this far. 0: do not
    # check. (0 to 0.2 m)
    camera.max_blind_drift: 0.0
    # How far the odometry may be off, as a share of the way driven. (0 to 1)
    base.drift: 0.02
    # The way that the base drives, in frame_id. (+y, -y, +x, -x)
    base.row_direction: '+y'
    # How much of one station the suggested next one covers again. (0 to 100 m)
    base.overlap: 0.05
    # How long it takes to drive on, stand and look. (0 to 3600 s)
    base.stop_time: 10.0
    # How many times a goal looks at its station, and picks what stands. (1 to 100)
    harvest.passes: 1
    # How often one flower is tried at most. (1 to 100)
    harvest.max_attempts: 2
    # Try a pick that the tool reports as failed again at once, and look again only if a flower is left in doubt.
    harvest.retry: false
    # Stop when picks fail far more often than they did, or one arm's do.
    harvest.stop_on_failures: false
    # Follow the camera's drift from its sightings on NAME/tip, and stop once it is off by more than this. 0: do not.
    # (0 to 0.2 m)
    camera.max_drift: 0.0
    # A further pass that promises fewer flowers an hour is not made. (0 to 100000)
    harvest.min_rate: 20.0
    # How long after its last attempt a flower counts as a new one. (0 to 100000000 s)
    harvest.regrow_after: 86400.0
    # A std_srvs/Trigger under each arm's name that makes the pick: pick calls left/pick. Empty: tool_on does.
    tool.service: ''
    # A tool service that takes longer has a fault. (0.01 to 3600 s)
    tool.timeout: 10.0
    # The letter in Grbl's Pn: of an input that comes on during a pick that works, such as P for the probe.
    tool.input: ''
