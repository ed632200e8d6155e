# The demo's robot is the default one of picker.yaml.
/**:
  ros__parameters:
    # Points that you publish yourself are picked at once, with no call to bridge/start.
    auto_execute: true
