# For a real depth camera with a detector. Lay it over your robot's file, or copy these lines into that.
# docs/perception.md explains each of them.
/**:
  ros__parameters:
    # Two seconds at 15 frames a second. Cover at least one whole swing of the plants.
    fusion.frames: 30
    depth.clean: 'auto'
    depth.frames: 3
    depth.remove_robot: true
    # Plan only while the depth camera is alive: buds and wires show in nothing else.
    max_obstacle_age: 5.0

    detection_topics: ['detections']
    detection_2d_topics: ['detections_2d']
    depth_topics: ['depth/image']
    # Name the class of a ripe flower, such as ['0'], if your detector knows others too.
    detections.classes: ['*']
    detections.min_score: 0.5
    # With depthai-ros, set 'up': auto needs two flowers in one frame to tell.
    detections.y_axis: 'auto'
