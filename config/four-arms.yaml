# The default robot's area and motors, with two more arms on the rail. docs/simulation.md shows how to try it.
/**:
  ros__parameters:
    arms: ['first', 'second', 'third', 'fourth']
    # Each reach leaves min_separation for every arm on either side. The arms park at the ends, out of the camera's way.
    arm:
      first: { home: [0.0, 0.6, 1.0], reach_min: [0.0, 0.0, 0.3], reach_max: [0.75, 1.2, 1.0] }
      second: { home: [0.15, 0.6, 1.0], reach_min: [0.15, 0.0, 0.3], reach_max: [0.9, 1.2, 1.0] }
      third: { home: [1.05, 0.6, 1.0], reach_min: [0.3, 0.0, 0.3], reach_max: [1.05, 1.2, 1.0] }
      fourth: { home: [1.2, 0.6, 1.0], reach_min: [0.45, 0.0, 0.3], reach_max: [1.2, 1.2, 1.0] }
