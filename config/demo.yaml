# The demo's robot is the default one of picker.yaml.
/**:
  ros__parameters:
    # The demo's camera is noisy. With 1 here it sends exact points, and no depth image.
    fusion.frames: 30
    # Points that you publish yourself are picked a second after the last frame, with no call to bridge/start.
    fusion.patience: 1.0
    auto_execute: true
