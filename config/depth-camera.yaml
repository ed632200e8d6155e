# For a real depth camera with a detector. Lay it over your robot's file, or copy these lines into that.
# docs/perception.md explains each of them.
/**:
  ros__parameters:
    # Two seconds at 15 frames a second. Cover at least one whole swing of the plants.
    fusion.frames: 30
    depth.clean: 'auto'
    depth.frames: 3
    depth.remove_robot: true
    # Strokes may brush leaves and bracts. More takes more flowers, and strikes more heads; 0.0 brushes nothing.
    brush_width: 0.022
    # No stroke through a patch of 50 mm in which the camera has no depth.
    depth.max_blind: 0.05
    # Plan only with a fresh depth image that is neither frozen nor dazzled: buds and wires show in nothing else.
    depth.required: true
    max_obstacle_age: 5.0

    detection_topics: ['detections']
    detection_2d_topics: ['detections_2d']
    depth_topics: ['depth/image']
    # Name the class of a ripe flower, such as ['0'], if your detector knows others too.
    detections.classes: ['*']
    detections.min_score: 0.5
    # For a detector that sends nothing when it sees no flower:
    # detections.bare_after: 3.0
    # With depthai-ros, set 'up': auto needs two flowers in one frame to tell.
    detections.y_axis: 'auto'
